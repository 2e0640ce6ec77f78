"""Child processes for work whose cost a caller decides: files, large JSON and reports."""

import asyncio
import json
import os
import pickle
import socket
import subprocess
import sys
from collections.abc import Callable, Hashable
from typing import Any

from taktline_service.http.child import HEAD, MOST_BYTES, Answer
from taktline_service.http.turns import Turns
from taktline_service.statuses import Code, RefusalError

_IDLE_SECONDS = 1800.0
_PROGRAM = "from taktline_service.http.child import main; main()"


class _Child:
    def __init__(self, seconds: float) -> None:
        self._socket, theirs = socket.socketpair()
        self._socket.setblocking(False)
        # The settings may hold the password of Redis.
        environment = {k: v for k, v in os.environ.items() if not k.startswith("TAKTLINE_")}
        with theirs:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-c", _PROGRAM, str(theirs.fileno()), str(seconds)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=environment | {"OPENBLAS_NUM_THREADS": "1"},
                pass_fds=[theirs.fileno()],
                start_new_session=True,
            )
        self.retirement: asyncio.TimerHandle | None = None
        self._streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None

    async def do(self, work: bytes) -> tuple[int, bytes]:
        self._streams = self._streams or await asyncio.open_connection(sock=self._socket)
        reader, writer = self._streams
        writer.write(HEAD.pack(0, len(work)) + work)
        answer, size = HEAD.unpack(await reader.readexactly(HEAD.size))
        return answer, await reader.readexactly(size)

    def kill(self) -> None:
        self.process.kill()
        if self._streams:
            self._streams[1].transport.abort()
        else:
            self._socket.close()
        asyncio.get_running_loop().run_in_executor(None, self.process.wait)


class ChildPool:
    """Starts children as they are needed, and kills one whose work takes too long."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._children: set[_Child] = set()
        self._idle: list[_Child] = []
        self._turns = Turns()

    @property
    def empty(self) -> bool:
        """Whether the next piece of work must wait for a child to start."""
        return not self._children

    async def run(
        self, sender: Hashable, function: Callable[..., bytes], *arguments: Any, quick: bool = False
    ) -> bytes:
        """Call a module's function in a child, when it is the sender's turn.

        Raises:
            RefusalError: The function refused, it ran into a limit, or too much work waits.
        """
        async with self._turns.take(sender, quick):
            answer, data = await self._in_child(pickle.dumps((function, arguments)))
        if answer == Answer.RESULT:
            return data
        if answer == Answer.REFUSAL:
            fields = json.loads(data)
            raise RefusalError(getattr(Code, fields.pop("code")), **fields)
        if answer == Answer.OUT_OF_MEMORY:
            cause = f"it is damaged, or needs more than {MOST_BYTES >> 20} MiB of memory"
            raise _too_much(f"the input could not be read: {cause}")
        raise RuntimeError(f"in a child process:\n{data.decode(errors='replace')}")

    def close(self) -> None:
        """Kill every child."""
        for child in list(self._children):
            self._discard(child)

    async def _in_child(self, work: bytes) -> tuple[int, bytes]:
        child = self._take()
        try:
            async with asyncio.timeout(self._seconds):
                result = await child.do(work)
        except BaseException as error:
            self._discard(child)
            if isinstance(error, TimeoutError):
                cause = f"the input takes more than {self._seconds:g} s to read (max-read-seconds)"
                raise _too_much(cause, "max-read-seconds") from None
            if isinstance(error, EOFError | ConnectionError):  # native code aborts without memory
                return Answer.OUT_OF_MEMORY, b""
            raise
        child.retirement = asyncio.get_running_loop().call_later(
            _IDLE_SECONDS, self._discard, child
        )
        self._idle.append(child)
        return result

    def _take(self) -> _Child:
        while self._idle:
            child = self._idle.pop()
            if child.retirement:
                child.retirement.cancel()
            if child.process.poll() is None:
                return child
            self._discard(child)
        child = _Child(self._seconds)
        self._children.add(child)
        return child

    def _discard(self, child: _Child) -> None:
        if child in self._idle:
            self._idle.remove(child)
        if child in self._children:
            self._children.remove(child)
            child.kill()


def _too_much(message: str, limit: str = "") -> RefusalError:
    return RefusalError(Code.INVALID_ARGUMENT, "LIMIT_EXCEEDED", message, limit=limit)
