"""Each task of the line is at exactly one station, and no other task is at any."""

from collections.abc import Iterator

from taktline.balance import Violation
from taktline.balance import ViolationKind as Kind
from taktline.checker.measurement import Measurement


def violations(measured: Measurement) -> Iterator[Violation]:
    problem, places = measured.problem, measured.places
    for task, number in measured.surplus:
        if task in places:
            message = (
                f"task {task} is at station {places[task].station} and again at station {number}"
            )
            yield Violation(Kind.REPEATED_TASK, message, (task,), number)
        else:
            message = f"station {number} has {task}, which is not a task of the line"
            yield Violation(Kind.UNKNOWN_TASK, message, (task,), number)
    if len(places) < len(problem.line):
        for missing in (each.id for each in problem.line if each.id not in places):
            yield Violation(Kind.MISSING_TASK, f"task {missing} has no station", (missing,))
