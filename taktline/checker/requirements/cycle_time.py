"""No station's load is above the cycle time."""

from collections.abc import Iterator

from taktline.balance import Violation
from taktline.balance import ViolationKind as Kind
from taktline.checker.measurement import Measurement
from taktline.checker.overloads import overloads


def violations(measured: Measurement) -> Iterator[Violation]:
    return overloads(measured.loads, measured.cycle_time, Kind.CYCLE_TIME, "the cycle time")
