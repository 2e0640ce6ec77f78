"""Exact decimal quantities: times, costs and shares.

A quantity is kept as the caller wrote it. Arithmetic is done on whole millionths, so that it is
exact and does not depend on the thread's decimal context.
"""

import operator
from collections.abc import Iterable, Iterator
from decimal import MAX_PREC, ROUND_HALF_UP, Context, Decimal, InvalidOperation
from enum import StrEnum
from fractions import Fraction
from itertools import repeat
from typing import Any, TypeAlias, TypeVar

from taktline.errors import InputError, shortened

Number: TypeAlias = Decimal | int | float | str

DECIMALS = 6
MILLION: int = 10**DECIMALS
LARGEST = Decimal(10**12)

_Choice = TypeVar("_Choice", bound=StrEnum)
_CONTEXT = Context(prec=60, rounding=ROUND_HALF_UP)
_ZERO, _MILLIONTH, _MILLION = Decimal(0), Decimal("0.000001"), Decimal(MILLION)
# A large request converts 300,000 numbers, and looking up a method costs as much as calling it.
_multiply_exactly = Context(prec=MAX_PREC).multiply
_quantize, _divide, _to_whole = _CONTEXT.quantize, _CONTEXT.divide, _CONTEXT.to_integral_value


def quantity(value: Number, what: str, field: str) -> Decimal:
    """Return `value` as a finite, non-negative decimal. A float means its shortest spelling."""
    try:
        number = value if isinstance(value, Decimal) else Decimal(str(value))
    except (InvalidOperation, ValueError):
        raise InputError(f"{what} is not a number", field) from None
    if not number.is_finite():
        raise InputError(f"{what} must be a finite number, not {number}", field)
    if number < _ZERO:
        raise InputError(f"{what} must not be negative, but is {number}", field)
    if number > LARGEST:
        raise InputError(f"{what} is {number:.6g}, above the limit of {LARGEST:,}", field)
    return number


def as_integer(value: Any) -> int | None:
    """An integer of any type, such as NumPy's, as an `int`. None for the rest, and for a bool."""
    try:
        return None if isinstance(value, bool) else operator.index(value)
    except TypeError:
        return None


def choice(kind: type[_Choice], value: str, field: str) -> _Choice:
    """The member of an enum that has this value."""
    try:
        return kind(value)
    except ValueError:
        message = f"{field} must be one of {', '.join(kind)}, not {shortened(repr(value))}"
        raise InputError(message, field) from None


def millionths(value: Decimal) -> int:
    """Round to six decimals, half up, and count the millionths."""
    return int(_to_whole(_multiply_exactly(value, _MILLION)))


def all_millionths(values: Iterable[Decimal]) -> Iterator[int]:
    """As `millionths`, without a Python call for each value."""
    return map(int, map(_to_whole, map(_multiply_exactly, values, repeat(_MILLION))))


def is_rounded(value: Decimal) -> bool:
    """Whether `value` has digits past the sixth decimal."""
    return _quantize(value, _MILLIONTH) != value


def from_millionths(count: int | Fraction) -> Decimal:
    """The decimal nearest to `count` millionths, with no exponent and no trailing zeros."""
    return _divide(round(count), _MILLION)


def all_from_millionths(counts: Iterable[int]) -> tuple[Decimal, ...]:
    """As `from_millionths`, without a Python call for each count."""
    return tuple(map(_divide, counts, repeat(_MILLION)))


def spell(value: Decimal) -> str:
    """A quantity as messages show it."""
    return str(from_millionths(millionths(value)))
