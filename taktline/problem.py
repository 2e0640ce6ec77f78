"""What is to be solved: a line, its limits and an objective."""

import dataclasses
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from typing import Any, TypeVar

from taktline.errors import InputError
from taktline.line import Line, Task, unknown_task
from taktline.quantities import Number, millionths, quantity
from taktline.rules import Rules, station_number

_Choice = TypeVar("_Choice", bound=StrEnum)


class Layout(StrEnum):
    """The shape of the line."""

    STRAIGHT = "straight"
    U = "u"


class Objective(StrEnum):
    """What to minimise."""

    STATIONS = "stations"
    CYCLE_TIME = "cycle_time"
    COST = "cost"
    CAPACITY = "capacity"
    """Stations times cycle time: the least capacity is the best line efficiency."""
    MOVES = "moves"


@dataclass(frozen=True, init=False)
class Equipment:
    """A type of equipment, and what it costs at one station."""

    name: str
    cost: Decimal

    def __init__(self, name: str, cost: Number) -> None:
        vars(self).update(name=name, cost=quantity(cost, f"the cost of {name}", "cost"))


@dataclass(frozen=True, init=False)
class ProductModel:
    """One model of a mixed-model line.

    Shares are relative to their sum, so pieces a shift do as well as percentages. `ceiling` is
    the most that this model alone may load a station.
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

    `stations` is the most stations allowed; with `min_stations` it is the range over which to
    find the best efficiency. `current` gives each task's station on today's line. `smooth`
    spends spare time on evening out the loads. Without `minimize`, the objective follows from
    the limits given: see `objective`.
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
    ) -> None:
        if cycle_time is not None:
            cycle_time = quantity(cycle_time, "the cycle time", "cycle_time")
        vars(self).update(
            line=line if isinstance(line, Line) else Line(line),
            cycle_time=cycle_time,
            stations=stations,
            min_stations=min_stations,
            minimize=None if minimize is None else _choice(Objective, minimize, "minimize"),
            layout=_choice(Layout, layout, "layout"),
            rules=rules or Rules(),
            equipment=tuple(equipment),
            models=tuple(models),
            current={str(task): station for task, station in (current or {}).items()},
            max_moves=max_moves,
            smooth=smooth,
        )
        self._check_limits()
        self._check_references()
        self._check_names()

    @property
    def objective(self) -> Objective | None:
        """`minimize`, or else what the limits imply; None if they imply nothing."""
        if self.minimize is not None:
            return self.minimize
        if self.equipment:
            return Objective.COST
        if self.min_stations is not None:
            return Objective.CAPACITY
        if (self.cycle_time is None) == (self.stations is None):
            return None
        return Objective.STATIONS if self.stations is None else Objective.CYCLE_TIME

    def replace(self, **changes: Any) -> "Problem":
        """A copy with some fields changed."""
        return dataclasses.replace(self, **changes)

    def _check_limits(self) -> None:
        if self.cycle_time is not None and not millionths(self.cycle_time):
            raise InputError("the cycle time must be at least 0.000001", "cycle_time")
        if self.stations is not None:
            station_number(self.stations, "the number of stations", "stations")
        if self.min_stations is not None:
            station_number(self.min_stations, "the least number of stations", "min_stations")
            if self.stations is None or self.min_stations > self.stations:
                raise InputError(
                    f"the range of stations starts at {self.min_stations}, so the most stations "
                    "must be given and be at least that",
                    "min_stations",
                )
        moves = self.max_moves
        if moves is not None and (not isinstance(moves, int) or moves < 0):
            raise InputError(f"the most moves must be 0 or more, not {moves!r}", "max_moves")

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
        for task, station in self.current.items():
            station_number(station, f"today's station of task {task}", "current")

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


def check_times(problem: Problem) -> None:
    """Refuse task times that do not match the problem's equipment or product models.

    This is apart from `Problem` because a file gives the times, and its reader's caller may add
    the costs or shares later.
    """
    names = {entry.name for entry in problem.equipment or problem.models}
    for index, task in enumerate(problem.line.tasks):
        path = f"line.tasks[{index}]"
        for name in task.times:
            if name not in names:
                raise InputError(
                    f"task {task.id} has a time for {name}, which is neither an equipment type "
                    "with a cost nor a product model with a share",
                    f"{path}.times",
                )
        if not names and task.time is None:
            raise InputError(f"task {task.id} has no time", f"{path}.time")
        if names and not task.times and task.time is not None:
            raise InputError(
                f"task {task.id} has one time, but needs a time for each of "
                f"{', '.join(sorted(names))} that applies to it",
                f"{path}.times",
            )


def _choice(kind: type[_Choice], value: str, path: str) -> _Choice:
    try:
        return kind(value)
    except ValueError:
        raise InputError(f"{path} must be one of {', '.join(kind)}, not {value!r}", path) from None
