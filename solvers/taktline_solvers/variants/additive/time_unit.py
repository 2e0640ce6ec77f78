"""The unit in which an instance counts time: the coarsest in which every comparison is exact."""

import math
from fractions import Fraction

_LEAST_VARYING_CYCLE = 8192
"""In units. Effective times are rounded down to whole units in the bounds."""


def time_unit(grain: Fraction, cycle_time: int | None, parallel: int, varies: bool) -> Fraction:
    """In millionths, like the arguments.

    Args:
        grain: The greatest common divisor of the task times, which is 0 if they all are.
        cycle_time: None if it is to be minimised.
        parallel: The most operators at a station, or 0.
        varies: Whether loads have a safety margin, which may be any real number.
    """
    if cycle_time is None:
        rounded = common_unit(grain, Fraction(1))
        return rounded if varies else max(rounded, grain / math.lcm(*range(1, parallel + 1)))
    if varies or not 0 < grain <= cycle_time:
        unit = common_unit(grain, Fraction(cycle_time))
        while varies and cycle_time < _LEAST_VARYING_CYCLE * unit:
            unit /= 2
        return unit
    # The longest cycle time that some station fills exactly lets every station hold as much.
    filled = max(Fraction(k * cycle_time // grain, k) for k in range(1, max(1, parallel) + 1))
    return grain / filled.denominator


def common_unit(one: Fraction, other: Fraction) -> Fraction:
    """The greatest number of which both are whole multiples."""
    denominator = one.denominator * other.denominator
    return Fraction(math.gcd(int(one * denominator), int(other * denominator)), denominator)
