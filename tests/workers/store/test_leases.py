"""The queue of lanes, and the store as a job's update log."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from decimal import Decimal

import pytest

from benchmarks.cluster import wait_for
from taktline import Options, Outcome, Problem, StopReason, Task
from taktline_solvers.admission import admit
from taktline_workers.store.jobs import Policy
from taktline_workers.store.leases import Result
from taktline_workers.store.scripts import PREFIX
from tests.random_problems import KINDS, random_problem
from tests.stacks import FAR
from tests.workers.stores import OWNER


def noted(lease, notice="news"):
    latest = lease.latest()
    return replace(latest, sequence=latest.sequence + 1, improved=None, notices=(notice,))


def test_first_lanes_go_by_priority_and_age_and_all_before_extra_lanes(store):
    old, urgent, young = (
        store.submit(Options(deadline=FAR, priority=priority, lanes=lanes)).id
        for priority, lanes in ((0, 2), (9, 2), (0, 1))
    )
    order = [(lease.job_id, lease.lane) for lease in iter(store.lanes.claim, None)]
    assert order == [(urgent, 0), (old, 0), (young, 0), (urgent, 1), (old, 1)]


def test_of_two_updates_on_the_same_one_the_second_is_refused_and_learns_of_the_first(store):
    job = store.submit(Options(deadline=FAR, lanes=2))
    first, second = store.claim(), store.claim()
    assert first.publish(noted(first, "first"))
    assert not second.publish(noted(second, "second"))
    assert first.latest() == second.latest() == store.get(job).latest
    assert second.latest().notices == ("first",)


def test_lanes_that_race_lose_no_update(store):
    job = store.submit(Options(deadline=FAR, lanes=4))

    def count(lease):
        stored = 0
        while stored < 25:
            update = noted(lease)
            stored += lease.publish(replace(update, lower_bound=update.lower_bound + 1))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(count, [store.claim() for _ in range(4)]))
    latest = store.get(job).latest
    assert (latest.sequence, latest.lower_bound) == (101, job.latest.lower_bound + 100)


def test_nothing_follows_a_final_update(store):
    job, lease = store.submit(), store.claim()
    store.run("cancel", OWNER, job.id)
    proof = replace(noted(lease), outcome=Outcome.OPTIMAL, stop_reason=StopReason.PROVEN)
    for sequence in (2, 3):
        assert not lease.publish(replace(proof, sequence=sequence))
    assert lease.time_left() <= 0
    assert (lease.latest().stop_reason, store.get(job).latest) == ("cancelled", lease.latest())


def test_a_job_that_ended_in_the_queue_gets_no_worker(store):
    store.run("cancel", OWNER, store.submit().id)
    overdue = store.submit(Options(deadline=1e-6))
    assert store.lanes.claim() is None
    assert (store.get(overdue).latest.stop_reason, store.get(overdue).started) == ("deadline", None)


def test_a_lost_lane_goes_on_from_the_incumbent_and_its_old_holder_cannot_close_it(store):
    job, old = store.submit(), store.claim()
    old.publish(noted(old))
    assert store.lapse().lost == [(job.id, 0, False)]
    new = store.claim()
    assert new.latest() == old.latest()
    old.release(Result.EXHAUSTED)
    assert not store.get(job).latest.final
    new.release(Result.EXHAUSTED)
    assert store.get(job).latest.stop_reason == "strategies_exhausted"


def test_neither_a_slow_worker_nor_handing_back_counts_as_a_try(store):
    job = store.submit()
    for _ in range(4):
        lease = store.claim()
        store.lapse()
        assert lease.publish(noted(lease))
        assert (lease.time_left() > 0, store.lanes.claim()) == (True, None)
        lease.release(Result.RETURNED)
    assert not store.get(job).latest.final


def test_a_job_outlives_a_lane_that_is_given_up(store):
    job, first = store.submit(Options(deadline=FAR, lanes=2)), store.claim()
    assert [store.claim().release(Result.FAILED) for _ in range(3)] == [False, False, True]
    latest = store.get(job).latest
    assert (latest.final, latest.balance) == (False, job.latest.balance)
    assert "given up" in latest.notices[-1]
    first.release(Result.EXHAUSTED)
    assert store.get(job).latest.stop_reason == "strategies_exhausted"


def test_a_lane_stops_when_its_job_has_vanished(store):
    store.submit()
    lease = store.claim()
    store.redis.flushall()
    assert (lease.publish(noted(lease)), lease.time_left(), store.redis.keys()) == (False, 0, [])


@pytest.mark.parametrize("kind", KINDS)
def test_a_lane_reads_exactly_what_another_stored(store, kind):
    store.submit(Options(deadline=FAR, lanes=2))
    writer, reader = store.claim(), store.claim()
    # As doubles, this objective and the one a millionth above it are the same number.
    huge = Problem([Task("a", Decimal("99999999999.999998")), Task("b", 1)], stations=2)
    for problem in (huge, *(random_problem(kind, seed) for seed in range(8))):
        sequence = writer.latest().sequence + 1
        update = replace(admit(problem, Options()), sequence=sequence, stop_reason=None)
        assert writer.publish(update)
        assert not reader.publish(noted(reader))
        assert replace(reader.latest(), elapsed=0, search_time=0) == update


def test_the_history_is_bounded_and_keeps_the_newest(store):
    store.policy = Policy(history_bytes=10_000)
    job, lease = store.submit(), store.claim()
    for _ in range(50):
        lease.publish(noted(lease, "x" * 1000))
    updates = store.run("read", OWNER, job.id, 0).updates
    assert 1 < len(updates) < 10
    assert updates[-1].sequence == 51
    lease.publish(noted(lease, "x" * 20_000))
    assert [update.sequence for update in store.run("read", OWNER, job.id, 0).updates] == [52]


def test_a_watcher_ahead_of_a_store_that_lost_writes_still_gets_the_end(store):
    job = store.submit()
    store.run("cancel", OWNER, job.id)
    (update,) = store.run("read", OWNER, job.id, 9).updates
    assert update.final


def test_every_key_of_a_job_expires_even_if_nobody_sweeps(store):
    store.submit()
    for kind in ("job", "problem", "updates", "request"):
        (key,) = store.redis.keys(f"{PREFIX}{kind}:*")
        assert FAR < store.redis.ttl(key) <= FAR + Policy().retention + 1


def test_each_ending_is_reported_once(store):
    job = store.submit(Options(deadline=1e-6))
    (ending,) = wait_for(lambda: store.run("sweep", True).endings, "the deadline")
    assert (ending.job_id, ending.outcome, ending.stop_reason) == (job.id, "feasible", "deadline")
    assert store.run("sweep", True).endings == []
