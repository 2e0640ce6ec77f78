"""Each limit is exact, can be set, and is named by its refusal."""

import dataclasses
import sys

import grpc
import psutil
import pytest

from benchmarks.cluster import Cluster
from taktline import Client, InputError, Line, Options, Problem, Task
from taktline.client.channel import open_channel
from taktline.v1 import problem_pb2 as model
from taktline.v1 import service_pb2 as pb
from taktline_cli.flags.service import LimitFlags
from taktline_service.limits import RequestLimits
from tests.stacks import refusal, request_for, stub_for

SMALL = {
    "tasks": 6,
    "arcs": 4,
    "stations": 7,
    "variants": 2,
    "id-length": 32,
    "name-length": 40,
    "time": 500,
    "deadline": 600,
    "lanes": 3,
}


def chain(tasks, arcs=0, **fields):
    line = [Task(str(n), 1, [str(n - 1)] * (0 < n <= arcs)) for n in range(tasks)]
    return Problem(line, **fields or {"cycle_time": 10})


def with_equipment(count):
    request = request_for(Problem([Task("a", times={"0": 1})], cycle_time=1))
    request.problem.equipment.extend(model.Equipment(name=str(n), cost=1) for n in range(count))
    return request


def named(count):
    return {str(number): 1 for number in range(count)}


def one_task(*fields, **more):
    return request_for(Problem([Task(*fields, **more)], stations=1))


REQUESTS = [
    ("tasks", "problem.line.tasks", lambda n: request_for(chain(n))),
    ("arcs", "problem.line.tasks", lambda n: request_for(chain(6, n))),
    ("stations", "problem.stations", lambda n: request_for(chain(2, stations=n))),
    ("variants", "problem.equipment", with_equipment),
    ("id-length", "problem.line.tasks[0].id", lambda n: one_task("é" * n, 1)),
    ("id-length", "request_id", lambda n: request_for(chain(1), request_id="r" * n)),
    (
        "id-length",
        "problem.line.unit",
        lambda n: request_for(Problem(Line([Task("a", 1)], unit="s" * n), stations=1)),
    ),
    ("name-length", "problem.line.tasks[0].name", lambda n: one_task("a", 1, name="n" * n)),
    ("time", "problem.line.tasks[0].time", lambda n: one_task("a", n)),
    ("time", "problem.cycle_time", lambda n: request_for(chain(1, cycle_time=n))),
    ("variants", "problem.line.tasks[0].amounts", lambda n: one_task("a", 1, amounts=named(n))),
    ("id-length", "problem.line.tasks[0].machine", lambda n: one_task("a", 1, machine="m" * n)),
    ("id-length", "problem.line.tasks[0].category", lambda n: one_task("a", 1, category="c" * n)),
    ("time", "problem.line.tasks[0].deviation", lambda n: one_task("a", 1, deviation=n)),
    ("deadline", "options.deadline", lambda n: request_for(chain(1), Options(deadline=n))),
    ("lanes", "options.lanes", lambda n: request_for(chain(1), Options(lanes=n))),
]


@pytest.fixture(scope="module")
def strict():
    settings = {f"TAKTLINE_MAX_{k.upper().replace('-', '_')}": str(v) for k, v in SMALL.items()}
    with Cluster() as cluster:
        cluster.valkey()
        yield cluster.front_end("--max-message-bytes", "2000", **settings).ready()


@pytest.mark.parametrize(("limit", "field", "make"), REQUESTS, ids=[r[1] for r in REQUESTS])
def test_at_the_limit_and_past_it(strict, limit, field, make):
    with stub_for(strict) as stub:
        assert stub.SubmitJob(make(SMALL[limit])).job.latest.HasField("balance")
        refused = refusal(stub.SubmitJob, make(SMALL[limit] + 1))
    assert refused[:4] == ("INVALID_ARGUMENT", "LIMIT_EXCEEDED", field, f"max-{limit}")
    assert f"limit of {SMALL[limit]} (max-{limit})" in refused.message


@pytest.mark.parametrize(
    ("field", "value", "limit"),
    [
        *((name, 8, "max-stations") for name in ("parallel", "operators", "crew")),
        ("team", {"a": 4, "b": 4}, "max-stations"),
        *((name, named(3), "max-variants") for name in ("team", "limits")),
    ],
)
def test_the_limits_on_staffing(strict, field, value, limit):
    request = request_for(chain(2))
    request.problem.MergeFrom(model.Problem(**{field: value}))
    with stub_for(strict) as stub:
        assert refusal(stub.SubmitJob, request)[1:4] == (
            "LIMIT_EXCEEDED",
            f"problem.{field}",
            limit,
        )


@pytest.mark.parametrize(
    ("name", "time", "limit"),
    [("v", 501, "max-time"), ("v", 1e13, "max-time"), ("v" * 33, 1, "max-id-length")],
)
def test_the_limits_on_times_by_name(strict, name, time, limit):
    request = request_for(chain(2))
    request.problem.line.tasks[1].times[name] = time
    with stub_for(strict) as stub:
        refused = refusal(stub.SubmitJob, request)
    assert refused[1:4] == ("LIMIT_EXCEEDED", "problem.line.tasks[1].times", limit)


def test_the_size_of_a_message(strict):
    with Client(strict.address) as client, pytest.raises(InputError, match=r"message size.*2000"):
        client.submit(chain(500))


def test_every_limit_has_a_flag():
    names = [
        [each.name for each in dataclasses.fields(kind)] for kind in (RequestLimits, LimitFlags)
    ]
    assert names[0] == names[1]


def nested(numbers, payload):
    """The payload as the value of a field within a field, outermost first."""
    for number in reversed(numbers):
        size, length = len(payload), b""
        while size > 0x7F:
            size, length = size >> 7, length + bytes([size & 0x7F | 0x80])
        payload = bytes([number << 3 | 2]) + length + bytes([size]) + payload
    return payload


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can cap a running process")
def test_the_usual_limits_under_a_cap_on_memory_and_time(cluster):
    cluster.valkey()
    front_end = cluster.front_end().ready()
    process = psutil.Process(front_end.process.pid)
    process.rlimit(psutil.RLIMIT_DATA, (process.memory_info().data + 300 * 2**20,) * 2)
    process.rlimit(psutil.RLIMIT_CPU, (30, 30))

    # Eight million empty tasks, or groups, would take most of a gigabyte once decoded.
    oversized = [
        ("max-tasks", nested([1, 1], b"\x0a\x00" * 8_000_000)),
        ("max-values", nested([1, 7], b"\x0a\x00" * 8_000_000)),
        ("max-values", nested([1, 7, 3, 2, 1], b"\x01" * 16_000_000)),
        ("max-arcs", nested([1, 1, 1], b"\x1a\x01a" * 200_001)),
        ("max-id-length", nested([1, 1, 1, 1], b"a" * 16_000_000)),
        ("max-tasks", request_for(chain(10_001)).SerializeToString()),
    ]
    with open_channel(grpc, front_end.address, None) as channel:
        submit = channel.unary_unary("/taktline.v1.BalancingService/SubmitJob")
        for limit, request in oversized * 3:  # a refused request must not stay in memory
            assert refusal(submit, request).limit == limit
        assert "larger than max" in refusal(submit, bytes(2**24 + 1)).message

        largest = request_for(chain(10_000))
        for number, task in enumerate(largest.problem.line.tasks):
            task.predecessors.extend(map(str, range(max(0, number - 20), number)))
        answer = pb.SubmitJobResponse.FromString(submit(largest.SerializeToString()))
    assert answer.job.latest.objective == 1000
