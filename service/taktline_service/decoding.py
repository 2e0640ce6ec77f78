"""From a request's bytes to its message, without letting a few megabytes grow into a gigabyte."""

from functools import cache
from typing import Any

from google.protobuf.message import DecodeError

from taktline.wire.strict import UnknownFieldError, parse_known
from taktline_service.limits import RequestLimits
from taktline_service.statuses import invalid

COUNT_ABOVE_BYTES = 2**20
"""An empty task is two bytes on the wire and some ninety in memory. Up to here, no harm."""

_VARINT, _LENGTH_DELIMITED = 0, 2
_FIXED_SIZES = {1: 8, 5: 4}
_LONGEST_VARINT_BITS = 70
_CONTINUING_BYTES = bytes(range(0x80, 0x100))


def decode(kind: Any, data: bytes, limits: RequestLimits) -> Any:
    """The message. One with a field or value that this version does not know is refused."""
    try:
        if len(data) > COUNT_ABOVE_BYTES:
            _ValueCounter(data, limits).count(kind.DESCRIPTOR, 0, len(data))
        return parse_known(kind, data)
    except (DecodeError, IndexError, KeyError):
        raise invalid(f"the request is not a {kind.DESCRIPTOR.full_name}", "") from None
    except UnknownFieldError as error:
        cause = f"{error}, which this server does not know; it may be older than the client"
        raise invalid(cause, error.field) from None


class _ValueCounter:
    """Counts the values of an encoded message, and stops at the first one too many."""

    def __init__(self, data: bytes, limits: RequestLimits) -> None:
        self._data = data
        self._limits = limits
        self._values = self._tasks = 0

    def count(self, descriptor: Any, at: int, end: int) -> None:
        nested, packed = _layout(descriptor)
        limits = self._limits
        while at < end:
            self._add(1)
            tag, at = self._varint(at)
            if tag & 7 == _VARINT:
                _, at = self._varint(at)
            elif tag & 7 == _LENGTH_DELIMITED:
                size, at = self._varint(at)
                if inner := nested.get(tag >> 3):
                    self._tasks += inner.name == "Task"
                    what = "the number of tasks, at the least,"
                    limits.check("max_tasks", self._tasks, what, "problem.line.tasks")
                    self.count(inner, at, min(end, at + size))
                elif tag >> 3 in packed:
                    self._add(len(self._data[at : at + size].translate(None, _CONTINUING_BYTES)))
                at += size
            else:
                at += _FIXED_SIZES[tag & 7]

    def _add(self, values: int) -> None:
        self._values += values
        if self._values > self._limits.max_values:
            what = "the number of values, at the least,"
            self._limits.check("max_values", self._values, what, "")

    def _varint(self, at: int) -> tuple[int, int]:
        value = shift = 0
        while (byte := self._data[at]) & 0x80:
            value, shift, at = value | (byte & 0x7F) << shift, shift + 7, at + 1
            if shift >= _LONGEST_VARINT_BITS:
                raise DecodeError
        return value | byte << shift, at + 1


@cache
def _layout(descriptor: Any) -> tuple[dict[int, Any], set[int]]:
    """By number, a message's fields that are messages, and those that are packed integers."""
    nested = {field.number: field.message_type for field in descriptor.fields if field.message_type}
    return nested, {field.number for field in descriptor.fields if field.is_packed}
