"""A balance as the strategies see it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Plan:
    """For each task, where it is done, by whom and when. Stations and operators count from 0."""

    stations: tuple[int, ...]
    operators: tuple[int, ...]
    starts: tuple[int, ...]

    @property
    def station_count(self) -> int:
        """The stations up to the last one that has a task."""
        return max(self.stations) + 1

    @property
    def operator_count(self) -> int:
        """The operators who have a task."""
        return len(set(zip(self.stations, self.operators, strict=True)))

    @property
    def placements(self) -> list[tuple[int, int, int, int]]:
        """Each task with its station, its operator and its start."""
        tasks = range(len(self.stations))
        return list(zip(tasks, self.stations, self.operators, self.starts, strict=True))
