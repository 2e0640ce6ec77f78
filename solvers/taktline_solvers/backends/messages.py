"""What a lane and its child say to each other: pickles, each behind its length.

Both run the same installed code and share a private pipe, so the format has no version.
"""

import pickle
import struct
from enum import Enum, auto
from typing import Any

_LENGTH = struct.Struct("<Q")


class Kind(Enum):
    """The first two go to the child, and the others come from it."""

    JOB = auto()
    INCUMBENT = auto()
    SOLUTION = auto()
    BOUND = auto()
    INFEASIBLE = auto()
    DROP_OUT = auto()
    TOO_LARGE = auto()
    FINISHED = auto()


def encode(kind: Kind, content: object = None) -> bytes:
    """One message."""
    body = pickle.dumps((kind, content), pickle.HIGHEST_PROTOCOL)
    return _LENGTH.pack(len(body)) + body


class Decoder:
    """Turns a stream of bytes back into messages."""

    def __init__(self) -> None:
        self._unread = bytearray()

    def feed(self, data: bytes) -> list[tuple[Kind, Any]]:
        """The messages that `data` completes."""
        unread, messages = self._unread, []
        unread += data
        while len(unread) >= _LENGTH.size:
            end = _LENGTH.size + _LENGTH.unpack_from(unread)[0]
            if len(unread) < end:
                break
            messages.append(pickle.loads(unread[_LENGTH.size : end]))
            del unread[:end]
        return messages
