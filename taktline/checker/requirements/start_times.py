"""A scheduled task starts after its predecessors at that station have ended."""

from collections.abc import Iterator

from taktline.balance import Violation
from taktline.balance import ViolationKind as Kind
from taktline.checker.measurement import Measurement
from taktline.quantities import from_millionths


def violations(measured: Measurement) -> Iterator[Violation]:
    line = measured.problem.line
    for number, schedule in enumerate(measured.schedules, 1):
        ends = {each.task: each.end for each in schedule}
        for each in schedule:
            for before in line[each.task].predecessors if each.task in line else ():
                if ends.get(before, 0) > each.start:
                    message = (
                        f"task {each.task} at station {number} starts at "
                        f"{from_millionths(each.start)}, but its predecessor {before} ends at "
                        f"{from_millionths(ends[before])}"
                    )
                    yield Violation(Kind.PRECEDENCE, message, (before, each.task), number)
