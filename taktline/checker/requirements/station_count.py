"""The number of stations is within the problem's range."""

from collections.abc import Iterator

from taktline.balance import Violation
from taktline.balance import ViolationKind as Kind
from taktline.checker.measurement import Measurement


def violations(measured: Measurement) -> Iterator[Violation]:
    problem, balance = measured.problem, measured.balance
    count = len(balance.stations)
    if problem.stations is not None and count > problem.stations:
        message = f"there are {count} stations, but at most {problem.stations} are allowed"
        yield Violation(Kind.STATIONS, message)
    if problem.min_stations is not None and count < problem.min_stations:
        message = f"there are {count} stations, but at least {problem.min_stations} are asked"
        yield Violation(Kind.STATIONS, message)
