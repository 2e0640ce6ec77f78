"""The front end's computing, on threads, so that the event loop keeps every deadline."""

import asyncio
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from taktline_service.statuses import busy, draining

_Result = TypeVar("_Result")

_SIZE_CLASSES = (2**13, 2**16)
"""The bytes up to which a request is small, and up to which it is of medium size."""
_THREADS_PER_CLASS = 2
_MOST_PER_CALLER = (2000, 1000, 16)
"""By class, the requests that wait or run. Each holds its decoded message."""
_SPARE_FOR_OTHERS = 0.5
"""All callers together may have this part more."""


class ThreadPools:
    """Runs work so that it waits neither behind larger requests nor behind another caller's many.

    Each size class has its own threads, and a caller has one place in each class at a time.
    """

    def __init__(self) -> None:
        self._pools = [
            ThreadPoolExecutor(_THREADS_PER_CLASS, thread_name_prefix="computations")
            for _ in range(len(_SIZE_CLASSES) + 1)
        ]
        self._places: WeakValueDictionary[tuple[str, int], asyncio.Lock] = WeakValueDictionary()
        self._counts: list[Counter[str]] = [Counter() for _ in self._pools]
        self._closed = False

    async def run(
        self, caller: str, size: int, work: Callable[..., _Result], *arguments: Any, weight: int = 1
    ) -> _Result:
        """Do the work for a request of `size` bytes, or refuse it if too much waits.

        A request with a `weight` is classed as if it were so many times as large.
        """
        size_class = bisect_left(_SIZE_CLASSES, size * weight)
        place = self._places.setdefault((caller, size_class), asyncio.Lock())
        loop = asyncio.get_running_loop()

        def leave(ended: object) -> None:
            with suppress(RuntimeError):  # the loop has closed
                loop.call_soon_threadsafe(place.release)

        def begin() -> _Result:
            if self._closed:
                raise draining()
            return work(*arguments)

        with self._counted(caller, size_class):
            await place.acquire()
            if self._closed:
                place.release()
                raise draining()
            running = self._pools[size_class].submit(begin)
            # The place stays taken until the work has ended, even if the caller hangs up.
            running.add_done_callback(leave)
            return await asyncio.wrap_future(running)

    def close(self) -> None:
        """Send the work that has not begun to another front end."""
        self._closed = True
        for pool in self._pools:
            pool.shutdown(wait=False)

    @contextmanager
    def _counted(self, caller: str, size_class: int) -> Iterator[None]:
        counts, most = self._counts[size_class], _MOST_PER_CALLER[size_class]
        if counts[caller] >= most or counts.total() >= most * (1 + _SPARE_FOR_OTHERS):
            raise busy("FRONT_END_BUSY", "this front end has too many requests to read")
        counts += {caller: 1}
        try:
            yield
        finally:
            counts -= {caller: 1}  # which also removes a count of 0


def work_weight(problem: Any) -> int:
    """How many times a request's line is worked on. A range is solved for each of its counts."""
    counts = problem.stations - problem.min_stations + 1 if problem.min_stations else 1
    return max(1, int(counts))
