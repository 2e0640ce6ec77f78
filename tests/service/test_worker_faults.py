"""Workers die, stall, stop and are absent, and every job still ends with its best balance."""

import os
import signal

import pytest

from benchmarks.cluster import wait_for
from taktline import Client, Options
from tests.stacks import ENDLESS, FAR, assert_whole, improved, is_gone, native, small


@pytest.fixture
def front_end(cluster):
    cluster.valkey()
    return cluster.front_end()


@pytest.fixture
def client(front_end):
    with Client(front_end.ready().address) as client:
        yield client


def starts(worker, job):
    return len(worker.events("lane started", job_id=job.id))


def cancel_whole(client, job):
    ended = client.cancel(job.id).latest
    assert ended.stop_reason == "cancelled"
    assert_whole(list(client.watch(job.id)), ENDLESS)
    return ended


def test_another_worker_takes_up_a_killed_worker_s_lane(cluster, front_end, client):
    first = cluster.worker()
    job = client.submit(ENDLESS, native())
    best = improved(client, job)
    children = first.children()
    first.process.kill()  # the main process alone: its children must not outlive it
    second = cluster.worker()
    second.wait_event("lane started", job_id=job.id)
    assert all(map(is_gone, children))
    assert cancel_whole(client, job).objective <= best.objective
    assert front_end.metric("taktline_lost_lanes_total") == 1
    assert client.solve(small(), Options(deadline=FAR)).outcome == "optimal"


def test_a_lane_that_keeps_killing_workers_is_given_up(cluster, client):
    worker = cluster.worker()
    job = client.submit(ENDLESS, native())
    for tries in (1, 2, 3):
        wait_for(lambda tries=tries: starts(worker, job) == tries, "the lane to start")
        (child,) = worker.children()
        child.kill()
    updates = list(client.watch(job.id))
    assert_whole(updates, ENDLESS)
    assert (updates[-1].outcome, updates[-1].stop_reason) == ("feasible", "failed")
    assert "given up after 3 tries" in updates[-1].notices[-1]
    assert client.solve(small(), Options(deadline=FAR)).outcome == "optimal"
    assert starts(worker, job) == 3


def test_a_killed_solver_process_is_started_again_and_dies_with_its_job(cluster, client):
    worker = cluster.worker()
    job = client.submit(ENDLESS, native(strategies=["cpsat"]))

    def solver():
        return next((c for c in worker.children() if c.ppid() != worker.process.pid), None)

    worker.wait_event("lane started")
    first = wait_for(solver, "CP-SAT")
    first.kill()
    wait_for(lambda: starts(worker, job) == 2, "a second try")
    second = wait_for(lambda: (found := solver()) != first and found, "CP-SAT again")
    assert "cpsat dropped out" in cancel_whole(client, job).notices[0]
    wait_for(lambda: is_gone(second), "CP-SAT to end")


def test_a_stalled_worker_loses_its_lane_and_does_no_harm_when_it_wakes(cluster, client):
    stalled = cluster.worker()
    job = client.submit(ENDLESS, native())
    improved(client, job)
    os.killpg(stalled.process.pid, signal.SIGSTOP)
    other = cluster.worker()
    other.wait_event("lane started", job_id=job.id)
    os.killpg(stalled.process.pid, signal.SIGCONT)
    assert stalled.wait_event("lane ended", job_id=job.id)["result"] == "returned"
    assert not other.events("lane ended")
    cancel_whole(client, job)


def test_a_job_ends_at_its_deadline_with_no_worker_and_no_watcher(front_end, client):
    job = client.submit(ENDLESS, native(deadline=0.2))
    assert front_end.wait_event("job ended", job_id=job.id)["stop_reason"] == "deadline"
    ended = client.get(job.id)
    assert ["The job had no search" in notice for notice in ended.latest.notices] == [True]
    assert front_end.metric("taktline_starved_jobs_total") == 1
    assert (ended.started, ended.latest.balance) == (None, job.latest.balance)
    assert ended.finished >= ended.deadline


def test_lanes_run_on_different_workers_and_sigterm_hands_one_back(cluster, front_end, client):
    workers = [cluster.worker(), cluster.worker()]
    job = client.submit(ENDLESS, native(lanes=2, priority=1))
    lanes = [worker.wait_event("lane started", job_id=job.id)["lane"] for worker in workers]
    assert sorted(lanes) == [0, 1]
    leaving, staying = workers if lanes[0] == 0 else workers[::-1]

    assert leaving.terminate() == 0
    assert leaving.events("lane ended", result="returned")
    # The first lane now waits, so the extra lane makes way for it.
    staying.wait_event("lane started", job_id=job.id, lane=0)

    # With all workers busy with a higher priority, a job still ends, with its first balance.
    starved = client.solve(small(), Options(deadline=0.2))
    assert (starved.sequence, starved.stop_reason, starved.outcome) == (2, "deadline", "feasible")
    cancel_whole(client, job)
    assert front_end.metric("taktline_lost_lanes_total") == 0
