"""Requests of every kind with a few fields set to anything, led by the contract's descriptors."""

import math

from google.protobuf.descriptor import FieldDescriptor as Field
from hypothesis import assume
from hypothesis import strategies as st

from taktline import InputError
from taktline.v1.service_pb2 import SubmitJobRequest
from taktline.wire.requests import problem_to_proto
from tests.random_problems import KINDS, random_problem

_EDGES = [0, -0.0, -1, 0.1, 4e-7, 5e-324, 1e12, 1e12 + 1, 1e308, math.inf, -math.inf, math.nan]
_SCALARS = {
    Field.TYPE_DOUBLE: st.sampled_from(_EDGES) | st.floats(0, 100) | st.floats(),
    Field.TYPE_INT32: st.integers(-1, 8) | st.sampled_from([10_000, 2**31 - 1, -(2**31)]),
    Field.TYPE_INT64: st.integers(-(2**63), 2**63 - 1),
    Field.TYPE_ENUM: st.integers(-1, 7),
    Field.TYPE_BOOL: st.booleans(),
}


@st.composite
def damaged_requests(draw):
    problem = random_problem(draw(st.sampled_from(KINDS)), draw(st.integers(0, 99)))
    try:
        request = SubmitJobRequest(problem=problem_to_proto(problem))
    except InputError:
        assume(False)
    words = [task.id for task in problem.line] + ["", " ", "A", "X", "beam", "\0", "x" * 200]
    scalars = {**_SCALARS, Field.TYPE_STRING: st.sampled_from(words) | st.text(max_size=5)}
    for _ in range(draw(st.integers(1, 3))):
        part = draw(st.sampled_from([request.problem, request.problem.line, request.options]))
        _damage(draw, part, scalars)
    return request


def _damage(draw, message, scalars):
    field = draw(st.sampled_from(list(message.DESCRIPTOR.fields)))
    value, inner = getattr(message, field.name), field.message_type
    if draw(st.integers(0, 7)) == 7:
        message.ClearField(field.name)
    elif inner and inner.GetOptions().map_entry:
        key, kind = draw(scalars[Field.TYPE_STRING]), inner.fields_by_name["value"]
        if kind.message_type:
            _damage(draw, value[key], scalars)
        else:
            value[key] = draw(scalars[kind.type])
    elif inner and field.is_repeated:
        place = draw(st.integers(0, len(value)))
        _damage(draw, value[place] if place < len(value) else value.add(), scalars)
    elif inner:
        _damage(draw, value, scalars)
    elif field.is_repeated:
        value.append(draw(scalars[field.type]))
    else:
        setattr(message, field.name, draw(scalars[field.type]))
