"""No task is done before one of its predecessors."""

from collections.abc import Iterator

from taktline.balance import Violation
from taktline.balance import ViolationKind as Kind
from taktline.checker.measurement import Measurement


def violations(measured: Measurement) -> Iterator[Violation]:
    problem, places = measured.problem, measured.places
    for task in problem.line.tasks:
        here = places.get(task.id)
        for before in task.predecessors:
            there = places.get(before)
            if here and there and there.stage > here.stage:
                message = (
                    f"task {task.id} at station {here.station} comes before its "
                    f"predecessor {before} at station {there.station}"
                )
                yield Violation(Kind.PRECEDENCE, message, (before, task.id), here.station)
