"""A line's tasks or a balance's stations, field by field, without a step in Python for each.

Protobuf merges all that it reads for one singular message, and so appends to its repeated fields.
A line that is read as if it had a single task, all of whose fields are repeated, gives the columns.
"""

from functools import cache
from typing import Any

from google.protobuf import descriptor_pool, message_factory
from google.protobuf.descriptor_pb2 import FieldDescriptorProto as Field
from google.protobuf.descriptor_pb2 import FileDescriptorProto

from taktline.v1 import problem_pb2 as pb

_SCALAR_FOR: dict[int, Any] = {
    Field.TYPE_MESSAGE: Field.TYPE_BYTES,
    Field.TYPE_ENUM: Field.TYPE_INT32,
}


def task_columns(line: pb.Line) -> Any:
    """A message that has, under the name of each field of a task, all the values that are set.

    They are in the order of the tasks. The entries of a map are left encoded.
    """
    return _merging(pb.Line.DESCRIPTOR, "tasks").FromString(line.SerializeToString()).entries


def station_columns(balance: pb.Balance) -> Any:
    """As `task_columns`, for the stations of a balance."""
    merging = _merging(pb.Balance.DESCRIPTOR, "stations")
    return merging.FromString(balance.SerializeToString()).entries


def used_fields(columns: Any) -> set[str]:
    """The fields that some task or station has set."""
    return {field.name for field, _ in columns.ListFields()}


@cache
def _merging(owner: Any, name: str) -> Any:
    """A message type that reads the list `name` of the type `owner` as columns."""
    listed = owner.fields_by_name[name]
    file = FileDescriptorProto(name="columns.proto", syntax="proto3")
    columns = file.message_type.add(name="Columns")
    for each in listed.message_type.fields:
        kind: Any = _SCALAR_FOR.get(each.type, each.type)
        columns.field.add(name=each.name, number=each.number, type=kind, label=Field.LABEL_REPEATED)
    file.message_type.add(name="Owner").field.add(
        name="entries",
        number=listed.number,
        type=Field.TYPE_MESSAGE,
        type_name=".Columns",
        label=Field.LABEL_OPTIONAL,
    )
    pool = descriptor_pool.DescriptorPool()
    pool.Add(file)
    return message_factory.GetMessageClass(pool.FindMessageTypeByName("Owner"))
