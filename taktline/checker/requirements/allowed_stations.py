"""A task with allowed stations is at one of them."""

from collections.abc import Iterator

from taktline.balance import Violation
from taktline.balance import ViolationKind as Kind
from taktline.checker.measurement import Measurement


def violations(measured: Measurement) -> Iterator[Violation]:
    problem, places = measured.problem, measured.places
    for task, allowed in problem.rules.allowed_stations.items():
        if task in places and (number := places[task].station) not in allowed:
            message = f"task {task} is not allowed at station {number}"
            yield Violation(Kind.ALLOWED_STATIONS, message, (task,), number)
