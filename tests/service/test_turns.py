"""Real workers share their slots among the jobs."""

import pytest

from benchmarks.cluster import wait_for
from taktline import Client, Options
from tests.stacks import ENDLESS, FAR, assert_whole, improved, is_gone, native, small


def turns(worker, job):
    return [len(worker.events(name, job_id=job.id)) for name in ("lane started", "lane resumed")]


def test_every_job_of_a_burst_improves_and_an_easy_one_gets_through(stack, client):
    jobs = [client.submit(ENDLESS, native(seed=seed)) for seed in range(6)]
    for job in jobs:
        assert improved(client, job).search_time > 0
    assert client.solve(small(), Options(deadline=FAR)).outcome == "optimal"
    # More turns than a lane has tries, and at least one of them goes on with the same search.
    wait_for(lambda: sum(turns(stack.worker, jobs[0])) > 3, "further turns")
    assert sum(turns(stack.worker, job)[1] for job in jobs) > 0
    for job in jobs:
        final = client.cancel(job.id).latest
        assert (final.stop_reason, final.notices) == ("cancelled", ())
        updates = list(client.watch(job.id))
        assert_whole(updates, ENDLESS)
        times = [update.search_time for update in updates]
        assert (times[0], times) == (0, sorted(times))
        assert all(update.search_time <= update.elapsed for update in updates)


def test_jobs_with_a_search_time_get_all_of_it_however_long_they_wait(client):
    jobs = [client.submit(ENDLESS, native(search_time=0.3)) for _ in range(4)]
    for job in jobs:
        *_, final = client.watch(job.id)
        assert (final.stop_reason, final.notices) == ("deadline", ())
        assert final.search_time >= 0.3


@pytest.fixture
def front_end(cluster):
    cluster.valkey()
    return cluster.front_end()


def test_a_suspended_solver_process_goes_on_later_and_ends_with_its_job(cluster, front_end):
    worker = cluster.worker()

    def solvers():
        return [each for each in worker.children() if each.ppid() != worker.process.pid]

    with Client(front_end.ready().address) as client:
        job = client.submit(ENDLESS, native(strategies=["cpsat"]))
        worker.wait_event("lane started")
        (solver,) = wait_for(solvers, "CP-SAT")
        assert client.solve(small(), Options(deadline=FAR, strategies=["bbr"])).outcome == "optimal"
        worker.wait_event("lane resumed", job_id=job.id)
        assert (solvers(), turns(worker, job)[0]) == ([solver], 1)

        urgent = client.submit(ENDLESS, native(priority=9))
        improved(client, urgent)
        client.cancel(job.id), client.cancel(urgent.id)
        wait_for(lambda: is_gone(solver), "CP-SAT to end")


def test_a_model_that_does_not_fit_in_memory_is_tried_once(cluster, front_end):
    worker = cluster.node("worker", "--concurrency", "1", "--lane-memory", "8")
    with Client(front_end.ready().address) as client:
        final = client.solve(ENDLESS, Options(deadline=FAR, strategies=["cpsat"]))
    assert (final.stop_reason, final.outcome) == ("strategies_exhausted", "feasible")
    assert ["cpsat dropped out" in each and "memory" in each for each in final.notices] == [True]
    assert len(worker.events("lane started")) == 1
