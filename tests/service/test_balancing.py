"""Moments too short to hit from another process, on a real store."""

import asyncio
import time
from dataclasses import replace
from unittest.mock import Mock

from taktline.v1 import result_pb2
from taktline.v1 import service_pb2 as pb
from taktline_service import computations
from taktline_service.balancing import Balancing, Call
from taktline_service.feeds import Feeds
from taktline_service.limits import RequestLimits
from taktline_service.metrics import FrontEndMetrics
from taktline_service.thread_pools import ThreadPools
from taktline_solvers.admission import admit
from taktline_workers.address import RedisAddress
from taktline_workers.store.jobs import JobStore, Policy
from tests.stacks import request_for, small


def rpcs_on(client, store, metrics):
    return Balancing(store, Feeds(client, store), Mock(), ThreadPools(), RequestLimits(), metrics)


def test_a_caller_who_hangs_up_while_the_job_is_being_stored_cancels_it(cluster):
    class HangingUp(JobStore):
        async def submit(self, *arguments):
            self.solving.cancel()
            return await super().submit(*arguments)

    async def run():
        async with RedisAddress.parse(cluster.valkey().url).connect_async() as client:
            store = HangingUp(client, Policy())
            rpcs = rpcs_on(client, store, FrontEndMetrics())
            request = request_for(small(), kind=pb.SolveRequest)
            stream = rpcs.solve(request, Call("me", time.monotonic(), 1))
            store.solving = asyncio.ensure_future(anext(stream))
            await asyncio.wait([store.solving])
            await rpcs.settle()
            return (await store.page("me", "", 9))[0]

    (job,) = asyncio.run(run())
    assert job.latest.stop_reason == result_pb2.STOP_REASON_CANCELLED


def test_a_contradiction_at_admission_is_counted_once(cluster, monkeypatch):
    monkeypatch.setattr(
        computations, "admit", lambda *given: replace(admit(*given), contradicted=True)
    )
    metrics, request = FrontEndMetrics(), request_for(small())

    async def run():
        async with RedisAddress.parse(cluster.valkey().url).connect_async() as client:
            rpcs = rpcs_on(client, JobStore(client, Policy()), metrics)
            for _ in range(2):
                await rpcs.submit_job(request, Call("me", time.monotonic(), 1))

    asyncio.run(run())
    assert metrics.registry.get_sample_value("taktline_contradictions_total") == 1


def test_a_call_to_the_store_misses_no_cancellation(cluster):
    async def cancelled_after(turns, store):
        await store.sweep(False)  # so that it is connected
        sweeping = asyncio.create_task(store.sweep(False))
        for _ in range(turns):
            await asyncio.sleep(0)
        in_time = sweeping.cancel()
        await asyncio.wait([sweeping])
        return in_time, sweeping.cancelled()

    async def run():
        async with RedisAddress.parse(cluster.valkey().url).connect_async() as client:
            return [await cancelled_after(n, JobStore(client, Policy())) for n in range(20)]

    in_time, cancelled = zip(*asyncio.run(run()), strict=True)
    assert any(in_time)
    assert cancelled == in_time
