"""A balance joined with its line: each station's tasks, with the times that they take there."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from taktline.balance import Balance, Evaluation, Station
from taktline.line import Task
from taktline.problem import Layout, Objective, Problem
from taktline.quantities import from_millionths, millionths

_SIDES = {1: "left", 2: "right"}


@dataclass(frozen=True)
class Placed:
    """A task at its station. `operator` and `start` are set where the station has a schedule."""

    task: Task
    time: Decimal
    back: bool = False
    moved: bool = False
    operator: int | None = None
    start: Decimal = Decimal()

    @property
    def label(self) -> str:
        """The id, and the name if there is one."""
        return f"{self.task.id} {self.task.name}".strip()


@dataclass(frozen=True)
class Loaded:
    """A station with its work, or one operator's part of a scheduled station."""

    number: int
    tasks: tuple[Placed, ...]
    load: Decimal
    resource: str | None = None
    """The equipment type or the team member that does the work."""
    operators: int = 1
    margin: Decimal = Decimal()
    name: str = ""
    """What today's line calls the station."""
    operator: str = ""
    """For one operator's part: `left`, `right` or the operator's number."""

    @property
    def load_each(self) -> Decimal:
        """The mean load of its operators, which is what compares with the cycle time."""
        return self.load / max(self.operators, 1)

    def idle(self, cycle_time: Decimal) -> Decimal:
        """What its operators have left together. It is negative if they are overloaded."""
        return self.operators * cycle_time - self.load

    def utilisation(self, cycle_time: Decimal) -> float:
        """The share of its operators' time that is work."""
        return float(self.load_each / cycle_time) if cycle_time else 0.0


def station_loads(balance: Balance, evaluation: Evaluation) -> list[Loaded]:
    """The stations without their tasks, for a caller who does not have the line."""
    return [
        Loaded(
            index + 1,
            (),
            evaluation.loads[index],
            station.equipment or station.staffed_by,
            evaluation.operators[index] if evaluation.operators else 1,
            evaluation.margins[index] if evaluation.margins else Decimal(),
        )
        for index, station in enumerate(balance.stations)
    ]


def loaded_stations(problem: Problem, balance: Balance, evaluation: Evaluation) -> list[Loaded]:
    """The stations of a balance, without any task that the line does not have."""
    line, time_of, names = problem.line, timer(problem), kept_names(problem, evaluation)
    moved = {move.task for move in evaluation.moves}

    def placed(station: Station, resource: str | None) -> tuple[Placed, ...]:
        entries = {entry.task: (entry.operator, entry.start) for entry in station.schedule}
        return tuple(
            Placed(line[t], time_of(line[t], resource), back, t in moved, *entries.get(t, ()))
            for back, side in ((False, station.tasks), (True, station.back_tasks))
            for t in side
            if t in line
        )

    return [
        replace(each, tasks=placed(station, each.resource), name=name_of(each.number, names))
        for each, station in zip(station_loads(balance, evaluation), balance.stations, strict=True)
    ]


def by_operator(problem: Problem, stations: Sequence[Loaded]) -> list[Loaded]:
    """Each scheduled station split into its operators' parts, with tasks in order of time."""
    if not problem.scheduled:
        return list(stations)
    sides = _SIDES if problem.layout is Layout.TWO_SIDED else {}
    parts = []
    for station in stations:
        own: dict[int, list[Placed]] = {}
        for each in sorted(station.tasks, key=lambda each: (each.start, each.time)):
            own.setdefault(each.operator or 1, []).append(each)
        parts += [
            replace(
                station,
                tasks=tuple(tasks),
                load=sum((each.time for each in tasks), Decimal()),
                operators=1,
                operator=sides.get(operator, str(operator)),
            )
            for operator, tasks in sorted(own.items())
        ] or [station]
    return parts


def waits(part: Loaded) -> list[tuple[Decimal, Decimal]]:
    """The start and end of each time that one operator waits before a task."""
    found, free = [], Decimal()
    for each in part.tasks:
        if each.start > free:
            found.append((free, each.start))
        free = max(free, each.start + each.time)
    return found


def todays_stations(problem: Problem, evaluation: Evaluation) -> list[Loaded]:
    """Today's line, with the tasks that are to move marked."""
    time_of, moved = timer(problem), {move.task for move in evaluation.moves}
    placed: list[list[Placed]] = [[] for _ in range(max(problem.current.values()))]
    for task in problem.line.in_order():
        if number := problem.current.get(task.id):
            placed[number - 1].append(Placed(task, time_of(task, None), moved=task.id in moved))
    return [
        Loaded(
            number,
            tuple(tasks),
            sum((each.time for each in tasks), Decimal()),
            name=name_of(number, problem.line.station_names),
        )
        for number, tasks in enumerate(placed, 1)
    ]


def kept_names(problem: Problem, evaluation: Evaluation) -> Sequence[str]:
    """The names of today's stations, if the balance's stations are the same places."""
    counts_moves = problem.objective is Objective.MOVES or problem.max_moves is not None
    return problem.line.station_names if counts_moves or not evaluation.moves else ()


def name_of(number: int, names: Sequence[str]) -> str:
    """A station's name, or nothing."""
    return names[number - 1] if number <= len(names) else ""


def titled(number: int, names: Sequence[str]) -> str:
    """A station's number, and its name if it has one."""
    return f"{number} {name_of(number, names)}".strip()


def timer(problem: Problem) -> Callable[[Task, str | None], Decimal]:
    """How long a task takes: weighted over the models, or with a given resource, or at best."""
    shares = {model.name: millionths(model.share) for model in problem.models}

    def time_of(task: Task, resource: str | None) -> Decimal:
        if shares:
            work = sum(shares.get(name, 0) * millionths(time) for name, time in task.times.items())
            return from_millionths(Fraction(work, sum(shares.values())))
        if resource is not None and resource in task.times:
            return task.times[resource]
        return min(task.times.values(), default=task.time or Decimal())

    return time_of
