"""Balances, and what the checker says of them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum

from taktline.line import task_ids
from taktline.quantities import Number, quantity
from taktline.rules import station_number


@dataclass(frozen=True, init=False)
class ScheduledTask:
    """Who does a task at a station with several operators on one workpiece, and when.

    Args:
        task: The task's id.
        operator: The operator's number at the station, from 1. On a two-sided line, 1 is the left
            operator and 2 the right one.
        start: The time from the workpiece's arrival to the task's start.

    Raises:
        InputError: The operator is not a whole number from 1, or the start is negative.
    """

    task: str
    operator: int
    start: Decimal

    def __init__(self, task: str, operator: int, start: Number) -> None:
        vars(self).update(
            task=str(task),
            operator=station_number(operator, f"the operator of task {task}", "operator"),
            start=quantity(start, f"the start of task {task}", "start"),
        )


@dataclass(frozen=True, init=False)
class Station:
    """The tasks of one station. In a result they are in an order that can be worked.

    Args:
        tasks: The ids of its tasks; on a U-line, those of its front.
        back_tasks: The ids of the tasks on a U-line's return side.
        equipment: The name of its equipment type, where the problem has any.
        operators: How many operators work here. By default as many as `schedule` names, or one.
        staffed_by: The team member who staffs the station, where the problem has a team.
        schedule: One entry for each of `tasks`, on a two-sided line or with crews.

    Raises:
        InputError: The tasks are not a list of ids, or `operators` is not a whole number.
    """

    tasks: tuple[str, ...]
    back_tasks: tuple[str, ...]
    equipment: str | None
    operators: int
    staffed_by: str | None
    schedule: tuple[ScheduledTask, ...]

    def __init__(
        self,
        tasks: Iterable[str] = (),
        back_tasks: Iterable[str] = (),
        equipment: str | None = None,
        *,
        operators: int | None = None,
        staffed_by: str | None = None,
        schedule: Iterable[ScheduledTask] = (),
    ) -> None:
        schedule = tuple(schedule)
        if operators is None and schedule:
            operators = len({entry.operator for entry in schedule})
        own = self.__dict__  # as in `Task`: every balance makes all its stations anew
        own["tasks"] = task_ids(tasks, "a station's tasks", "tasks")
        own["back_tasks"] = task_ids(back_tasks, "a station's back tasks", "back_tasks")
        own["equipment"] = equipment
        own["operators"] = (
            1
            if operators is None
            else station_number(operators, "a station's operators", "operators", least=0)
        )
        own["staffed_by"] = staffed_by
        own["schedule"] = schedule


@dataclass(frozen=True, init=False)
class Balance:
    """An assignment of tasks to stations. `evaluate` says whether it is valid.

    Args:
        stations: In the order of the line, each a `Station` or a list of task ids. An empty
            station counts.
    """

    stations: tuple[Station, ...]

    def __init__(self, stations: Iterable[Station | Iterable[str]]) -> None:
        vars(self).update(
            stations=tuple([s if isinstance(s, Station) else Station(s) for s in stations])
        )


def plain_balance(ids_by_station: Iterable[list[str]]) -> Balance:
    """As `Balance`, but much quicker, for ids that are known to be texts."""
    stations = []
    for ids in ids_by_station:
        station = object.__new__(Station)
        own = station.__dict__
        own["tasks"], own["back_tasks"], own["equipment"] = tuple(ids), (), None
        own["operators"], own["staffed_by"], own["schedule"] = 1, None, ()
        stations.append(station)
    return Balance(stations)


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
    OPERATORS = "operators"
    MACHINES = "machines"
    LIMIT = "limit"
    CONFIDENCE = "confidence"
    TEAM = "team"
    SCHEDULE = "schedule"
    SIDE = "side"


@dataclass(frozen=True)
class Violation:
    """One broken requirement.

    Attributes:
        kind: Which requirement.
        message: The fault in words.
        tasks: The ids of the tasks at fault.
        station: The station at fault, from 1, if it is one station.
    """

    kind: ViolationKind
    message: str
    tasks: tuple[str, ...] = ()
    station: int | None = None


@dataclass(frozen=True)
class Move:
    """A task that leaves its station on today's line.

    Attributes:
        task: The task's id.
        from_station: Its station today, from 1.
        to_station: Its station in the balance.
    """

    task: str
    from_station: int
    to_station: int


@dataclass(frozen=True)
class Evaluation:
    """The checker's verdict on a balance, and its figures.

    Attributes:
        violations: Everything that the balance breaks.
        cycle_time: The problem's or, where that is free, the shortest that the balance can keep.
        loads: By station, the summed time of its tasks.
        idle_time: What the operators have left of the cycle time, summed.
        efficiency: The work over operators times cycle time; from 0 to 1 for a valid balance.
        smoothness_index: The root of the summed squares of the operators' idle times.
        cost: The summed cost of the stations' equipment, where the problem has any.
        moves: The differences from `Problem.current`.
        model_loads: By product model and station, the load of that model alone.
        operators: By station, where the problem counts operators. Empty: one at each station.
        machines: By station, its types of machine, with `Problem.max_machines`.
        machines_needed: By type, with `Problem.max_machines`: one machine for each operator who
            uses that type.
        amounts: By name and station, what is used of each of `Problem.limits`.
        margins: By station, with `Problem.safety_factor`: z times the deviation of the load.
        overrun_chances: By station, where tasks have deviations and no schedule: the chance, from
            0 to 1, that a workpiece takes longer than the station's time.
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
    operators: tuple[int, ...] = ()
    machines: tuple[tuple[str, ...], ...] = ()
    machines_needed: Mapping[str, int] = field(default_factory=dict, hash=False)
    amounts: Mapping[str, tuple[Decimal, ...]] = field(default_factory=dict, hash=False)
    margins: tuple[Decimal, ...] = ()
    overrun_chances: tuple[float, ...] = ()

    @property
    def total_operators(self) -> int:
        """The number of operators on the whole line."""
        return sum(self.operators) if self.operators else len(self.loads)

    @property
    def valid(self) -> bool:
        """Whether the balance breaks nothing."""
        return not self.violations
