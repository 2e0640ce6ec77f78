"""Balances, and what the checker says of them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum

from taktline.line import task_ids


@dataclass(frozen=True, init=False)
class Station:
    """The tasks of one station. `back_tasks` are a U-line's return side.

    In a result, each side lists its tasks in an order that can be worked.
    """

    tasks: tuple[str, ...]
    back_tasks: tuple[str, ...]
    equipment: str | None

    def __init__(
        self,
        tasks: Iterable[str] = (),
        back_tasks: Iterable[str] = (),
        equipment: str | None = None,
    ) -> None:
        vars(self).update(
            tasks=task_ids(tasks, "a station's tasks", "tasks"),
            back_tasks=task_ids(back_tasks, "a station's back tasks", "back_tasks"),
            equipment=equipment,
        )


@dataclass(frozen=True, init=False)
class Balance:
    """An assignment of tasks to stations, first station first. An empty station counts."""

    stations: tuple[Station, ...]

    def __init__(self, stations: Iterable[Station | Iterable[str]]) -> None:
        vars(self).update(
            stations=tuple(s if isinstance(s, Station) else Station(s) for s in stations)
        )


class ViolationKind(StrEnum):
    """The requirement that a balance breaks."""

    UNKNOWN_TASK = "unknown_task"
    MISSING_TASK = "missing_task"
    REPEATED_TASK = "repeated_task"
    PRECEDENCE = "precedence"
    CYCLE_TIME = "cycle_time"
    STATIONS = "stations"
    LAYOUT = "layout"
    EQUIPMENT = "equipment"
    TOGETHER = "together"
    APART = "apart"
    ALLOWED_STATIONS = "allowed_stations"
    MODEL_CEILING = "model_ceiling"
    MOVES = "moves"


@dataclass(frozen=True)
class Violation:
    """One broken requirement, with the tasks and the station (from 1) at fault."""

    kind: ViolationKind
    message: str
    tasks: tuple[str, ...] = ()
    station: int | None = None


@dataclass(frozen=True)
class Move:
    """A task that leaves its station on today's line."""

    task: str
    from_station: int
    to_station: int


@dataclass(frozen=True)
class Evaluation:
    """The checker's verdict on a balance, and its figures.

    `cycle_time` is the problem's or, where that is free, the largest load. `efficiency` is the
    work over stations times cycle time, from 0 to 1. `smoothness_index` is the root of the summed
    squares of the stations' idle times. `loads` and each entry of `model_loads` go by station.
    """

    violations: tuple[Violation, ...]
    cycle_time: Decimal
    loads: tuple[Decimal, ...]
    idle_time: Decimal
    efficiency: float
    smoothness_index: float
    cost: Decimal | None = None
    moves: tuple[Move, ...] = ()
    model_loads: Mapping[str, tuple[Decimal, ...]] = field(default_factory=dict, hash=False)

    @property
    def valid(self) -> bool:
        """Whether the balance breaks nothing."""
        return not self.violations
