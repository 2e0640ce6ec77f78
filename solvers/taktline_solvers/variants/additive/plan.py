"""A balance as the strategies see it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Plan:
    """An assignment of an `Instance`'s tasks. Stations count from 0, and may be left empty."""

    stations: tuple[int, ...]
    """The station of each task."""
    back: frozenset[int] = frozenset()
    """The tasks on a U-line's return side."""
    equipment: tuple[int, ...] = ()
    """The equipment type of each station, where equipment is selected."""

    @property
    def station_count(self) -> int:
        """The stations up to the last one that has a task."""
        return max(self.stations) + 1

    def tasks_by_station(self) -> list[list[int]]:
        """The tasks of each station, ascending."""
        tasks: list[list[int]] = [[] for _ in range(self.station_count)]
        for task, station in enumerate(self.stations):
            tasks[station].append(task)
        return tasks
