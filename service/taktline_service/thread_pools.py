"""The front end's computing, on threads, so that the event loop keeps every deadline."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from taktline_service.statuses import busy

_Result = TypeVar("_Result")

_LARGE_BYTES = 2**16


class _BoundedPool:
    """Some threads, and how many more pieces of work may wait for them."""

    def __init__(self, threads: int, capacity: int) -> None:
        self.executor = ThreadPoolExecutor(threads, thread_name_prefix="computations")
        self.capacity = capacity


class ThreadPools:
    """Runs work by the size of its request, so that small lines never wait behind large ones."""

    def __init__(self) -> None:
        self._small = _BoundedPool(threads=3, capacity=1000)
        self._large = _BoundedPool(threads=1, capacity=16)

    async def run(self, size: int, work: Callable[..., _Result], *arguments: Any) -> _Result:
        """Do the work for a request of `size` bytes, or refuse it if too many wait."""
        pool = self._large if size > _LARGE_BYTES else self._small
        if not pool.capacity:
            raise busy("FRONT_END_BUSY", "this front end has too many requests to read")
        pool.capacity -= 1
        try:
            return await asyncio.wrap_future(pool.executor.submit(work, *arguments))
        finally:
            pool.capacity += 1

    def close(self) -> None:
        """Drop the work that has not begun."""
        for pool in (self._small, self._large):
            pool.executor.shutdown(wait=False, cancel_futures=True)


def work_size(problem: Any, size: int) -> int:
    """The size that stands for a request's work. A range is solved for each of its counts."""
    counts = problem.stations - problem.min_stations + 1 if problem.min_stations else 1
    return size * max(1, int(counts))
