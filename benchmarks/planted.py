"""Seeded lines of any size and kind, each built around a legal balance.

The stations come first, 85 to 100 % full, and the precedences, rules and limits are then drawn so
that these stations keep them. The balance need not be optimal, but no valid bound can pass it.
"""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import cycle
from typing import Any

from taktline import (
    Balance,
    Equipment,
    Line,
    Objective,
    Problem,
    ProductModel,
    Rules,
    Station,
    Task,
    evaluate,
)

RULES = ("together", "apart", "allowed", "pins")
FEATURES = (
    *("u", "rules", *RULES, "models", "max_moves", "smooth"),
    *("parallel", "needed", "station_limit", "machines", "limits", "confidence"),
)
"""`rules` stands for all of `RULES`. `station_limit` limits the stations beside the operators."""

ALL_FEATURES = "operators+parallel+machines+limits+confidence+rules"
NAMES = ("all-features-100", "features-1000")

_CYCLE_TIME = 1000
_LEAST_PARALLEL_FILL = 0.8
"""A task that needs all of its station's operators leaves room for others from this fill on."""
_SAFETY_FACTOR = Decimal("1.644854")
_OPERATORS = (1, 1, 1, 1, 1, 1, 1, 2, 2, 3)
"""What a station's number of parallel operators is drawn from."""
_MACHINES = ("press", "drill", "welder", "riveter", "gluer", "tester")
_MOST_MACHINES = 2
_STRETCH = 4
"""The mean number of tasks in a row on one type of machine."""
_SPACE = 20
_COSTS = {"manual": 80, "tool": 95, "cell": 110, "robot": 120}
_SHARES = {"A": 2, "B": 1, "C": 1}
_REACH = 12
"""A task's predecessors are among so many tasks before it."""


@dataclass(frozen=True)
class Planted:
    """A problem, a valid balance of it, and that balance's objective."""

    problem: Problem
    balance: Balance
    objective: Decimal


def planted(kind: str, size: int, seed: int, least_fill: float = 0.85) -> Planted:
    """A line that is built around a legal balance.

    Args:
        kind: An objective and any of `FEATURES`, joined by `+`, such as `cycle_time+u+pins`.
            The objective `cost` brings equipment, and `moves` brings today's line.
        size: The number of tasks.
        seed: The same seed gives the same line.
        least_fill: The least part of a station's time that its load and margin take. Near 1 the
            balance is optimal, and few others are.

    Returns:
        The problem, with the balance around which it was built.

    Raises:
        ValueError: The objective or a feature is unknown.
    """
    name, *features = kind.split("+")
    if unknown := set(features) - set(FEATURES):
        raise ValueError(f"unknown features: {', '.join(sorted(unknown))}")
    objective = Objective(name)
    draw = random.Random(f"{kind} {size} {seed}")
    builder = _Builder(objective, features, draw, size, least_fill)
    problem = Problem(builder.line(f"planted-{size}-{seed}"), **builder.fields())
    balance = Balance(builder.stations)
    evaluation = evaluate(problem, balance)
    if not evaluation.valid:
        raise AssertionError(f"{kind} {size} {seed}: {evaluation.violations[0].message}")
    values = {
        Objective.STATIONS: Decimal(len(balance.stations)),
        Objective.OPERATORS: Decimal(evaluation.total_operators),
        Objective.CYCLE_TIME: evaluation.cycle_time,
        Objective.CAPACITY: len(balance.stations) * evaluation.cycle_time,
        Objective.COST: evaluation.cost or Decimal(0),
        Objective.MOVES: Decimal(len(evaluation.moves)),
    }
    return Planted(problem, balance, values[objective])


def lines(suite: str) -> Iterator[tuple[str, Planted]]:
    """The lines of one of `NAMES`, each with a name."""
    if suite == "all-features-100":
        for seed in range(20):
            yield f"all-100-{seed}", planted(ALL_FEATURES, 100, seed)
    else:
        yield "parallel-1000", planted("operators+parallel", 1000, 0)
        for feature in ("machines", "limits", "confidence"):
            yield f"{feature}-1000", planted(f"stations+{feature}", 1000, 0)
        yield "all-1000", planted(ALL_FEATURES, 1000, 0)


