"""What is measured once on a balance, for all requirements to use."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from taktline.balance import Balance, Move, Station
from taktline.checker.times import TaskTimes, station_sum, station_sums
from taktline.checker.variation import time_with_margin
from taktline.problem import Problem
from taktline.quantities import millionths


@dataclass(slots=True)
class Place:
    """Where a task is done."""

    station: int
    stage: int
    """Rises as a workpiece passes down the front of the line and returns along its back."""


class Interval(NamedTuple):
    """When a task of a schedule is done, and by whom."""

    start: int
    end: int
    operator: int
    task: str


class Measurement:
    """A balance with its places, loads and moves. All numbers are in millionths.

    Lists go by station. One that the problem has no use for is empty.
    """

    def __init__(self, problem: Problem, times: TaskTimes, balance: Balance) -> None:
        self.problem, self.times, self.balance = problem, times, balance
        stations = balance.stations
        self.places: dict[str, Place] = {}
        """The first place of each task of the line that the balance has."""
        self.surplus: list[tuple[str, int]] = []
        """Every other entry, with its station: a repeated task, or an unknown one."""
        self._place_tasks()
        self.model_loads = station_sums(balance, [m.name for m in problem.models], times.by_model)
        self.loads = self._loads()
        self.amounts = station_sums(balance, list(problem.limits), times.amounts)
        self.variances = (
            [station_sum(s, times.variances) for s in stations] if times.variances else []
        )
        self.schedules = [self._intervals(each) for each in stations] if problem.scheduled else []
        """Each in order of time."""
        ones, is_staffed = [1] * len(stations), problem.parallel or problem.scheduled
        self.operators = [self._operators(each) for each in stations] if is_staffed else ones
        self.cycles = [max(k, 1) for k in self.operators] if problem.parallel else ones
        """How many cycle times each station has for one workpiece."""
        self.with_margins = self._with_margins()
        """Each load plus its safety margin, rounded up."""
        limit = problem.cycle_time
        self.cycle_time = self._shortest_cycle_time() if limit is None else millionths(limit)
        self.moves = tuple(
            Move(task, station, self.places[task].station)
            for task, station in problem.current.items()
            if task in self.places and self.places[task].station != station
        )

    @cached_property
    def station_of(self) -> dict[str, int]:
        """The station of each task that has one."""
        return {task: place.station for task, place in self.places.items()}

    @cached_property
    def machines(self) -> list[tuple[str, ...]]:
        """Each station's types of machine, sorted."""
        if self.problem.max_machines is None:
            return []
        line = self.problem.line
        return [
            tuple(sorted({line[t].machine for t in s.tasks + s.back_tasks if t in line} - {""}))
            for s in self.balance.stations
        ]

    def by_station(self, group: Sequence[str]) -> dict[int, list[str]]:
        """The tasks of a group that each station has."""
        stations: dict[int, list[str]] = {}
        for task in group:
            if task in self.places:
                stations.setdefault(self.places[task].station, []).append(task)
        return stations

    def _place_tasks(self) -> None:
        known, places = self.times.ids, self.places
        numbered = list(enumerate(self.balance.stations, 1))
        route = [(number, station.tasks) for number, station in numbered]
        route += [(number, s.back_tasks) for number, s in reversed(numbered) if s.back_tasks]
        for stage, (number, tasks) in enumerate(route):
            place = Place(number, stage)
            for task in tasks:
                if task in known and task not in places:
                    places[task] = place
                else:
                    self.surplus.append((task, number))

    def _loads(self) -> Sequence[int | Fraction]:
        times = self.times
        if self.problem.models:
            return [times.weighted(each) for each in zip(*self.model_loads.values(), strict=True)]
        return [station_sum(station, times.at(station)) for station in self.balance.stations]

    def _intervals(self, station: Station) -> list[Interval]:
        times = self.times.at(station)
        starts = [(millionths(entry.start), entry) for entry in station.schedule]
        return sorted(
            Interval(at, at + times.get(e.task, 0), e.operator, e.task) for at, e in starts
        )

    def _operators(self, station: Station) -> int:
        if not station.tasks and not station.back_tasks:
            return 0
        if self.problem.scheduled:
            return len({entry.operator for entry in station.schedule}) or 1
        return station.operators

    def _with_margins(self) -> list[int]:
        if self.problem.safety_factor is None:
            return []
        factor = millionths(self.problem.safety_factor)
        variances = self.variances or [0] * len(self.loads)
        return [time_with_margin(*each, factor) for each in zip(self.loads, variances, strict=True)]

    def _shortest_cycle_time(self) -> int | Fraction:
        if self.problem.scheduled:
            return max((each.end for schedule in self.schedules for each in schedule), default=0)
        needs = self.with_margins or self.loads
        if not self.problem.parallel:
            return max(needs, default=0)
        return max((-(-need // k) for need, k in zip(needs, self.cycles, strict=True)), default=0)
