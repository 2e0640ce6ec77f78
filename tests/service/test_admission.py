"""A real front end whose admission of large lines takes all the time that it is given."""

import pytest

from benchmarks.cluster import wait_for
from benchmarks.generate import random_line
from taktline import Client, Options
from taktline.client.channel import metadata_for
from taktline.v1 import service_pb2 as pb
from tests.stacks import FAR, request_for, small, stub_for

KEYS = {"a": "a" * 16, "b": "b" * 16}
GREEDY = """
import sys, time
from taktline_service import budget
from taktline_solvers import admission, analysis
budget._SECONDS, first_update = 1000, admission.first_update
def greedy(compiled, options, time_left):
    if compiled.problem.line.name.endswith("-0") and compiled.instance.size == 600:
        print('{"event": "admitting"}', file=sys.stderr, flush=True)
        while time_left() > 0:
            time.sleep(0.01)
    return first_update(compiled, options, time_left)
admission.first_update = analysis.first_update = greedy
"""
SLOW, QUICK = random_line(600, 0), random_line(600, 1)


@pytest.fixture
def front_end(cluster):
    cluster.valkey()
    (cluster.folder / "keys").write_text("".join(f"{n}:{key}\n" for n, key in KEYS.items()))
    flags = ("--api-keys-file", str(cluster.folder / "keys"), "--drain", "600")
    return cluster.front_end(*flags, patch=GREEDY).ready()


def test_a_backlog_holds_up_nobody_else_and_ends_at_a_hang_up_or_a_sigterm(front_end):
    def await_admissions(count):
        wait_for(lambda: len(front_end.events("admitting")) == count, "an admission")

    mine = metadata_for(KEYS["a"])
    with stub_for(front_end) as stub:
        analysis = pb.AnalyzeLineRequest(problem=request_for(SLOW).problem)
        abandoned = stub.AnalyzeLine.future(analysis, metadata=mine)
        await_admissions(1)
        backlog = [stub.SubmitJob.future(request_for(SLOW), metadata=mine) for _ in range(3)]
        for caller, problem in (("b", QUICK), ("a", small())):
            with Client(front_end.address, api_key=KEYS[caller]) as client:
                assert client.submit(problem, Options(deadline=FAR)).latest.balance
        assert len(front_end.events("admitting")) == 1

        abandoned.cancel()
        await_admissions(2)
        assert front_end.terminate() == 0
        assert all(call.result().job.latest.HasField("balance") for call in backlog)
