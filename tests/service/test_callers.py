"""Callers who share a job, come through a proxy, or come all at once."""

import asyncio
import os
import signal
import threading
import uuid
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest

from benchmarks.cluster import wait_for
from taktline import AsyncClient, Client, InputError, JobNotFoundError, JobState, Options
from taktline.client.channel import open_channel
from taktline.v1 import service_pb2 as pb
from taktline.v1.service_pb2_grpc import BalancingServiceStub
from tests.stacks import (
    ENDLESS,
    assert_whole,
    await_state,
    behind_nginx,
    native,
    refusal,
    request_for,
    small,
)


def solving(stub):
    stream = stub.Solve(request_for(ENDLESS, native(), "ours", pb.SolveRequest))
    next(stream)
    return stream


def hang_up(stack, stream):
    """Hang up, and wait until the store has heard of it."""
    (key,) = stack.valkey.client.keys("taktline:v1:job:*")
    before = stack.valkey.client.hmget(key, "askers", "finished")
    stream.cancel()
    wait_for(lambda: stack.valkey.client.hmget(key, "askers", "finished") != before, "the hang-up")


@pytest.mark.parametrize("submitted_first", [True, False])
def test_a_hang_up_leaves_a_job_that_was_also_submitted(stack, client, stub, submitted_first):
    stream = None if submitted_first else solving(stub)
    job = client.submit(ENDLESS, native(), request_id="ours")
    hang_up(stack, stream or solving(stub))
    assert not client.get(job.id).latest.final


def test_only_the_last_of_two_streams_cancels_the_job(stack, client, stub):
    first, second = solving(stub), solving(stub)
    hang_up(stack, first)
    assert not client.find("ours").latest.final
    hang_up(stack, second)
    assert client.find("ours").latest.stop_reason == "cancelled"


@pytest.mark.parametrize("asynchronous", [False, True])
def test_an_exception_in_solve_cancels_only_a_job_of_its_own(stack, client, asynchronous):
    def fail(update):
        raise KeyError

    async def solve_async(**keywords):
        async with AsyncClient(stack.front_end.address) as other:
            await other.solve(ENDLESS, native(), **keywords)

    shared = client.submit(ENDLESS, native(), request_id="shared")
    for request_id in ("shared", "own"):
        keywords = {"on_update": fail, "request_id": request_id}
        with pytest.raises(KeyError):
            asyncio.run(solve_async(**keywords)) if asynchronous else client.solve(
                ENDLESS, native(), **keywords
            )
    own = await_state(client, client.find("own"), JobState.FINISHED)
    assert (own.latest.stop_reason, client.get(shared.id).latest.final) == ("cancelled", False)


def test_a_job_is_found_by_its_request_id_and_gives_its_problem(stack, client, stub):
    request_id, options = uuid.uuid4(), Options(deadline=300, seed=4)
    job = client.submit(small(), options, request_id=request_id)
    finished = await_state(client, job, JobState.FINISHED)
    assert client.find(request_id) == client.find(str(request_id)) == finished
    assert client.problem(job.id) == (small(), options)

    async def ask():
        async with AsyncClient(stack.front_end.address) as other:
            return await other.problem((await other.find(request_id)).id)

    assert asyncio.run(ask()) == (small(), options)
    both = pb.GetJobRequest(job_id=job.id, request_id=str(request_id))
    assert refusal(stub.GetJob, both).field == "request_id"
    with pytest.raises(InputError, match="text or a UUID, not int"):
        client.submit(small(), request_id=7)
    client.delete(job.id)
    assert not stack.valkey.client.keys(f"*{job.id}*")
    for ask_for, name in ((client.find, request_id), (client.problem, job.id)):
        with pytest.raises(JobNotFoundError):
            ask_for(name)


def test_solve_outlasts_the_death_of_a_front_end_behind_nginx(cluster):
    cluster.valkey()
    first, second = cluster.front_end(), cluster.front_end()
    updates, cancel = [], threading.Event()
    with Client(behind_nginx(cluster, first, second)) as client, ThreadPoolExecutor(1) as pool:
        result = pool.submit(
            client.solve, ENDLESS, native(), on_update=updates.append, cancel=cancel
        )
        try:
            wait_for(lambda: updates, "the first update")
            first.kill()
            wait_for(
                lambda: result.done() or second.metric("taktline_open_streams"), "the resumption"
            )
            assert [job.latest.final for job in client.list()] == [False]
        finally:
            cancel.set()
        assert result.result().stop_reason == "cancelled"
    assert_whole(updates, ENDLESS)


def test_a_burst_of_watchers_is_served(stack, client):
    job = client.submit(small(), Options(deadline=1e-6))
    request, pid = pb.WatchJobRequest(job_id=job.id, after_sequence=1), stack.front_end.process.pid

    async def watch_all():
        async with open_channel(grpc.aio, stack.front_end.address, None) as channel:
            await channel.channel_ready()
            os.kill(pid, signal.SIGSTOP)  # so that they all arrive before any is read
            try:
                calls = [BalancingServiceStub(channel).WatchJob(request) for _ in range(2000)]
                await asyncio.sleep(0.3)
            finally:
                os.kill(pid, signal.SIGCONT)
            return [(await call.read()).update.final for call in calls]

    assert asyncio.run(watch_all()) == [True] * 2000
