"""What is to be solved: a line, its limits and an objective."""

import dataclasses
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from typing import Any, Literal

from taktline.errors import InputError
from taktline.line import Line, Task, plain_times, unknown_task
from taktline.quantities import Number, as_integer, choice, millionths, quantity
from taktline.rules import Rules, station_number

NEEDED = "needed"
_LARGEST_SAFETY_FACTOR = 10
_COUNTS = {
    "stations": "the number of stations",
    "min_stations": "the least number of stations",
    "parallel": f"the number of parallel operators, unless it is `{NEEDED}`,",
    "operators": "the number of operators",
    "max_machines": "the most machine types at a station",
    "crew": "the size of a crew",
}


class Layout(StrEnum):
    """The shape of the line."""

    STRAIGHT = "straight"
    U = "u"
    TWO_SIDED = "two-sided"
    """Each station has a left operator (1) and a right one (2) on the same workpiece."""


class Objective(StrEnum):
    """What to minimise."""

    STATIONS = "stations"
    CYCLE_TIME = "cycle_time"
    COST = "cost"
    CAPACITY = "capacity"
    """Stations times cycle time: the least capacity is the best line efficiency."""
    MOVES = "moves"
    OPERATORS = "operators"


@dataclass(frozen=True, init=False)
class Equipment:
    """A type of equipment, and what it costs at one station.

    Args:
        name: A key of `Task.times`.
        cost: What each station with this type costs.

    Raises:
        InputError: The cost is negative or not a finite number.
    """

    name: str
    cost: Decimal

    def __init__(self, name: str, cost: Number) -> None:
        vars(self).update(name=name, cost=quantity(cost, f"the cost of {name}", "cost"))


@dataclass(frozen=True, init=False)
class ProductModel:
    """One model of a mixed-model line.

    Args:
        name: A key of `Task.times`.
        share: The model's part of the demand, relative to the sum of all shares. Pieces per shift
            work as well as percentages.
        ceiling: The most that this model alone may load each operator of a station.

    Raises:
        InputError: The share or the ceiling is negative or not a finite number.
    """

    name: str
    share: Decimal
    ceiling: Decimal | None

    def __init__(self, name: str, share: Number, ceiling: Number | None = None) -> None:
        if ceiling is not None:
            ceiling = quantity(ceiling, f"the ceiling of model {name}", "ceiling")
        share = quantity(share, f"the share of model {name}", "share")
        vars(self).update(name=name, share=share, ceiling=ceiling)


