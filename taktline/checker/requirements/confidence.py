"""Each station's load keeps to its time with the safety margin added."""

from collections.abc import Iterator

from taktline.balance import Violation
from taktline.balance import ViolationKind as Kind
from taktline.checker.measurement import Measurement
from taktline.checker.overloads import overloads


def violations(measured: Measurement) -> Iterator[Violation]:
    cycle, cycles = measured.cycle_time, measured.cycles
    if measured.with_margins:
        # A load that is too long without its margin breaks the cycle time, and is reported there.
        totals = [
            total if load <= k * cycle else 0
            for total, load, k in zip(measured.with_margins, measured.loads, cycles, strict=True)
        ]
        what = "a load with its safety margin"
        yield from overloads(totals, cycle, cycles, Kind.CONFIDENCE, "the cycle time", what)
