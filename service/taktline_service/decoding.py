"""From a request's bytes to its message, without letting a few megabytes grow into a gigabyte."""

import re
from functools import cache
from typing import Any

from google.protobuf.message import DecodeError

from taktline.v1.problem_pb2 import Task
from taktline.wire.strict import UnknownFieldError, parse_known
from taktline_service.limits import RequestLimits
from taktline_service.statuses import invalid

COUNT_ABOVE_BYTES = 2**20
"""An empty task is two bytes on the wire and some ninety in memory. Up to here, no harm."""

_VARINT, _LENGTH_DELIMITED = 0, 2
_FIXED_SIZES = {1: 8, 5: 4}
_LONGEST_VARINT_BITS = 70
_CONTINUING_BYTES = bytes(range(0x80, 0x100))
_MAP_ENTRY_VALUES = 3
_VALUES_PER_CHECK = 1000
_PARSED_TO_COUNT = range(64, 2**16)
"""A task of so many bytes is counted sooner by parsing it, and cannot take much memory."""
_DEEPEST_LIST = 3
_JSON_STRING = re.compile(rb'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.DOTALL)
_JSON_LISTS = {
    "tasks": ("max_tasks", "tasks"),
    "stations": ("max_stations", "stations"),
    **dict.fromkeys(("equipment", "models"), ("max_variants", "names in the list")),
    **dict.fromkeys(("together", "apart"), ("max_arcs", "groups")),
}
"""The limit on each list of messages."""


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


def check_json_text(text: bytes, limits: RequestLimits) -> None:
    """Refuse JSON with too many values, before it is parsed."""
    if len(text) > COUNT_ABOVE_BYTES and _json_marks(text) > limits.max_values:
        values = _json_marks(_JSON_STRING.sub(b"", text))
        limits.check("max_values", values, "the number of values", "")


def check_json_lists(value: dict[str, Any], limits: RequestLimits, path: str = "") -> None:
    """Refuse parsed JSON with too long a list, before the slow conversion to a message."""
    for name, inner in value.items() if path.count(".") < _DEEPEST_LIST else ():
        if isinstance(inner, dict):
            check_json_lists(inner, limits, f"{path}{name}.")
        elif isinstance(inner, list) and name in _JSON_LISTS:
            limit, what = _JSON_LISTS[name]
            limits.check(limit, len(inner), f"the number of {what}", path + name)


def _json_marks(text: bytes) -> int:
    """Each value comes after one of these."""
    return sum(map(text.count, b",[{"))


class _ValueCounter:
    """Counts the values of an encoded message, and stops at the first one too many."""

    def __init__(self, data: bytes, limits: RequestLimits) -> None:
        self._data = data
        self._limits = limits
        self._values = self._tasks = 0

    def count(self, descriptor: Any, at: int, end: int) -> None:
        nested, flat, packed = _layout(descriptor)
        data, limits, values = self._data, self._limits, 0
        while at < end:
            values += 1
            if values > _VALUES_PER_CHECK:
                self._add(values)
                values = 0
            tag, at = (data[at], at + 1) if data[at] < 0x80 else self._varint(at)
            if tag & 7 == _VARINT:
                _, at = self._varint(at)
            elif tag & 7 == _LENGTH_DELIMITED:
                size, at = (data[at], at + 1) if data[at] < 0x80 else self._varint(at)
                if tag >> 3 in flat:
                    values += _MAP_ENTRY_VALUES - 1
                elif inner := nested.get(tag >> 3):
                    if inner.name == "Task":
                        self._tasks += 1
                        what = "the number of tasks, at the least,"
                        limits.check("max_tasks", self._tasks, what, "problem.line.tasks")
                    if size in _PARSED_TO_COUNT and inner.name == "Task":
                        values += _values_of(Task.FromString(data[at : at + size]))
                    elif size:
                        self.count(inner, at, min(end, at + size))
                elif tag >> 3 in packed:
                    values += len(data[at : at + size].translate(None, _CONTINUING_BYTES))
                at += size
            else:
                at += _FIXED_SIZES[tag & 7]
        self._add(values)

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


def _values_of(task: Task) -> int:
    named = _MAP_ENTRY_VALUES * (len(task.times) + len(task.amounts))
    single = sum(not field.is_repeated for field, _ in task.ListFields())
    return named + len(task.predecessors) + single


@cache
def _layout(descriptor: Any) -> tuple[dict[int, Any], set[int], set[int]]:
    """By number, a message's fields that are messages, maps of scalars, and packed integers."""
    nested = {field.number: field.message_type for field in descriptor.fields if field.message_type}
    flat = {
        number
        for number, kind in nested.items()
        if kind.GetOptions().map_entry and not kind.fields_by_name["value"].message_type
    }
    return nested, flat, {field.number for field in descriptor.fields if field.is_packed}
