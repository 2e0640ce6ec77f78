"""All tasks of a `together` group share a station."""

from collections.abc import Iterator

from taktline.balance import Violation
from taktline.balance import ViolationKind as Kind
from taktline.checker.measurement import Measurement


def violations(measured: Measurement) -> Iterator[Violation]:
    problem = measured.problem
    for group in problem.rules.together:
        if len(measured.by_station(group)) > 1:
            message = f"tasks {', '.join(group)} must share a station, but do not"
            yield Violation(Kind.TOGETHER, message, group)
