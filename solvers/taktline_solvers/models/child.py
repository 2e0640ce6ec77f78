"""The child's side: solve the model, and start again whenever the board has a better balance."""

import os
import threading
import time
from collections.abc import Callable
from typing import Any, NoReturn

import psutil

from taktline_solvers.models.messages import Kind, decode, encode, instance_from, plan_from
from taktline_solvers.models.method import Method, Model
from taktline_solvers.models.round import Round
from taktline_solvers.strategy import DropOutError

_WATCH_SECONDS = 0.01


def serve(source: int, sink: int) -> NoReturn:
    """Work on the job that arrives on the descriptor `source`, and report to `sink`."""
    lane = _Lane(source, sink)
    try:
        job = lane.job
        instance = instance_from(job["instance"])
        method = Method(**{**job["method"], "model": Model(job["method"]["model"])})
        while True:
            board = lane.take_board()
            best = board["best"] and plan_from(board["best"])
            attempt = Round(instance, method, lane.send, lane.news, job["seed"])
            if attempt.run(best, board["bound"], job["memory"]):
                lane.leave(Kind.FINISHED)
    except DropOutError as error:
        lane.leave(Kind.DROP_OUT, str(error))
    except Exception as error:
        lane.leave(Kind.DROP_OUT, f"its process failed with {type(error).__name__}: {error}")


class _Lane:
    """The parent, as the child sees it."""

    def __init__(self, source: int, sink: int) -> None:
        self._source, self._sink = os.fdopen(source, "rb"), os.fdopen(sink, "wb")
        self._lock = threading.RLock()
        self._board: Any = None
        self.news = threading.Event()
        """Set while there is a board that has not been taken."""
        _, self.job = decode(self._source.readline())
        watchers: tuple[Callable[[], None], ...] = (self._listen, self._watch_memory)
        for watcher in watchers:
            threading.Thread(target=watcher, daemon=True).start()

    def take_board(self) -> Any:
        self.news.wait()
        self.news.clear()
        return self._board

    def send(self, kind: Kind, content: object = None) -> None:
        with self._lock:
            self._sink.write(encode(kind, content))
            self._sink.flush()

    def leave(self, kind: Kind, content: object = None) -> NoReturn:
        with self._lock:
            try:
                self.send(kind, content)
            finally:
                os._exit(0)

    def _listen(self) -> None:
        try:
            for line in self._source:
                _, self._board = decode(line)
                self.news.set()
        finally:
            os._exit(0)

    def _watch_memory(self) -> None:
        process, memory = psutil.Process(), self.job["memory"]
        while process.memory_info().rss <= memory:
            time.sleep(_WATCH_SECONDS)
        self.leave(Kind.DROP_OUT, f"it outgrew its {memory >> 20} MiB of memory")
