"""A child process that does one piece of work at a time, within limits on time and memory.

Work arrives pickled. The answer is plain bytes or JSON, so the front end runs nothing from a
process that has read a stranger's file.
"""

import json
import math
import os
import pickle
import resource
import signal
import socket
import struct
import sys
import traceback
from contextlib import suppress
from enum import IntEnum

from taktline_service.statuses import refusal_for

HEAD = struct.Struct(">BI")
"""What comes before each message: an `Answer`, or zero for work, and the length."""

MOST_BYTES = 512 * 2**20
_SPARE_SECONDS = 5
_NICENESS = 5


class Answer(IntEnum):
    """What follows the head."""

    RESULT = 1
    REFUSAL = 2
    FAULT = 3
    OUT_OF_MEMORY = 4


def main() -> None:
    """Work until the front end closes the socket."""
    descriptor, seconds = int(sys.argv[1]), float(sys.argv[2])
    with suppress(ValueError, OSError):  # macOS has no such limit
        resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))
    os.nice(_NICENESS)
    with suppress(ConnectionError), socket.socket(fileno=descriptor).makefile("rwb") as channel:
        while head := channel.read(HEAD.size):
            work = channel.read(HEAD.unpack(head)[1])
            # The front end ends late work. The alarm does, should the front end have died.
            signal.alarm(math.ceil(seconds) + _SPARE_SECONDS)
            answer, data = _do(work)
            signal.alarm(0)
            channel.write(HEAD.pack(answer, len(data)) + data)
            channel.flush()


def _do(work: bytes) -> tuple[Answer, bytes]:
    try:
        function, arguments = pickle.loads(work)
        return Answer.RESULT, function(*arguments)
    except MemoryError:
        return Answer.OUT_OF_MEMORY, b""
    except Exception as error:
        refusal = refusal_for(error)
        if refusal is None:
            return Answer.FAULT, traceback.format_exc().encode(errors="replace")
        return Answer.REFUSAL, json.dumps({**vars(refusal), "code": refusal.code.name}).encode()
