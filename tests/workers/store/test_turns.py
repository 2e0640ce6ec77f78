"""Jobs take turns: the one that has had the least search goes first."""

import time
from dataclasses import replace

import pytest

from benchmarks.generate import random_line
from taktline import Balance, Improvement, Options, Outcome, Update, evaluate
from taktline.update import NearestBalance
from taktline_workers.store.leases import Result
from taktline_workers.store.scripts import MESSAGES, PREFIX
from tests.stacks import FAR, small
from tests.workers.stores import OWNER


def searched(store, lease, seconds):
    """Let so much of the lane's turn have passed."""
    job, earlier = f"{PREFIX}job:{lease.job_id}", round(seconds * 1e6)
    store.redis.hincrby(job, "search_since", -earlier)
    store.redis.zincrby(PREFIX + "running", earlier // 1000, lease.name)
    return lease


def asked_to_yield(store, *leases, free_slot=False):
    store.redis.delete(MESSAGES)
    if not free_slot:
        store.redis.lpush(MESSAGES, "one that no slot takes")
    time.sleep(0.05)
    store.run("sweep", False)
    for lane in store.redis.zrange(PREFIX + "yielding", 0, -1):
        store.redis.zincrby(PREFIX + "yielding", 10**9, lane)
    store.run("sweep", False)  # another front end's, which must not ask a second lane
    for lease in leases:
        lease.publish(replace(lease.latest(), sequence=lease.latest().sequence + 1))
    return [lease.should_yield for lease in leases]


def submit(store, **options):
    return store.submit(Options(**{"deadline": FAR, **options}))


def test_the_least_searched_job_goes_first_and_a_small_line_before_a_large_one(store):
    long, short = submit(store), submit(store)
    turns = [searched(store, store.claim(), seconds) for seconds in (200, 20)]
    large, new = store.submit(problem=random_line(600, 0)), submit(store)
    for lease in turns:
        lease.release(Result.RETURNED)
    order = [lease.job_id for lease in iter(store.lanes.claim, None)]
    assert order == [new.id, large.id, short.id, long.id]


def test_a_long_turn_ends_only_for_a_job_that_finds_no_free_slot(store):
    submit(store)
    lease = searched(store, store.claim(), 60)
    assert asked_to_yield(store, lease) == [False]
    submit(store)
    assert asked_to_yield(store, lease, free_slot=True) == [False]
    assert asked_to_yield(store, lease) == [True]


@pytest.mark.parametrize(("priority", "yields"), [(4, False), (5, True), (6, True)])
def test_no_job_yields_to_a_lower_priority(store, priority, yields):
    submit(store, priority=5)
    lease = searched(store, store.claim(), 60)
    submit(store, priority=priority)
    assert asked_to_yield(store, lease) == [yields]


def test_turns_grow_because_a_job_yields_only_to_one_that_had_much_less(store):
    submit(store), submit(store)
    other, lease = searched(store, store.claim(), 110), searched(store, store.claim(), 130)
    other.release(Result.RETURNED)
    assert asked_to_yield(store, lease) == [False]
    assert asked_to_yield(store, searched(store, lease, 90)) == [True]


@pytest.mark.parametrize("extra_lane", [False, True])
def test_one_waiting_job_ends_one_turn_the_least_urgent(store, extra_lane):
    submit(store), submit(store, lanes=1 + extra_lane)
    leases = [searched(store, store.claim(), seconds) for seconds in (20, 60, 0)[: 2 + extra_lane]]
    submit(store)
    assert asked_to_yield(store, *leases) == [False] * (1 + extra_lane) + [True]


def test_a_suspended_search_is_kept_for_its_own_slot_for_a_while(store):
    job = submit(store)
    lease = searched(store, store.claim(), 60)
    lease.release(Result.YIELDED)
    store.redis.zincrby(PREFIX + "reserved", 10**9, lease.name)
    assert store.lanes.claim() is None
    again = store.lanes.claim([lease.name, "0" * 32 + ":0"])
    assert (again.job_id, again.earlier_turns, again.ended_lanes) == (job.id, 1, ["0" * 32 + ":0"])
    again.release(Result.YIELDED)
    store.redis.zadd(PREFIX + "reserved", {lease.name: 1})
    assert store.claim().job_id == job.id


def test_the_search_time_counts_turns_and_not_the_queue(store):
    job = submit(store, search_time=100)
    first = store.claim()
    running = store.get(job)
    assert (running.deadline - running.started).total_seconds() == 100
    searched(store, first, 70).release(Result.RETURNED)
    assert store.get(job).deadline == job.deadline
    second = store.claim()
    assert 0 < second.time_left() <= 30
    assert second.publish(replace(second.latest(), sequence=2))
    assert second.latest() == store.get(job).latest
    assert 70 <= second.latest().search_time <= 70 + second.latest().elapsed


@pytest.mark.parametrize(("seconds", "words"), [(None, "no search"), (20, "only 20."), (200, None)])
def test_a_job_that_had_little_search_says_so(store, seconds, words):
    job = submit(store)
    if seconds:
        searched(store, store.claim(), seconds).release(Result.RETURNED)
    for field in ("created", "deadline"):
        store.redis.hincrby(f"{PREFIX}job:{job.id}", field, -round(FAR * 1e6))
    latest = store.get(job).latest
    assert (latest.stop_reason, latest.balance) == ("deadline", job.latest.balance)
    assert [words in notice and "600 s" in notice for notice in latest.notices] == [True] * bool(
        words
    )
    (ending,) = store.run("sweep", False).endings
    assert (ending.starved, ending.search_time) == (bool(words), latest.search_time)


def test_a_second_objective_and_a_nearest_balance_outlast_turns_and_the_end(store):
    crowded = Balance([[task.id for task in small().line]])
    nearest = NearestBalance(crowded, evaluate(small(), crowded).violations)
    job = submit(store)
    searching = Update(improved=Improvement.NEAREST, nearest=nearest)
    tied = replace(job.latest, outcome=Outcome.OPTIMAL, improved=Improvement.SECOND_OBJECTIVE)
    tied = replace(tied, second_objective=7, second_proven=True)
    for sequence, update in ((2, searching), (3, tied)):
        lease = store.claim()
        assert lease.publish(replace(update, sequence=sequence))
        assert lease.time_left() > 0  # even when it is optimal
        lease.release(Result.RETURNED)
        stored = store.get(job).latest
        assert replace(stored, sequence=1, elapsed=0, search_time=0) == replace(update, elapsed=0)
        (listed,), _ = store.run("page", OWNER, "", 9)
        assert not listed.latest.HasField("nearest")
        # Release 0.1 reads this field, and fails on a word that it does not know.
        assert store.redis.xrevrange(f"{PREFIX}updates:{job.id}")[0][1][b"improved"] == b""
    store.run("cancel", OWNER, job.id)
    final = store.get(job).latest
    assert (final.outcome, final.second_objective, final.second_proven) == ("optimal", 7, True)


def test_a_search_stops_when_a_failover_has_lost_its_updates(store):
    job, lease = submit(store), store.claim()
    keys = {key: store.redis.dump(key) for key in store.redis.keys(f"{PREFIX}*:{job.id}")}
    assert lease.publish(replace(lease.latest(), sequence=2))
    for key, value in keys.items():
        store.redis.restore(key, 0, value, replace=True)
    assert not lease.publish(replace(lease.latest(), sequence=3))
    assert (lease.time_left(), lease.is_over) == (0, False)
    lease.release(Result.RETURNED)
    assert not store.claim().follows(lease)
