"""Whatever a message holds, it becomes a sound model or an error that names its field."""

import math
import re

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from taktline import InputError
from taktline.v1 import problem_pb2
from taktline.wire import requests
from tests.mutations import damaged_requests

fuzz = settings(
    max_examples=400, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck)
)


def assert_is_path(field, descriptor):
    for name in re.sub(r"\[\d+\]", "", field).split("."):
        descriptor = descriptor.fields_by_name[name].message_type


@fuzz
@given(damaged_requests())
def test_problems(request):
    try:
        problem = requests.problem_from_proto(request.problem)
    except InputError as error:
        field = error.field
    else:
        times = [time for task in problem.line for time in (task.time or 0, *task.times.values())]
        assert all(0 <= time <= 10**12 for time in times)
        assert len(problem.line.in_order()) == len(request.problem.line.tasks)
        assert requests.problem_from_proto(requests.problem_to_proto(problem)) == problem
        return
    assert_is_path(field, problem_pb2.Problem.DESCRIPTOR)


@fuzz
@given(
    st.builds(
        problem_pb2.Options,
        deadline=st.none() | st.floats(),
        search_time=st.none() | st.floats(),
        gap=st.floats(0, 1) | st.floats(),
        lanes=st.none() | st.integers(-(2**31), 2**31 - 1),
        seed=st.integers(-1, 2**63 - 1),
        priority=st.integers(-1, 10),
    )
)
def test_options(message):
    try:
        options = requests.options_from_proto(message)
    except InputError as error:
        field = error.field
    else:
        assert 0 < options.deadline < math.inf
        assert requests.options_from_proto(requests.options_to_proto(options)) == options
        return
    assert_is_path(field, problem_pb2.Options.DESCRIPTOR)
