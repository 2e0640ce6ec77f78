"""No two tasks of an `apart` group share a station."""

from collections.abc import Iterator

from taktline.balance import Violation
from taktline.balance import ViolationKind as Kind
from taktline.checker.measurement import Measurement


def violations(measured: Measurement) -> Iterator[Violation]:
    problem = measured.problem
    for group in problem.rules.apart:
        if len(set(map(measured.station_of.get, group))) == len(group):
            continue
        for number, tasks in measured.by_station(group).items():
            if len(tasks) > 1:
                message = f"tasks {', '.join(tasks)} must be apart, but share station {number}"
                yield Violation(Kind.APART, message, tuple(tasks), number)
