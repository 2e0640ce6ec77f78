"""Each station's work ends within the cycle time, or within k of them with k operators."""

from collections.abc import Iterator

from taktline.balance import Violation
from taktline.balance import ViolationKind as Kind
from taktline.checker.measurement import Measurement
from taktline.checker.overloads import overloads
from taktline.quantities import from_millionths


def violations(measured: Measurement) -> Iterator[Violation]:
    cycle = measured.cycle_time
    if not measured.problem.scheduled:
        kind = Kind.CYCLE_TIME
        yield from overloads(measured.loads, cycle, measured.cycles, kind, "the cycle time")
    for number, schedule in enumerate(measured.schedules, 1):
        for late in (each for each in schedule if each.end > cycle):
            message = (
                f"task {late.task} at station {number} ends at {from_millionths(late.end)}, "
                f"after the cycle time of {from_millionths(cycle)}"
            )
            yield Violation(Kind.CYCLE_TIME, message, (late.task,), number)
