"""No task is done before one of its predecessors."""

from collections.abc import Iterator

from taktline.balance import Violation
from taktline.balance import ViolationKind as Kind
from taktline.checker.measurement import Measurement


def violations(measured: Measurement) -> Iterator[Violation]:
    problem, places = measured.problem, measured.places
    for task in problem.line.tasks:
        if (here := places.get(task.id)) is None:
            continue
        for before in task.predecessors:
            if (there := places.get(before, here)).stage > here.stage:
                message = (
                    f"task {task.id} at station {here.station} comes before its "
                    f"predecessor {before} at station {there.station}"
                )
                yield Violation(Kind.PRECEDENCE, message, (before, task.id), here.station)
