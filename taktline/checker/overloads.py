"""The violations of a limit on each station's load."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from taktline.balance import Violation
from taktline.balance import ViolationKind as Kind
from taktline.quantities import from_millionths


def overloads(
    loads: Sequence[int | Fraction], limit: int | Fraction, kind: Kind, what: str
) -> Iterator[Violation]:
    """One violation for each load above `limit`, which `what` names."""
    for number, load in enumerate(loads, 1):
        if load > limit:
            message = (
                f"station {number} has a load of {from_millionths(math.ceil(load))}, "
                f"above {what} of {from_millionths(limit)}"
            )
            yield Violation(kind, message, (), number)
