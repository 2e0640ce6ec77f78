"""Where a job's latest update lives: in memory for `solve()`, in Redis for the service."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

from taktline import StopReason, Update
from taktline.update import closing


class UpdateLog(Protocol):
    """A job's updates, with one atomic operation to add the next.

    What counts as an improvement is decided once, in `Incumbent`. A log only makes sure that two
    lanes cannot both build on the same update.
    """

    def latest(self) -> Update:
        """The newest update. Called after every slice, so it may be some milliseconds old."""

    def publish(self, update: Update) -> bool:
        """Store `update`, with its two times stamped, if it directly follows an unfinished one.

        Whatever the answer, `latest` is fresh afterwards.
        """

    def time_left(self) -> float:
        """Seconds until this lane must stop; zero or less once it must, for whatever reason."""


class MemoryLog:
    """The updates of a job that runs in this process. Lanes may share it across threads.

    It ends the job itself, as soon as a lane sees that the time is up or that `cancel` is set.
    """

    def __init__(
        self,
        latest: Update,
        started: float = 0.0,
        deadline: float = math.inf,
        cancel: threading.Event | None = None,
        on_update: Callable[[Update], object] | None = None,
    ) -> None:
        """`started` and `deadline` are on the monotonic clock. The search begins now."""
        self._search_began = time.monotonic()
        self._latest = latest
        self._started = started
        self._deadline = deadline
        self._cancel = cancel
        self._on_update = on_update
        self._lock = threading.RLock()

    def latest(self) -> Update:
        return self._latest

    def publish(self, update: Update) -> bool:
        with self._lock:
            if self._latest.final or update.sequence != self._latest.sequence + 1:
                return False
            now = time.monotonic()
            self._latest = replace(
                update, elapsed=now - self._started, search_time=now - self._search_began
            )
            if self._on_update:
                self._on_update(self._latest)
            return True

    def time_left(self) -> float:
        left = self._deadline - time.monotonic()
        if self._cancel and self._cancel.is_set():
            self.finish(StopReason.CANCELLED)
        elif left <= 0:
            self.finish(StopReason.DEADLINE)
        return 0.0 if self._latest.final else left

    def finish(self, reason: StopReason) -> None:
        """End the job, unless it has ended."""
        with self._lock:
            self.publish(closing(self._latest, reason))
