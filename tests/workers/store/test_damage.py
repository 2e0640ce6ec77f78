"""Whatever Redis loses of one job, that job ends with a reason and no other is harmed."""

from dataclasses import replace
from unittest.mock import Mock

import pytest

from taktline import Options
from taktline.wire.results import job_from_proto
from taktline_workers.lane import LaneRunner
from taktline_workers.store.jobs import StoreError
from taktline_workers.store.scripts import PREFIX
from tests.stacks import FAR
from tests.workers.stores import OWNER

DAMAGE = {
    "no updates": lambda redis, key: redis.delete(key("updates")),
    "no record": lambda redis, key: redis.delete(key("job")),
    "nothing": lambda redis, key: redis.delete(*map(key, ("job", "updates", "problem"))),
    "updates of another type": lambda redis, key: redis.set(key("updates"), "x"),
    "a record of another type": lambda redis, key: redis.set(key("job"), "x"),
    "a missing field": lambda redis, key: redis.hdel(key("job"), "retention"),
    "a wrong field": lambda redis, key: redis.hset(key("job"), "deadline", "soon"),
}


def run_all_lanes(store):
    for _ in range(3):
        LaneRunner(store.lanes, Mock(), 2**28, lambda: False).run_next_lane()


@pytest.mark.parametrize("state", ["queued", "running", "finished"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_the_other_jobs_go_on(store, damage, state):
    job = store.submit(Options(deadline=FAR))
    lease = state == "running" and store.claim()
    if state == "finished":
        store.run("cancel", OWNER, job.id)
    else:
        store.redis.zadd(PREFIX + "deadlines", {job.id: 1})  # so that the sweep meets it
    other = store.submit(Options(deadline=FAR))
    DAMAGE[damage](store.redis, lambda kind: f"{PREFIX}{kind}:{job.id}")

    damaged = store.lapse().damaged
    listed = {each.id: job_from_proto(each) for each in store.run("page", OWNER, "", 9)[0]}
    damaged += store.run("sweep", True).damaged
    if lease:
        assert not lease.publish(replace(lease.latest(), sequence=2))
        assert lease.time_left() == 0
    run_all_lanes(store)
    assert (other.id in listed, store.get(other).latest.outcome) == (True, "optimal")
    sweep = store.run("sweep", True)
    assert (sweep.waiting_lanes, sweep.running_lanes, sweep.damaged) == (0, 0, [])
    # A finished job that has vanished cannot be told from one that has expired.
    expired = state == "finished" and damage in ("no record", "nothing")
    assert [job_id for job_id, _ in damaged] == [job.id] * (not expired)

    if "updates" in damage:
        (last,) = store.run("read", OWNER, job.id, 0).updates
        latest = store.get(job).latest
        assert (last.final, latest.stop_reason, latest.outcome) == (True, "failed", "unknown")
        assert (latest.objective, latest.balance, latest) == (None, None, listed[job.id].latest)
        assert "Redis lost the results" in latest.notices[0]
        assert store.redis.ttl(f"{PREFIX}updates:{job.id}") > 0
    else:
        with pytest.raises(StoreError, match="not_found"):
            store.get(job)
        assert not store.redis.zcard(*store.redis.keys(PREFIX + "unfinished:*") or ["none"])


def test_a_job_without_its_problem_ends_at_once_with_its_balance(store):
    job = store.submit(Options(deadline=FAR))
    store.redis.delete(f"{PREFIX}problem:{job.id}")
    assert store.lanes.claim() is None
    latest = store.get(job).latest
    assert (latest.stop_reason, latest.balance) == ("failed", job.latest.balance)
    assert ["Redis lost the problem" in notice for notice in latest.notices] == [True]
    with pytest.raises(StoreError, match="no_problem"):
        store.run("problem", OWNER, job.id)


def test_a_request_whose_job_has_vanished_starts_anew(store):
    job = store.submit(request_id="mine")
    store.redis.delete(f"{PREFIX}job:{job.id}")
    again = store.submit(request_id="mine")
    assert store.run("find", OWNER, "mine").id == again.id != job.id


@pytest.mark.parametrize(("field", "value"), [("about", b"\xff"), ("head", b"\xff"), ("format", 9)])
def test_a_job_that_cannot_be_read_hides_no_other(store, field, value):
    other, job = store.submit(), store.submit()
    store.redis.hset(f"{PREFIX}job:{job.id}", field, value)
    assert store.run("page", OWNER, "", 9)[0][-1].id == other.id


def test_a_full_redis_still_counts_a_repeated_request(store):
    job = store.submit(request_id="mine")
    store.redis.config_set("maxmemory", 1)
    try:
        assert store.submit(request_id="mine").id == job.id
        store.run("withdraw", OWNER, job.id)
        assert not store.get(job).latest.final
        with pytest.raises(StoreError, match="maxmemory"):
            store.submit()
    finally:
        store.redis.config_set("maxmemory", 0)
