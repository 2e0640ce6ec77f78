"""Jobs as the first release stored them, which every later release must open.

format-1.json is never regenerated. A new format gets a new file beside it. It lists each key's
type and contents, with bytes as Latin-1 text. Its unfinished jobs are due in the year 2200.
"""

import json
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from unittest.mock import Mock

import pytest

from taktline import Options, Problem, Task, evaluate
from taktline.update import closing
from taktline.v1.service_pb2 import SubmitJobRequest
from taktline.wire.requests import problem_from_proto
from taktline.wire.results import job_from_proto
from taktline_workers.lane import LaneRunner
from taktline_workers.store.jobs import StoreError
from taktline_workers.store.records import FormatError
from taktline_workers.store.scripts import PREFIX
from tests.workers.stores import OWNER

# 3.8 of work on two stations: 1.9 at best, which {a, b, d} and {c, e, f} reach.
TIMES = {"a": 0.8, "b": 0.5, "c": 0.9, "d": 0.6, "e": 0.3, "f": 0.7}
LINE = Problem([Task(id, time, ["a"] * (id == "c")) for id, time in TIMES.items()], stations=2)


def raw(value):
    return value.encode("latin-1") if isinstance(value, str) else value


@pytest.fixture
def jobs(store):
    for key, (kind, value) in json.loads(
        Path(__file__).with_name("format-1.json").read_text()
    ).items():
        match kind:
            case "string":
                store.redis.set(key, raw(value))
            case "hash":
                store.redis.hset(key, mapping={name: raw(each) for name, each in value.items()})
            case "zset":
                store.redis.zadd(key, value)
            case "list":
                store.redis.rpush(key, *value)
            case "stream":
                for entry, fields in value.items():
                    store.redis.xadd(key, {name: raw(each) for name, each in fields.items()}, entry)
    listed = map(job_from_proto, store.run("page", OWNER, "", 9)[0])
    return {job.request_id: job for job in listed}


def test_a_finished_job_is_read_and_replayed(store, jobs):
    job = store.get(jobs["finished"])
    latest = job.latest
    assert (job.state, job.objective) == ("finished", "cycle_time")
    assert (latest.outcome, latest.stop_reason) == ("optimal", "proven")
    assert latest.objective == latest.lower_bound == Decimal("1.9")
    assert latest.evaluation == evaluate(LINE, latest.balance)
    assert [each.final for each in store.run("read", OWNER, job.id, 0).updates] == [False, True]
    assert [ending.job_id for ending in store.run("sweep", False).endings] == [job.id]


def test_a_request_id_still_finds_its_job(store, jobs):
    assert store.submit(Options(deadline=600), LINE, "queued").id == jobs["queued"].id
    with pytest.raises(StoreError, match="conflict"):
        store.submit(Options(deadline=60), LINE, "queued")


def test_a_queued_and_a_running_job_are_solved(store, jobs):
    assert [jobs[name].state for name in ("queued", "running")] == ["queued", "running"]
    store.lapse()
    for _ in range(2):
        LaneRunner(store.lanes, Mock(), 2**28, lambda: False).run_next_lane()
    for name in ("queued", "running"):
        latest = store.get(jobs[name]).latest
        assert (latest.outcome, latest.objective) == ("optimal", Decimal("1.9"))


def test_a_later_format_is_refused_by_name(store, jobs):
    store.redis.hset(f"{PREFIX}job:{jobs['finished'].id}", "format", 999)
    with pytest.raises(FormatError, match="format 999"):
        store.get(jobs["finished"])


def test_the_problem_is_there_unless_the_first_release_ended_the_job(store, jobs):
    stored = SubmitJobRequest.FromString(store.run("problem", OWNER, jobs["running"].id))
    assert problem_from_proto(stored.problem) == LINE
    with pytest.raises(StoreError, match="no_problem"):
        store.run("problem", OWNER, jobs["finished"].id)


def test_unfinished_jobs_end_whole_at_a_hang_up_and_at_their_deadline(store, jobs):
    before = {name: store.get(job).latest for name, job in jobs.items()}
    store.run("withdraw", OWNER, jobs["queued"].id)
    running = f"{PREFIX}job:{jobs['running'].id}"
    store.redis.hset(running, "deadline", int(store.redis.hget(running, "started")) + 1)
    for name, reason in (("queued", "cancelled"), ("running", "deadline")):
        latest = store.get(jobs[name]).latest
        times = {"elapsed": latest.elapsed, "search_time": latest.search_time}
        assert latest == replace(closing(before[name], reason), **times)
    assert store.run("sweep", True).damaged == []
