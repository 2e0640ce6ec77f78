"""A job from a later release is left to a worker that understands it."""

import time

import pytest

from benchmarks.cluster import wait_for
from taktline import Options
from taktline.wire.results import job_from_proto
from taktline_service.decoding import decode
from taktline_service.limits import RequestLimits
from taktline_service.statuses import RefusalError
from taktline_workers.store import compatibility
from taktline_workers.store.jobs import NewJob
from taktline_workers.store.scripts import PREFIX
from tests.stacks import FAR, request_for, small
from tests.workers.stores import OWNER, admitted

FIELD = b"\xc0\x3e\x01"  # the field number 1000
ADDITIONS = {
    "problem": lambda r: r.problem.MergeFromString(FIELD),
    "options": lambda r: r.options.MergeFromString(FIELD),
    "problem.line.tasks[1]": lambda r: r.problem.line.tasks[1].MergeFromString(FIELD),
    "problem.rules.allowed_stations": lambda r: r.problem.rules.allowed_stations[
        "a"
    ].MergeFromString(FIELD),
    "problem.layout": lambda r: setattr(r.problem, "layout", 99),
    "problem.minimize": lambda r: setattr(r.problem, "minimize", 99),
    "options.strategies": lambda r: r.options.strategies.append("later"),
}
NEWER = """
from taktline_workers.store import compatibility
compatibility.REVISION += 1
compatibility.parse_known = lambda kind, data: kind.FromString(data)
"""


def submit_newer(store, addition="problem", **options):
    request = request_for(small(), Options(**{"deadline": FAR, "priority": 9, **options}))
    new = admitted(request)
    ADDITIONS[addition](request)
    newer = NewJob(new.about, request.SerializeToString(), new.options, new.first)
    return job_from_proto(store.run("submit", OWNER, newer, 0).job)


@pytest.mark.parametrize("addition", list(ADDITIONS)[:-1])
def test_a_front_end_refuses_it_by_field(addition):
    request = request_for(small())
    ADDITIONS[addition](request)
    with pytest.raises(RefusalError, match="does not know") as raised:
        decode(type(request), request.SerializeToString(), RequestLimits())
    assert raised.value.field == addition


@pytest.mark.parametrize("addition", ADDITIONS)
def test_it_stays_queued_and_holds_up_no_other_job(store, addition, monkeypatch):
    newer, plain = submit_newer(store, addition, search_time=30, lanes=2), store.submit()
    assert [lease.job_id for lease in iter(store.lanes.claim, None)] == [plain.id]
    assert store.get(newer) == newer
    assert not store.redis.hexists(f"{PREFIX}job:{newer.id}", "failures:0")
    sweep = store.run("sweep", True)
    assert (sweep.messages, sweep.declined_lanes, sweep.reminders) == (0, 2, 2)

    later = store.submit()
    monkeypatch.setattr(compatibility, "REVISION", compatibility.REVISION + 1)
    monkeypatch.setattr(compatibility, "unknown_part", lambda *_: None)
    assert [each.job_id for each in iter(store.lanes.claim, None)] == [newer.id, later.id, newer.id]


def test_real_workers_leave_it_until_its_deadline_or_a_newer_worker(cluster, store):
    cluster.url = store.valkey.url
    front_end, old = cluster.front_end(), cluster.worker()
    front_end.ready(), old.ready()
    short, long, plain = submit_newer(store, deadline=1), submit_newer(store), store.submit()
    assert old.wait_event("lane ended", job_id=plain.id)["result"] == "finished"
    assert "1000" in old.wait_event("job left to a newer worker", job_id=long.id)["cause"]

    def messages_sent():
        return store.redis.info("commandstats")["cmdstat_lpush"]["calls"]

    before, began = messages_sent(), time.monotonic()
    assert front_end.wait_event("job ended", job_id=short.id)["stop_reason"] == "deadline"
    assert messages_sent() - before <= 8 * (time.monotonic() - began + 1)
    assert store.get(short).latest.balance == short.latest.balance
    wait_for(lambda: front_end.metric("taktline_declined_lanes") == 1, "one declined lane")

    new = cluster.worker(patch=NEWER)
    assert new.wait_event("lane ended", job_id=long.id)["result"] == "finished"
    assert store.get(long).latest.outcome == "optimal"
    assert len(old.events("job left to a newer worker", job_id=long.id)) == 1
    assert [event["job_id"] for event in old.events("lane started")] == [plain.id]
