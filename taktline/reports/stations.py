"""A balance joined with its line: each station's tasks, with the times that they take there."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from taktline.balance import Balance, Evaluation
from taktline.line import Task
from taktline.problem import Problem
from taktline.quantities import from_millionths, millionths


@dataclass(frozen=True)
class Placed:
    """A task at its station."""

    task: Task
    time: Decimal
    back: bool = False
    moved: bool = False

    @property
    def label(self) -> str:
        """The id, and the name if there is one."""
        return f"{self.task.id} {self.task.name}".strip()


@dataclass(frozen=True)
class Loaded:
    """A station with its work."""

    number: int
    tasks: tuple[Placed, ...]
    load: Decimal
    equipment: str | None = None


def loaded_stations(problem: Problem, balance: Balance, evaluation: Evaluation) -> list[Loaded]:
    """The stations of a balance, without any task that the line does not have."""
    line, time_of = problem.line, timer(problem)
    moved = {move.task for move in evaluation.moves}
    return [
        Loaded(
            number,
            tuple(
                Placed(line[task], time_of(line[task], station.equipment), back, task in moved)
                for back, side in ((False, station.tasks), (True, station.back_tasks))
                for task in side
                if task in line
            ),
            load,
            station.equipment,
        )
        for number, (station, load) in enumerate(
            zip(balance.stations, evaluation.loads, strict=True), 1
        )
    ]


def todays_stations(problem: Problem, evaluation: Evaluation) -> list[Loaded]:
    """Today's line, with the tasks that are to move marked."""
    time_of, moved = timer(problem), {move.task for move in evaluation.moves}
    placed: list[list[Placed]] = [[] for _ in range(max(problem.current.values()))]
    for task in problem.line.in_order():
        if number := problem.current.get(task.id):
            placed[number - 1].append(Placed(task, time_of(task, None), moved=task.id in moved))
    return [
        Loaded(number, tuple(tasks), sum((each.time for each in tasks), Decimal()))
        for number, tasks in enumerate(placed, 1)
    ]


def timer(problem: Problem) -> Callable[[Task, str | None], Decimal]:
    """How long a task takes: weighted over the models, or on given equipment, or at its fastest."""
    shares = {model.name: millionths(model.share) for model in problem.models}

    def time_of(task: Task, equipment: str | None) -> Decimal:
        if shares:
            work = sum(shares.get(name, 0) * millionths(time) for name, time in task.times.items())
            return from_millionths(Fraction(work, sum(shares.values())))
        if equipment is not None and equipment in task.times:
            return task.times[equipment]
        return min(task.times.values(), default=task.time or Decimal())

    return time_of