@dataclass(frozen=True, init=False)
class Problem:
    """A line with its limits.

    Args:
        line: The tasks.
        cycle_time: The time that each operator has for one workpiece.
        stations: The most stations.
        min_stations: With `stations`, the range over which to find the best efficiency.
        minimize: The objective. By default it follows from the limits: see `objective`.
        layout: The shape of the line.
        rules: Rules on where tasks may go.
        equipment: The types of equipment from which each station gets one.
        models: The product models that share the line.
        current: Each task's station on today's line, from 1.
        max_moves: The most tasks that may leave their `current` station.
        smooth: Whether to spend spare time on evening out the loads.
        parallel: The most operators at a station, each on a workpiece of their own in turn. With
            `"needed"`, a station has no more than one of its tasks needs alone.
        operators: The most operators on the whole line.
        max_machines: The most different types of machine at a station.
        limits: By name, the most that the `Task.amounts` of a station may sum to.
        safety_factor: z, where each station's load plus z standard deviations must keep to the
            station's time. 1.644854 is a confidence of 95 %.
        team: By member, the most stations that the member may staff. The members' times are in
            `Task.times`, where those of anyone else are ignored.
        crew: The most operators on the same workpiece at a station.

    Raises:
        InputError: A value is out of range, a rule names an unknown task, or two arguments have
            no meaning together.
    """

    line: Line
    cycle_time: Decimal | None
    stations: int | None
    min_stations: int | None
    minimize: Objective | None
    layout: Layout
    rules: Rules
    equipment: tuple[Equipment, ...]
    models: tuple[ProductModel, ...]
    current: Mapping[str, int] = field(hash=False)
    max_moves: int | None
    smooth: bool
    parallel: int | Literal["needed"] | None
    operators: int | None
    max_machines: int | None
    limits: Mapping[str, Decimal] = field(hash=False)
    safety_factor: Decimal | None
    team: Mapping[str, int] = field(hash=False)
    crew: int | None

    def __init__(
        self,
        line: Line | Iterable[Task],
        *,
        cycle_time: Number | None = None,
        stations: int | None = None,
        min_stations: int | None = None,
        minimize: Objective | str | None = None,
        layout: Layout | str = Layout.STRAIGHT,
        rules: Rules | None = None,
        equipment: Iterable[Equipment] = (),
        models: Iterable[ProductModel] = (),
        current: Mapping[str, int] | None = None,
        max_moves: int | None = None,
        smooth: bool = False,
        parallel: int | Literal["needed"] | None = None,
        operators: int | None = None,
        max_machines: int | None = None,
        limits: Mapping[str, Number] | None = None,
        safety_factor: Number | None = None,
        team: Mapping[str, int] | None = None,
        crew: int | None = None,
    ) -> None:
        if cycle_time is not None:
            cycle_time = quantity(cycle_time, "the cycle time", "cycle_time")
        if safety_factor is not None:
            safety_factor = quantity(safety_factor, "the safety factor", "safety_factor")
        vars(self).update(
            line=line if isinstance(line, Line) else Line(line),
            cycle_time=cycle_time,
            stations=_count(stations, "stations"),
            min_stations=_count(min_stations, "min_stations"),
            minimize=None if minimize is None else choice(Objective, minimize, "minimize"),
            layout=choice(Layout, layout, "layout"),
            rules=rules or Rules(),
            equipment=tuple(equipment),
            models=tuple(models),
            current={
                str(task): station_number(station, f"today's station of task {task}", "current")
                for task, station in (current or {}).items()
            },
            max_moves=_most_moves(max_moves),
            smooth=smooth,
            parallel=NEEDED if parallel == NEEDED else _count(parallel, "parallel"),
            operators=_count(operators, "operators"),
            max_machines=_count(max_machines, "max_machines"),
            limits={
                name: quantity(amount, f"the limit on {name}", "limits")
                for name, amount in _by_name(limits, "limits").items()
            },
            safety_factor=safety_factor,
            team={
                name: station_number(count, f"the count of member {name}", "team")
                for name, count in _by_name(team, "team").items()
            },
            crew=_count(crew, "crew"),
        )
        self._check_limits()
        self._check_references()
        self._check_names()
        self._check_combination()

    @property
    def objective(self) -> Objective | None:
        """`minimize`, or else what the limits imply; None if they imply nothing."""
        if self.minimize is not None:
            return self.minimize
        if self.equipment:
            return Objective.COST
        if self.min_stations is not None:
            return Objective.CAPACITY
        if self.cycle_time is None:
            return Objective.CYCLE_TIME if self.stations or self.operators or self.team else None
        if self.parallel or self.crew:
            return Objective.OPERATORS
        return Objective.STATIONS if self.stations is None or self.team else None

    @property
    def second_objective(self) -> Objective | None:
        """What breaks ties between balances with the same objective, if anything.

        With `parallel` it is the most stations that have tasks, with `crew` the fewest stations,
        and on a two-sided line the fewest operators.
        """
        second = None
        if self.parallel or self.crew:
            second = Objective.STATIONS
        elif self.layout is Layout.TWO_SIDED:
            second = Objective.OPERATORS
        return None if second is self.objective else second

    @property
    def scheduled(self) -> bool:
        """Whether operators share a workpiece, so that each task has an operator and a start."""
        return self.crew is not None or self.layout is Layout.TWO_SIDED

    def replace(self, **changes: Any) -> "Problem":
        """A copy with some fields changed.

        Args:
            **changes: Any of the constructor's arguments.

        Returns:
            The new problem.

        Raises:
            InputError: The changed problem is malformed.
        """
        return dataclasses.replace(self, **changes)

    def _check_limits(self) -> None:
        if self.cycle_time is not None and not millionths(self.cycle_time):
            raise InputError("the cycle time must be at least 0.000001", "cycle_time")
        if self.min_stations is not None and self.min_stations > (self.stations or 0):
            raise InputError(
                f"the range of stations starts at {self.min_stations}, so the most stations "
                "must be given and be at least that",
                "min_stations",
            )
        if self.parallel == NEEDED and self.cycle_time is None:
            raise InputError("parallel operators as needed require a cycle time", "parallel")
        if (self.safety_factor or 0) > _LARGEST_SAFETY_FACTOR:
            raise InputError(
                f"the safety factor is a number of standard deviations, at most "
                f"{_LARGEST_SAFETY_FACTOR}, not {self.safety_factor}; 95 % is 1.644854",
                "safety_factor",
            )

    def _check_references(self) -> None:
        references: list[tuple[Iterable[str], str, str]] = [
            (self.rules.allowed_stations, "stations are allowed for", "rules.allowed_stations"),
            (self.current, "today's line has", "current"),
        ]
        for kind, groups in (("together", self.rules.together), ("apart", self.rules.apart)):
            references += [
                (group, f"a rule `{kind}` names", f"rules.{kind}[{index}]")
                for index, group in enumerate(groups)
            ]
        for tasks, lead, path in references:
            for task in tasks:
                if task not in self.line:
                    raise unknown_task(self.line, task, lead, path)

    def _check_names(self) -> None:
        if self.equipment and self.models:
            raise InputError("equipment selection with mixed models is not supported", "models")
        path = "equipment" if self.equipment else "models"
        names: set[str] = set()
        for index, name in enumerate(entry.name for entry in self.equipment or self.models):
            if not name.strip() or name in names:
                raise InputError(
                    f"the name {name!r} in the {path} is empty or repeated",
                    f"{path}[{index}].name",
                )
            names.add(name)
        if self.models and not any(millionths(model.share) for model in self.models):
            raise InputError("at least one product model needs a share above zero", "models")

    def _check_combination(self) -> None:
        """Refuse what has no defined meaning. The solvers refuse what they cannot solve."""
        given = {
            "a two-sided line": self.layout is Layout.TWO_SIDED,
            "a U-line": self.layout is Layout.U,
            "crews": self.crew,
            "a team": self.team,
            "parallel operators": self.parallel,
            "equipment selection": self.equipment,
            "mixed models": self.models,
            "a confidence": self.safety_factor is not None,
        }
        staffing = ("a team", "parallel operators", "equipment selection", "mixed models")
        for first, path, others in (
            ("a two-sided line", "layout", ("crews", "a confidence", *staffing)),
            ("crews", "crew", ("a U-line", "a confidence", *staffing)),
            ("a team", "team", staffing[1:]),
            ("equipment selection", "parallel", ("parallel operators",)),
        ):
            for second in others:
                if given[first] and given[second]:
                    raise InputError(f"combining {first} with {second} is not supported", path)


