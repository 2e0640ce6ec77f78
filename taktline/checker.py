"""The checker: the last word on whether a balance is valid. It shares no code with any solver."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from taktline.balance import Balance, Evaluation, Move, Violation
from taktline.balance import ViolationKind as Kind
from taktline.problem import Layout, Problem, check_times
from taktline.quantities import MILLION, from_millionths, millionths


class _Place(NamedTuple):
    station: int
    stage: int
    """Rises as a workpiece passes down the front of the line and returns along its back."""


def evaluate(problem: Problem, balance: Balance) -> Evaluation:
    """Check a balance against every limit and rule of the problem, and measure it.

    The order in which one side of a station lists its tasks does not matter.
    """
    return Checker(problem).evaluate(balance)


class Checker:
    """Evaluates many balances of one problem. All amounts are in millionths."""

    def __init__(self, problem: Problem) -> None:
        check_times(problem)
        self._problem = problem
        self._times: dict[str | None, dict[str, int]] = {
            entry.name: {} for entry in problem.equipment or problem.models
        }
        self._times[None] = {}
        for task in problem.line.tasks:
            if task.times:
                for name, time in task.times.items():
                    self._times[name][task.id] = millionths(time)
            elif task.time is not None:
                self._times[None][task.id] = millionths(task.time)

    def evaluate(self, balance: Balance) -> Evaluation:
        """The violations and figures of one balance."""
        problem = self._problem
        places, violations = self._places(balance)
        model_loads = {model.name: self._loads(balance, model.name) for model in problem.models}
        loads: Sequence[int | Fraction] = (
            self._weighted(model_loads) if model_loads else self._loads(balance, None)
        )
        limit = problem.cycle_time
        cycle = max(loads, default=0) if limit is None else millionths(limit)
        moves = tuple(
            Move(task, station, places[task].station)
            for task, station in problem.current.items()
            if task in places and places[task].station != station
        )
        violations += self._precedences(places)
        violations += _overloads(loads, cycle, Kind.CYCLE_TIME, "the cycle time")
        for model in problem.models:
            if model.ceiling is not None:
                what = f"model {model.name}'s ceiling"
                ceiling = millionths(model.ceiling)
                violations += _overloads(model_loads[model.name], ceiling, Kind.MODEL_CEILING, what)
        violations += self._stations(balance)
        violations += self._rules(places)
        if problem.max_moves is not None and len(moves) > problem.max_moves:
            message = f"{len(moves)} tasks move, but at most {problem.max_moves} may"
            violations.append(Violation(Kind.MOVES, message, tuple(m.task for m in moves)))

        costs = {entry.name: millionths(entry.cost) for entry in problem.equipment}
        cost = sum(costs.get(station.equipment or "", 0) for station in balance.stations)
        capacity = cycle * len(loads)
        return Evaluation(
            violations=tuple(violations),
            cycle_time=from_millionths(math.ceil(cycle)),
            loads=tuple(map(from_millionths, loads)),
            idle_time=from_millionths(sum(cycle - load for load in loads if load < cycle)),
            efficiency=float(sum(loads) / capacity) if capacity else 1.0,
            smoothness_index=math.sqrt(sum((cycle - load) ** 2 for load in loads)) / MILLION,
            cost=from_millionths(cost) if costs else None,
            moves=moves,
            model_loads={
                name: tuple(map(from_millionths, each)) for name, each in model_loads.items()
            },
        )

    def _places(self, balance: Balance) -> tuple[dict[str, _Place], list[Violation]]:
        line = self._problem.line
        numbered = list(enumerate(balance.stations, 1))
        route = [(number, station.tasks) for number, station in numbered]
        route += [(number, station.back_tasks) for number, station in reversed(numbered)]
        places: dict[str, _Place] = {}
        violations = []
        for stage, (number, tasks) in enumerate(route):
            for task in tasks:
                if task not in line:
                    message = f"station {number} has {task}, which is not a task of the line"
                    violations.append(Violation(Kind.UNKNOWN_TASK, message, (task,), number))
                elif task in places:
                    first = places[task].station
                    message = f"task {task} is at station {first} and again at station {number}"
                    violations.append(Violation(Kind.REPEATED_TASK, message, (task,), number))
                else:
                    places[task] = _Place(number, stage)
        violations += [
            Violation(Kind.MISSING_TASK, f"task {task.id} has no station", (task.id,))
            for task in line.tasks
            if task.id not in places
        ]
        return places, violations

    def _loads(self, balance: Balance, model: str | None) -> list[int]:
        loads = []
        for station in balance.stations:
            times = self._times.get(station.equipment if self._problem.equipment else model, {})
            loads.append(sum([times.get(task, 0) for task in station.tasks + station.back_tasks]))
        return loads

    def _weighted(self, model_loads: dict[str, list[int]]) -> list[Fraction]:
        shares = [millionths(model.share) for model in self._problem.models]
        return [
            Fraction(sum(s * load for s, load in zip(shares, loads, strict=True)), sum(shares))
            for loads in zip(*model_loads.values(), strict=True)
        ]

    def _precedences(self, places: dict[str, _Place]) -> Iterator[Violation]:
        for task in self._problem.line.tasks:
            here = places.get(task.id)
            for before in task.predecessors:
                there = places.get(before)
                if here and there and there.stage > here.stage:
                    message = (
                        f"task {task.id} at station {here.station} comes before its "
                        f"predecessor {before} at station {there.station}"
                    )
                    yield Violation(Kind.PRECEDENCE, message, (before, task.id), here.station)

    def _stations(self, balance: Balance) -> Iterator[Violation]:
        problem = self._problem
        count = len(balance.stations)
        if problem.stations is not None and count > problem.stations:
            message = f"there are {count} stations, but at most {problem.stations} are allowed"
            yield Violation(Kind.STATIONS, message)
        if problem.min_stations is not None and count < problem.min_stations:
            message = f"there are {count} stations, but at least {problem.min_stations} are asked"
            yield Violation(Kind.STATIONS, message)
        offered = {entry.name for entry in problem.equipment}
        for number, station in enumerate(balance.stations, 1):
            tasks, name = station.tasks + station.back_tasks, station.equipment
            if station.back_tasks and problem.layout is not Layout.U:
                message = f"station {number} has a return side, but the line is straight"
                yield Violation(Kind.LAYOUT, message, station.back_tasks, number)
            if name is None:
                if offered and tasks:
                    message = f"station {number} has tasks but no equipment"
                    yield Violation(Kind.EQUIPMENT, message, tasks, number)
            elif name not in offered:
                message = f"station {number} has {name}, which is not among the equipment types"
                yield Violation(Kind.EQUIPMENT, message, (), number)
            else:
                for task in tasks:
                    if task in problem.line and task not in self._times[name]:
                        message = f"{name} at station {number} cannot do task {task}"
                        yield Violation(Kind.EQUIPMENT, message, (task,), number)

    def _rules(self, places: dict[str, _Place]) -> Iterator[Violation]:
        rules = self._problem.rules
        for group in rules.together:
            if len(_by_station(group, places)) > 1:
                message = f"tasks {', '.join(group)} must share a station, but do not"
                yield Violation(Kind.TOGETHER, message, group)
        for group in rules.apart:
            for number, tasks in _by_station(group, places).items():
                if len(tasks) > 1:
                    message = f"tasks {', '.join(tasks)} must be apart, but share station {number}"
                    yield Violation(Kind.APART, message, tuple(tasks), number)
        for task, allowed in rules.allowed_stations.items():
            if task in places and (number := places[task].station) not in allowed:
                message = f"task {task} is not allowed at station {number}"
                yield Violation(Kind.ALLOWED_STATIONS, message, (task,), number)


def _by_station(group: Sequence[str], places: dict[str, _Place]) -> dict[int, list[str]]:
    stations: dict[int, list[str]] = {}
    for task in group:
        if task in places:
            stations.setdefault(places[task].station, []).append(task)
    return stations


def _overloads(
    loads: Sequence[int | Fraction], limit: int | Fraction, kind: Kind, what: str
) -> Iterator[Violation]:
    for number, load in enumerate(loads, 1):
        if load > limit:
            message = (
                f"station {number} has a load of {from_millionths(math.ceil(load))}, "
                f"above {what} of {from_millionths(limit)}"
            )
            yield Violation(kind, message, (), number)
