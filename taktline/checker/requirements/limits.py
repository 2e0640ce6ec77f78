"""A station's amounts keep to each limit, however many operators it has."""

from collections.abc import Iterator

from taktline.balance import Violation
from taktline.balance import ViolationKind as Kind
from taktline.checker.measurement import Measurement
from taktline.checker.overloads import overloads
from taktline.quantities import millionths


def violations(measured: Measurement) -> Iterator[Violation]:
    for name, limit in measured.problem.limits.items():
        amounts = measured.amounts[name]
        once = [1] * len(amounts)
        yield from overloads(amounts, millionths(limit), once, Kind.LIMIT, "the limit", name)