def check_times(problem: Problem) -> None:
    """Refuse task times that do not match the problem's equipment, product models or team.

    `Problem` does not check this itself, because a file gives the times, and the caller may add
    the costs, shares or team later.
    """
    names = {entry.name for entry in problem.equipment or problem.models} | set(problem.team)
    if not names and len(plain_times(problem.line)) == len(problem.line):
        return
    for index, task in enumerate(problem.line.tasks):
        if task.times and not problem.team and not names.issuperset(task.times):
            name = next(name for name in task.times if name not in names)
            raise InputError(
                f"task {task.id} has a time for {name}, which is neither an equipment type "
                "with a cost nor a product model with a share, and there is no team",
                f"line.tasks[{index}].times",
            )
        if not names and task.time is None:
            raise InputError(f"task {task.id} has no time", f"line.tasks[{index}].time")
        if names and not task.times and task.time is not None:
            raise InputError(
                f"task {task.id} has one time, but needs a time for each of "
                f"{', '.join(sorted(names))} that applies to it",
                f"line.tasks[{index}].times",
            )


def _count(value: object, path: str) -> int | None:
    return None if value is None else station_number(value, _COUNTS[path], path)


def _most_moves(value: int | None) -> int | None:
    moves = as_integer(value)
    if value is not None and (moves is None or moves < 0):
        raise InputError(f"the most moves must be 0 or more, not {value!r}", "max_moves")
    return moves


def _by_name(entries: Mapping[str, Any] | None, path: str) -> Mapping[str, Any]:
    if entries is None:
        return {}
    if not isinstance(entries, Mapping):
        raise InputError(f"{path} must map each name to a number", path)
    if not all(isinstance(name, str) and name.strip() for name in entries):
        raise InputError(f"each name in the {path} must be text, and not empty", path)
    return entries
