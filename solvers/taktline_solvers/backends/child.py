"""The child's side: solve, and start again whenever the lane has a better incumbent."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any, NoReturn

import psutil

from taktline_solvers.backends.messages import Decoder, Kind, encode
from taktline_solvers.backends.solver_run import SolverRun
from taktline_solvers.portfolio.strategy import DropOutError, TooLargeError

_WATCH_SECONDS = 0.01
_READ_BYTES = 1 << 16


def serve(source: int, sink: int) -> NoReturn:
    """Work on the job that arrives on the descriptor `source`, and report to `sink`."""
    lane = _Lane(source, sink)
    try:
        job = lane.job
        job["formulation"].load()
        while True:
            best, bound = lane.take_incumbent()
            run = SolverRun(job["formulation"], lane.send, lane.news, job["seed"])
            if run.solve(best, bound, job["memory"]):
                lane.leave(Kind.FINISHED)
    except TooLargeError as error:
        lane.leave(Kind.TOO_LARGE, str(error))
    except DropOutError as error:
        lane.leave(Kind.DROP_OUT, str(error))
    except Exception as error:
        lane.leave(Kind.DROP_OUT, f"its process failed with {type(error).__name__}: {error}")


def _contents(source: int) -> Iterator[Any]:
    decoder = Decoder()
    while data := os.read(source, _READ_BYTES):
        yield from (content for _, content in decoder.feed(data))


class _Lane:
    """The parent, as the child sees it."""

    def __init__(self, source: int, sink: int) -> None:
        self._source, self._sink = _contents(source), os.fdopen(sink, "wb")
        self._lock = threading.RLock()
        self._incumbent: Any = None
        self.news = threading.Event()
        """Set while there is an incumbent that has not been taken."""
        self.job = next(self._source)
        watchers: tuple[Callable[[], None], ...] = (self._listen, self._watch_memory)
        for watcher in watchers:
            threading.Thread(target=watcher, daemon=True).start()

    def take_incumbent(self) -> Any:
        self.news.wait()
        self.news.clear()
        return self._incumbent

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
            for incumbent in self._source:
                self._incumbent = incumbent
                self.news.set()
        finally:
            os._exit(0)

    def _watch_memory(self) -> None:
        process, memory = psutil.Process(), self.job["memory"]
        while process.memory_info().rss <= memory:
            time.sleep(_WATCH_SECONDS)
        self.leave(Kind.TOO_LARGE, f"it outgrew its {memory >> 20} MiB of memory")
