"""Parses a request only if this release knows all of its fields and enum values."""

from collections.abc import Iterator, MutableSequence
from functools import cache
from operator import attrgetter
from typing import Any

from google.protobuf.unknown_fields import UnknownFieldSet

from taktline.errors import InputError


class UnknownFieldError(InputError):
    """A message has a field or an enum value that a later release added."""


def parse_known(kind: Any, data: bytes) -> Any:
    """The message. Protobuf alone would accept unknown fields and values without a word."""
    message = kind.FromString(data)
    size = message.ByteSize()
    message.DiscardUnknownFields()
    if message.ByteSize() != size:
        path, number = next(_unknown_fields(kind.FromString(data), ""), ("", 0))
        raise UnknownFieldError(f"{path or 'the request'} has the field number {number}", path)
    for path, number in _unknown_values(message, ""):
        raise UnknownFieldError(f"{path} has the unknown value {number}", path)
    return message


@cache
def fields_within(descriptor: Any) -> frozenset[Any]:
    """The fields of a message type, at any depth. No request type contains itself."""
    inner = (fields_within(each.message_type) for each in descriptor.fields if each.message_type)
    return frozenset(descriptor.fields).union(*inner)


@cache
def _holds_enum(field: Any) -> bool:
    inner = fields_within(field.message_type) if field.message_type else ()
    return any(each.enum_type for each in (field, *inner))


def _entries(field: Any, value: Any, path: str) -> Iterator[tuple[Any, Any, str]]:
    """Each single value of a field, with the field that describes it and its path."""
    path = f"{path}.{field.name}".lstrip(".")
    if field.message_type and field.message_type.GetOptions().map_entry:
        described = field.message_type.fields_by_name["value"]
        yield from ((described, each, path) for each in value.values())
    elif isinstance(value, MutableSequence):  # `is_repeated` came with protobuf 6
        yield from ((field, each, f"{path}[{index}]") for index, each in enumerate(value))
    else:
        yield field, value, path


def _unknown_fields(message: Any, path: str) -> Iterator[tuple[str, int]]:
    unknown: Any = UnknownFieldSet(message)
    yield from ((path, each.field_number) for each in unknown)
    for field, value in message.ListFields():
        for described, entry, at in _entries(field, value, path) if field.message_type else ():
            if described.message_type:
                yield from _unknown_fields(entry, at)


def _is_plainly_known(field: Any, value: Any) -> bool:
    """A quick look at a list of messages, such as the tasks, whose enums are single fields."""
    if not (field.message_type and isinstance(value, MutableSequence)):
        return False
    return all(
        inner.enum_type
        and isinstance(inner.default_value, int)
        and set(map(attrgetter(inner.name), value)) <= set(inner.enum_type.values_by_number)
        for inner in filter(_holds_enum, field.message_type.fields)
    )


def _unknown_values(message: Any, path: str) -> Iterator[tuple[str, int]]:
    for field, value in message.ListFields():
        if not _holds_enum(field) or _is_plainly_known(field, value):
            continue
        for described, entry, at in _entries(field, value, path):
            if described.message_type:
                yield from _unknown_values(entry, at)
            elif entry not in described.enum_type.values_by_number:
                yield at, entry
