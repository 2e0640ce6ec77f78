"""How long a front end may compute for one request."""

import time
from collections.abc import Callable

_SECONDS = 0.5
"""From the request's arrival, so that a caller with a backlog gets quick first answers."""
_LEAST_PROCESSOR_SECONDS = 0.02
"""Enough for all of a small line's admission, whose result so does not depend on the load."""


class Budget:
    """The time for work beyond the cheapest answer."""

    def __init__(self, arrived: float, stopping: Callable[[], bool] = lambda: False) -> None:
        """`arrived` is on the monotonic clock. Nothing is left once the front end is `stopping`."""
        self._arrived = arrived
        self._stopping = stopping
        self._interrupted = False

    def interrupt(self) -> None:
        """Nobody waits for the answer any more."""
        self._interrupted = True

    def start(self, deadline: float = float("inf")) -> Callable[[], float]:
        """On the computing thread: a function for the seconds left. It spares half a deadline."""
        end = self._arrived + min(_SECONDS, deadline / 2)
        least_end = time.thread_time() + _LEAST_PROCESSOR_SECONDS

        def time_left() -> float:
            if self._interrupted or self._stopping():
                return 0.0
            left = end - time.monotonic()
            return left if left > 0 else least_end - time.thread_time()

        return time_left
