"""The tasks of a line's message, field by field, without a step in Python for each task.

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
    return _merging_line().FromString(line.SerializeToString()).tasks


@cache
def _merging_line() -> Any:
    file = FileDescriptorProto(name="columns.proto", syntax="proto3")
    columns = file.message_type.add(name="Columns")
    for each in pb.Task.DESCRIPTOR.fields:
        kind: Any = _SCALAR_FOR.get(each.type, each.type)
        columns.field.add(name=each.name, number=each.number, type=kind, label=Field.LABEL_REPEATED)
    file.message_type.add(name="Line").field.add(
        name="tasks",
        number=pb.Line.TASKS_FIELD_NUMBER,
        type=Field.TYPE_MESSAGE,
        type_name=".Columns",
        label=Field.LABEL_OPTIONAL,
    )
    pool = descriptor_pool.DescriptorPool()
    pool.Add(file)
    return message_factory.GetMessageClass(pool.FindMessageTypeByName("Line"))
