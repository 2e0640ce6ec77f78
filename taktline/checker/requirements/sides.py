"""On a two-sided line, a task that has a side is done by that side's operator."""

from collections.abc import Iterator

from taktline.balance import Violation
from taktline.balance import ViolationKind as Kind
from taktline.checker.measurement import Measurement
from taktline.line import Side
from taktline.problem import Layout

_OPERATORS = {Side.LEFT: 1, Side.RIGHT: 2}


def violations(measured: Measurement) -> Iterator[Violation]:
    line = measured.problem.line
    if measured.problem.layout is not Layout.TWO_SIDED:
        return
    for number, schedule in enumerate(measured.schedules, 1):
        for each in schedule:
            side = line[each.task].side if each.task in line else Side.EITHER
            if _OPERATORS.get(side, each.operator) != each.operator:
                message = f"task {each.task} at station {number} must be done from the {side}"
                yield Violation(Kind.SIDE, message, (each.task,), number)
