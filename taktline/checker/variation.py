"""Loads that vary: task times are independent and normal. All numbers are in millionths."""

import math
from fractions import Fraction

from taktline.quantities import MILLION


def time_with_margin(load: int | Fraction, variance: int, safety_factor: int) -> int:
    """The least whole time T with T >= load + z * sqrt(variance), exactly.

    With load = p / q and z = Z / 10^6 this is (q T - p) 10^6 >= sqrt(q^2 Z^2 variance). The left
    side is whole, so the right may be rounded up, which an integer root does without error.
    """
    p, q = load.numerator, load.denominator
    square = (q * safety_factor) ** 2 * variance
    root = math.isqrt(square - 1) + 1 if square else 0
    return -(-(root + p * MILLION) // (q * MILLION))


def overrun_chance(load: int | Fraction, variance: int, available: int | Fraction) -> float:
    """The chance that a load with this mean and variance takes longer than `available`."""
    if not variance:
        return float(load > available)
    return math.erfc(float(available - load) / math.sqrt(2 * variance)) / 2
