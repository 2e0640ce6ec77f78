"""Admission, without a server around it."""

import asyncio
import math
import threading
import time

import pytest
from hypothesis import HealthCheck, given, settings

from benchmarks.cluster import wait_for
from taktline import evaluate
from taktline.v1 import service_pb2 as pb
from taktline.wire.requests import balance_from_proto, problem_from_proto
from taktline_service import computations
from taktline_service.budget import Budget
from taktline_service.limits import RequestLimits
from taktline_service.statuses import RefusalError
from taktline_service.thread_pools import ThreadPools, work_weight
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
            answer = work(message, RequestLimits(), Budget(math.inf))
        except RefusalError as error:
            answer = error
        if isinstance(answer, RefusalError):
            assert answer.field.startswith(("problem.", "options.", "balance."))
        elif work is computations.evaluate_balance:
            verdict = evaluate(problem_from_proto(problem), balance_from_proto(start))
            assert answer.evaluation.valid == verdict.valid


def test_no_request_waits_behind_a_larger_one_or_another_caller_s_and_the_wait_is_bounded():
    async def run():
        pools, hold = ThreadPools(), threading.Event()
        large = [asyncio.create_task(pools.run("a", 2**24, hold.wait)) for _ in range(15)]
        try:
            await asyncio.sleep(0)
            assert await pools.run("a", 100, str, 1) == "1"
            large.append(asyncio.create_task(pools.run("a", 2**24, hold.wait)))
            assert await pools.run("b", 2**24, str, 2) == "2"
            with pytest.raises(RefusalError) as raised:
                await pools.run("a", 2**24, str)
            assert (raised.value.reason, raised.value.retry_after) == ("FRONT_END_BUSY", 1)
        finally:
            hold.set()
        await asyncio.gather(*large)
        assert await pools.run("a", 2**24, str, 3) == "3"
        pools.close()

    asyncio.run(run())


def test_callers_take_turns_and_hanging_up_gains_none():
    async def run():
        pools, holds, begun = ThreadPools(), {name: threading.Event() for name in "ab"}, []

        def work(name):
            begun.append(name)
            if name in holds:
                holds[name].wait()

        names = ("a", "b", "a2", "a3", "c")
        calls = [asyncio.create_task(pools.run(name[0], 100, work, name)) for name in names]
        try:
            await asyncio.to_thread(wait_for, lambda: len(begun) == 2, "both threads")
            calls.pop(0).cancel()
            holds["b"].set()
            await calls[-1]
            assert begun[2:] == ["c"]
            pools.close()
        finally:
            for hold in holds.values():
                hold.set()
        ends = await asyncio.gather(*calls, return_exceptions=True)
        assert [end and end.reason for end in ends] == [None, "DRAINING", "DRAINING", None]

    asyncio.run(run())


def test_a_budget_ends_with_its_time_its_caller_or_its_front_end():
    now = time.monotonic()
    assert Budget(now + 1000).start()() > 900
    assert Budget(now).start(deadline=0.1)() <= 0.05
    assert Budget(now + 1000, stopping=lambda: True).start()() == 0
    time_left = (budget := Budget(now + 1000)).start()
    budget.interrupt()
    assert time_left() == 0
    late = Budget(now - 1000).start()
    assert 0 < late() <= 0.02  # of this thread's own time, however long it has waited
    while late() > 0:
        pass


def test_a_range_of_stations_weighs_as_much_as_its_counts():
    ranged = request_for(ENDLESS.replace(cycle_time=None, min_stations=11, stations=60))
    assert work_weight(ranged.problem) == 50
    assert work_weight(request_for(small()).problem) == 1