class _Builder:
    def __init__(
        self,
        objective: Objective,
        features: list[str],
        draw: random.Random,
        size: int,
        least_fill: float,
    ) -> None:
        self.objective, self.draw, self.least_fill = objective, draw, least_fill
        self.features = {*features, *(RULES if "rules" in features else ())}
        self.is_parallel = bool(self.features & {"parallel", "needed"})
        self.machine = draw.choice(_MACHINES)
        self.stations: list[Station] = []
        self.tasks: dict[str, dict[str, Any]] = {}
        """By id, the arguments of `Task`."""
        # Neither the ids nor the order of the rows may give the balance away.
        ids = [str(number + 1) for number in draw.sample(range(size), size)]
        while ids:
            operators = draw.choice(_OPERATORS) if self.is_parallel else 1
            count = draw.randint(2, 5) + operators - 1
            self.add_station(ids[:count], operators)
            del ids[:count]
        self.place = {
            task: number
            for number, station in enumerate(self.stations, 1)
            for task in station.tasks + station.back_tasks
        }

    def add_station(self, ids: list[str], operators: int) -> None:
        draw = self.draw
        equipment = draw.choice(list(_COSTS)) if self.objective is Objective.COST else None
        times, deviations = self.times(len(ids), operators)
        machines, spaces = self.machines(len(ids)), self.spaces(len(ids))
        for index, task in enumerate(ids):
            self.tasks[task] = self.timed(times[index], equipment)
            for feature, argument in (
                ("confidence", {"deviation": deviations[index]}),
                ("machines", {"machine": machines[index]}),
                ("limits", {"amounts": {"space": spaces[index]}}),
            ):
                if feature in self.features:
                    self.tasks[task] |= argument
        front = draw.randint(0, len(ids)) if "u" in self.features else len(ids)
        self.stations.append(Station(ids[:front], ids[front:], equipment, operators=operators))

    def times(self, count: int, operators: int) -> tuple[list[int], list[Decimal]]:
        """Times and deviations whose load and margin fill the station; one in five completely."""
        draw = self.draw
        fill = 1 if draw.random() < 0.2 else draw.uniform(self.least_fill, 1)
        if operators > 1:
            fill = max(fill, _LEAST_PARALLEL_FILL)
        factor = float(_SAFETY_FACTOR) if "confidence" in self.features else 0
        weights = [draw.uniform(1, 6) for _ in range(count)]
        percents = [draw.randint(5, 20) for _ in range(count)]
        alone = [w * (1 + factor * p / 100) for w, p in zip(weights, percents, strict=True)]
        if count > 1 and operators > 1 and ("needed" in self.features or draw.random() < 0.5):
            # The first task needs all the operators, even without the others.
            part = (operators - 1) / operators / fill + draw.uniform(0.02, 0.08)
            weights[0] *= part / (1 - part) * sum(alone[1:]) / alone[0]
        spread = math.hypot(*(w * p / 100 for w, p in zip(weights, percents, strict=True)))
        room = fill * operators * _CYCLE_TIME
        times = [int(weight * room / (sum(weights) + factor * spread)) for weight in weights]
        deviations = [Decimal(t * p // 10) / 10 for t, p in zip(times, percents, strict=True)]
        times[0] += int(math.ceil(room) - sum(times) - factor * math.hypot(*deviations))
        order = draw.sample(range(count), count)
        return [times[index] for index in order], [deviations[index] for index in order]

    def timed(self, time: int, equipment: str | None) -> dict[str, Any]:
        """A task's time, or its times by equipment or product model."""
        draw = self.draw
        if equipment:
            able = draw.sample(list(_COSTS), draw.randint(2, len(_COSTS)))
            others = {name: round(time * draw.uniform(0.7, 1.5)) for name in able}
            return {"times": others | {equipment: time}}
        if "models" in self.features:
            # The mean by the models' shares is `time`.
            first, second = (round(time * draw.uniform(-0.25, 0.25)) for _ in range(2))
            times = (time + first, time - first + second, time - first - second)
            return {"times": dict(zip(_SHARES, times, strict=True))}
        return {"time": time}

    def machines(self, count: int) -> list[str]:
        """A stretch of one type goes on from station to station. One task in eight is manual."""
        machines: list[str] = []
        for _ in range(count):
            if self.draw.random() < 1 / _STRETCH and len({*machines} - {""}) < _MOST_MACHINES:
                self.machine = self.draw.choice(_MACHINES)
            is_full = len({*machines, self.machine} - {""}) > _MOST_MACHINES
            machines.append("" if is_full or self.draw.random() < 1 / 8 else self.machine)
        return machines

    def spaces(self, count: int) -> list[int]:
        """Amounts that reach the limit at about two stations in five."""
        spaces = [self.draw.randint(1, 9) for _ in range(count)]
        while sum(spaces) > _SPACE:
            spaces[spaces.index(max(spaces))] -= 1
        return spaces

    def line(self, name: str) -> Line:
        route = [task for station in self.stations for task in station.tasks]
        route += [task for station in reversed(self.stations) for task in station.back_tasks]
        tasks = []
        for index, task in enumerate(route):
            nearby = route[max(0, index - _REACH) : index]
            before = self.draw.sample(nearby, min(len(nearby), self.draw.choice((0, 1, 1, 2, 2))))
            tasks.append(Task(task, predecessors=before, **self.tasks[task]))
        return Line(sorted(tasks, key=lambda task: int(task.id)), name)

    def fields(self) -> dict[str, Any]:
        """The arguments of `Problem`."""
        features, objective, count = self.features, self.objective, len(self.stations)
        fields: dict[str, Any] = {"minimize": objective, "rules": self.rules()}
        for feature, field, value in (
            ("u", "layout", "u"),
            ("smooth", "smooth", True),
            ("parallel", "parallel", max(_OPERATORS)),
            ("needed", "parallel", "needed"),
            ("station_limit", "stations", count),
            ("machines", "max_machines", _MOST_MACHINES),
            ("limits", "limits", {"space": _SPACE}),
            ("confidence", "safety_factor", _SAFETY_FACTOR),
        ):
            if feature in features:
                fields[field] = value
        if objective not in (Objective.CYCLE_TIME, Objective.CAPACITY):
            fields["cycle_time"] = _CYCLE_TIME
        if objective in (Objective.CYCLE_TIME, Objective.MOVES):
            limit = "operators" if self.is_parallel else "stations"
            fields[limit] = sum(station.operators for station in self.stations)
        if objective is Objective.CAPACITY:
            fields |= {"min_stations": max(1, count - 1), "stations": count + 1}
        if objective is Objective.COST:
            fields["equipment"] = [Equipment(name, cost) for name, cost in _COSTS.items()]
        if "models" in features:
            fields["models"] = [ProductModel(n, s, self.ceiling(n)) for n, s in _SHARES.items()]
        if objective is Objective.MOVES or "max_moves" in features:
            fields["current"] = current = self.current()
            if "max_moves" in features:
                fields["max_moves"] = sum(current[t] != self.place[t] for t in current)
        return fields

    def ceiling(self, model: str) -> int:
        """The least that the balance keeps."""
        return max(
            math.ceil(
                sum(self.tasks[task]["times"][model] for task in station.tasks + station.back_tasks)
                / station.operators
            )
            for station in self.stations
        )

    def current(self) -> dict[str, int]:
        """Today's line: up to a tenth of the tasks are up to three stations from their place."""
        current = dict(self.place)
        for task in self.draw.sample(list(current), math.ceil(len(current) / 10)):
            shifted = current[task] + self.draw.choice((-3, -2, -1, 1, 2, 3))
            current[task] = min(max(1, shifted), len(self.stations))
        return current

    def rules(self) -> Rules:
        """Rules of each kind in turn, until they name a tenth of the tasks."""
        place, kinds = self.place, [kind for kind in RULES if kind in self.features]
        free = self.draw.sample(list(place), len(place))
        groups: dict[str, list[tuple[str, str]]] = {"together": [], "apart": []}
        allowed = {}
        named = 0
        for turn, kind in enumerate(cycle(kinds)):
            if not free or (turn >= len(kinds) and named >= len(place) // 10):
                break
            task = free.pop()
            if kind in groups:
                distances = (0,) if kind == "together" else (1, 2)
                partners = (o for o in free if abs(place[o] - place[task]) in distances)
                if partner := next(partners, None):
                    groups[kind].append((task, partner))
                    free.remove(partner)
                    named += 2
            else:
                reach = 0 if kind == "pins" else 2
                last = min(place[task] + reach, len(self.stations))
                allowed[task] = range(max(1, place[task] - reach), last + 1)
                named += 1
        return Rules(groups["together"], groups["apart"], allowed)
