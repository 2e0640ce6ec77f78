"""A lane's search, which outlasts its turn, and the searches that one slot has suspended."""

import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

import psutil

from taktline import StopReason, Update
from taktline_solvers.portfolio.race import Race
from taktline_solvers.race import pausable_lane
from taktline_workers.store.leases import Lease, Result

_MOST_SUSPENDED = 64
_MEASURE_SECONDS = 0.5


class Search:
    """The race of one lane. It is the race's `UpdateLog`, by way of the present turn's lease."""

    def __init__(self, lease: Lease, memory: int, suspended: "SuspendedSearches") -> None:
        self._lease = lease
        self._memory = memory
        self._suspended = suspended
        self._race: Race | None = None

    def take_turn(self, lease: Lease) -> Result:
        """Search until the job ends, the lane has nothing left to do, or its turn is over."""
        before, self._lease = self._lease, lease
        if self._race and lease.follows(before):
            lease.resume(before)
        elif self._race:
            return Result.RETURNED  # it comes back with its problem, for a new search
        else:
            problem, options = lease.open()
            # With the seed of an earlier turn, it would first repeat that turn's work.
            options = replace(options, seed=(options.seed + lease.earlier_turns) % 2**63)
            arguments = (lease.lane, self._memory, self._should_pause)
            self._race = pausable_lane(problem, options, self, *arguments)
        try:
            next(self._race)
        except StopIteration as end:
            if end.value is not None:
                return Result.FAILED if end.value is StopReason.FAILED else Result.EXHAUSTED
            return Result.FINISHED if lease.is_over else Result.RETURNED
        return Result.YIELDED

    def close(self) -> None:
        """Free its memory, and end its child processes."""
        race, self._race = self._race, None
        if race:
            race.close()

    def latest(self) -> Update:
        return self._lease.latest()

    def publish(self, update: Update) -> bool:
        return self._lease.publish(update)

    def time_left(self) -> float:
        return self._lease.time_left()

    def _should_pause(self) -> bool:
        self._suspended.keep_within_memory()
        return self._lease.should_yield


class SuspendedSearches:
    """By lane, oldest first. Dropping one loses its progress, but no balance and no bound."""

    def __init__(self, memory: int) -> None:
        """They are kept only while they and the running search together fit in `memory`."""
        self._memory = memory
        self._searches: dict[str, Search] = {}
        self._idle_bytes = psutil.Process().memory_info().rss
        self._measured = 0.0

    @property
    def lanes(self) -> list[str]:
        """The lanes that have a search here."""
        return list(self._searches)

    def add(self, lane: str, search: Search) -> None:
        """Keep a search for the lane's next turn."""
        self._searches[lane] = search
        self.drop(self.lanes[:-_MOST_SUSPENDED])

    def take(self, lane: str) -> Search | None:
        """Remove the lane's search, if it has one, and give it."""
        return self._searches.pop(lane, None)

    def drop(self, lanes: Iterable[str]) -> None:
        """Close the searches of these lanes."""
        for search in filter(None, map(self.take, lanes)):
            search.close()

    def keep_within_memory(self) -> None:
        """Now and then, drop the older half if the slot uses too much."""
        if self._searches and time.monotonic() - self._measured > _MEASURE_SECONDS:
            self._measured = time.monotonic()
            if _resident_bytes() - self._idle_bytes > self._memory:
                self.drop(self.lanes[: (len(self._searches) + 1) // 2])


def _resident_bytes() -> int:
    slot, total = psutil.Process(), 0
    for process in (slot, *slot.children()):
        with suppress(psutil.Error):
            total += process.memory_info().rss
    return total
