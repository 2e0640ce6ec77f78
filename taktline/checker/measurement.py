"""What is measured once on a balance, for all requirements to use."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from taktline.balance import Balance, Move
from taktline.checker.times import TaskTimes
from taktline.problem import Problem
from taktline.quantities import millionths


class Place(NamedTuple):
    """Where a task is done."""

    station: int
    stage: int
    """Rises as a workpiece passes down the front of the line and returns along its back."""


class Measurement:
    """A balance with its places, loads and moves. All amounts are in millionths."""

    def __init__(self, problem: Problem, times: TaskTimes, balance: Balance) -> None:
        self.problem, self.times, self.balance = problem, times, balance
        self.places: dict[str, Place] = {}
        """The first place of each task of the line that the balance has."""
        self.surplus: list[tuple[str, int]] = []
        """Every other entry, with its station: a repeated task, or an unknown one."""
        self._place_tasks()
        self.model_loads = {each.name: times.loads(balance, each.name) for each in problem.models}
        self.loads: Sequence[int | Fraction] = (
            times.weighted(self.model_loads) if self.model_loads else times.loads(balance, None)
        )
        limit = problem.cycle_time
        self.cycle_time = max(self.loads, default=0) if limit is None else millionths(limit)
        self.moves = tuple(
            Move(task, station, self.places[task].station)
            for task, station in problem.current.items()
            if task in self.places and self.places[task].station != station
        )

    def by_station(self, group: Sequence[str]) -> dict[int, list[str]]:
        """The tasks of a group that each station has."""
        stations: dict[int, list[str]] = {}
        for task in group:
            if task in self.places:
                stations.setdefault(self.places[task].station, []).append(task)
        return stations

    def _place_tasks(self) -> None:
        line, places = self.problem.line, self.places
        numbered = list(enumerate(self.balance.stations, 1))
        route = [(number, station.tasks) for number, station in numbered]
        route += [(number, station.back_tasks) for number, station in reversed(numbered)]
        for stage, (number, tasks) in enumerate(route):
            place = Place(number, stage)
            for task in tasks:
                if task in line and task not in places:
                    places[task] = place
                else:
                    self.surplus.append((task, number))
