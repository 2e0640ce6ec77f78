"""Only a U-line has tasks on a return side."""

from collections.abc import Iterator

from taktline.balance import Violation
from taktline.balance import ViolationKind as Kind
from taktline.checker.measurement import Measurement
from taktline.problem import Layout


def violations(measured: Measurement) -> Iterator[Violation]:
    problem, balance = measured.problem, measured.balance
    for number, station in enumerate(balance.stations, 1):
        if station.back_tasks and problem.layout is not Layout.U:
            message = f"station {number} has a return side, but the line is {problem.layout}"
            yield Violation(Kind.LAYOUT, message, station.back_tasks, number)
