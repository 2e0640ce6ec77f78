"""Admission, without a server around it."""

import asyncio
import threading

import pytest
from hypothesis import HealthCheck, given, settings

from taktline import evaluate
from taktline.v1 import service_pb2 as pb
from taktline.wire.requests import balance_from_proto, problem_from_proto
from taktline_service import computations
from taktline_service.limits import RequestLimits
from taktline_service.statuses import RefusalError
from taktline_service.thread_pools import ThreadPools, work_size
from tests.mutations import damaged_requests
from tests.stacks import ENDLESS, request_for, small


@settings(
    max_examples=500, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck)
)
@given(damaged_requests())
def test_any_request_is_answered_or_refused_by_field(request):
    problem, start = request.problem, request.options.start
    for work, message in (
        (computations.admit_job, request),
        (computations.analyze_line, pb.AnalyzeLineRequest(problem=problem)),
        (computations.evaluate_balance, pb.EvaluateBalanceRequest(problem=problem, balance=start)),
    ):
        try:
            answer = work(message, RequestLimits())
        except RefusalError as error:
            answer = error
        if isinstance(answer, RefusalError):
            assert answer.field.startswith(("problem.", "options.", "balance."))
        elif work is computations.evaluate_balance:
            verdict = evaluate(problem_from_proto(problem), balance_from_proto(start))
            assert answer.evaluation.valid == verdict.valid


def test_small_lines_do_not_wait_behind_large_ones_whose_line_is_bounded():
    async def run():
        work, hold = ThreadPools(), threading.Event()
        large = [asyncio.create_task(work.run(2**20, hold.wait)) for _ in range(16)]
        try:
            assert await work.run(100, str, 1) == "1"
            with pytest.raises(RefusalError) as raised:
                await work.run(2**20, str)
            assert (raised.value.reason, raised.value.retry_after) == ("FRONT_END_BUSY", 1)
        finally:
            hold.set()
        await asyncio.gather(*large)
        assert await work.run(2**20, str, 2) == "2"
        work.close()

    asyncio.run(run())


def test_a_range_of_stations_weighs_as_much_as_its_counts():
    ranged = request_for(ENDLESS.replace(cycle_time=None, min_stations=11, stations=60))
    assert work_size(ranged.problem, 1000) == 50_000
    assert work_size(request_for(small()).problem, 1000) == 1000
