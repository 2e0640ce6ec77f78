"""Exact decimal quantities: times, costs and shares.

A quantity is kept as the caller wrote it. Arithmetic is done on whole millionths, so that it is
exact and does not depend on the thread's decimal context.
"""

from decimal import ROUND_HALF_UP, Context, Decimal, InvalidOperation
from fractions import Fraction
from typing import TypeAlias

from taktline.errors import InputError

Number: TypeAlias = Decimal | int | float | str

DECIMALS = 6
MILLION: int = 10**DECIMALS
LARGEST = Decimal(10**12)

_CONTEXT = Context(prec=60, rounding=ROUND_HALF_UP)
_MILLIONTH = Decimal("0.000001")


def quantity(value: Number, what: str, field: str) -> Decimal:
    """Return `value` as a finite, non-negative decimal. A float means its shortest spelling."""
    try:
        number = value if isinstance(value, Decimal) else Decimal(str(value))
    except (InvalidOperation, ValueError):
        raise InputError(f"{what} is not a number", field) from None
    if not number.is_finite():
        raise InputError(f"{what} must be a finite number, not {number}", field)
    if number < 0:
        raise InputError(f"{what} must not be negative, but is {number}", field)
    if number > LARGEST:
        raise InputError(f"{what} is {number:.6g}, above the limit of {LARGEST:,}", field)
    return number


def millionths(value: Decimal) -> int:
    """Round to six decimals, half up, and count the millionths."""
    return int(_CONTEXT.scaleb(_CONTEXT.quantize(value, _MILLIONTH), DECIMALS))


def is_rounded(value: Decimal) -> bool:
    """Whether `value` has digits past the sixth decimal."""
    return _CONTEXT.quantize(value, _MILLIONTH) != value


def from_millionths(count: int | Fraction) -> Decimal:
    """The decimal nearest to `count` millionths, with no exponent and no trailing zeros."""
    whole, rest = divmod(round(count), MILLION)
    return Decimal(f"{whole}.{rest:06d}".rstrip("0")) if rest else Decimal(whole)


def spell(value: Decimal) -> str:
    """A quantity as messages show it."""
    return str(from_millionths(millionths(value)))
