"""The violations of a limit on a sum over each station's tasks."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from taktline.balance import Violation
from taktline.balance import ViolationKind as Kind
from taktline.quantities import from_millionths


def overloads(
    sums: Sequence[int | Fraction],
    limit: int | Fraction,
    multiples: Sequence[int],
    kind: Kind,
    limit_name: str,
    sum_name: str = "a load",
) -> Iterator[Violation]:
    """One violation for each station whose sum is above its multiple of `limit`."""
    if max(sums, default=0) <= limit:  # no multiple is below 1
        return
    for number, (total, multiple) in enumerate(zip(sums, multiples, strict=True), 1):
        if total > limit * multiple:
            times = f"{multiple} times " if multiple > 1 else ""
            message = (
                f"station {number} has {sum_name} of {from_millionths(math.ceil(total))}, "
                f"above {times}{limit_name} of {from_millionths(limit)}"
            )
            yield Violation(kind, message, (), number)
