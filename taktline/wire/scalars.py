"""Decimals as doubles, and the library's enums as the contract's."""

from collections.abc import Sequence
from decimal import Decimal
from enum import StrEnum
from itertools import repeat
from operator import eq, mul, truediv
from typing import Any, Generic, TypeVar

from taktline.errors import InputError
from taktline.quantities import DECIMALS, MILLION, all_from_millionths, millionths

_Member = TypeVar("_Member", bound=StrEnum)
_LARGEST_EXACT_INTEGER = 2.0**53
_DIGITS_OF_A_DOUBLE = 15
"""A decimal with no more digits than this is the shortest that spells its nearest double."""
_SHORT_BELOW = 10.0 ** (_DIGITS_OF_A_DOUBLE - DECIMALS)
_MILLION = float(MILLION)


def decimal_of(number: float) -> Decimal:
    """The shortest decimal that spells the double."""
    if number.is_integer() and abs(number) < _LARGEST_EXACT_INTEGER:
        return Decimal(int(number))
    return Decimal(repr(number))


def decimals_of(numbers: Sequence[float]) -> tuple[Decimal, ...]:
    """As `decimal_of` for each, but a third quicker if none has more than six decimals."""
    if sum(map(abs, numbers)) < _SHORT_BELOW:  # which also rules out infinity and NaN
        counts = list(map(float.__round__, map(mul, numbers, repeat(_MILLION))))
        if all(map(eq, numbers, map(truediv, counts, repeat(_MILLION)))):
            return all_from_millionths(counts)
    return tuple(map(decimal_of, numbers))


def optional_decimal(message: Any, field: str) -> Decimal | None:
    """The value of an optional double."""
    return decimal_of(getattr(message, field)) if message.HasField(field) else None


def optional(message: Any, field: str) -> Any:
    """The value of an optional field, or None."""
    return getattr(message, field) if message.HasField(field) else None


def nearest(value: Decimal | None) -> float | None:
    """The double for a figure of a result."""
    return None if value is None else float(value)


def exactly(value: Decimal, field: str) -> float:
    """The double for a caller's quantity. One that would arrive as another number is refused."""
    text = str(value)
    number = float(text)
    if len(text) <= _DIGITS_OF_A_DOUBLE:
        return number
    arriving = decimal_of(number)
    if arriving != value and millionths(arriving) != millionths(value):
        raise InputError(
            f"{value} cannot be sent exactly: the service takes 15 significant digits", field
        )
    return number


class EnumCodec(Generic[_Member]):
    """Pairs an enum of the library with the contract's, by name. None is the unspecified value."""

    def __init__(self, members: type[_Member], wire: Any, prefix: str) -> None:
        self._numbers: dict[_Member | None, Any] = {None: 0}
        self._numbers |= {member: wire.Value(f"{prefix}_{member.name}") for member in members}
        self._members = {number: member for member, number in self._numbers.items()}

    def write(self, member: _Member | None) -> Any:
        """The contract's number."""
        return self._numbers[member]

    def read(self, number: int, field: str) -> _Member | None:
        """The library's member. A number that this version does not know is refused."""
        if number not in self._members:
            raise InputError(f"{field} has the unknown value {number}", field)
        return self._members[number]

    def read_or(self, number: int, fallback: _Member) -> _Member:
        """The library's member, or `fallback` for a number that a later server has added."""
        return self._members.get(number) or fallback

    def read_known(self, number: int) -> _Member | None:
        """The library's member, or None for a number that a later server has added."""
        return self._members.get(number)
