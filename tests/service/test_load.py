"""A bounded queue, quotas, priorities and expiry, as a caller meets them."""

import pytest

from benchmarks.cluster import wait_for
from taktline import BusyError, Client, JobNotFoundError, Options, Problem, Task
from taktline.v1 import service_pb2 as pb
from taktline_workers.store.scripts import MESSAGES
from tests.stacks import FAR, refusal, request_for, small, stub_for

KEYS = {"a": "a" * 16, "b": "b" * 16}


def test_the_queue_the_quota_and_the_streams_are_bounded(cluster, tmp_path):
    (tmp_path / "keys").write_text("".join(f"{name}:{key}\n" for name, key in KEYS.items()))
    cluster.valkey()
    front_end = cluster.front_end(
        *("--max-queued", "3", "--quota", "2", "--max-streams", "1"),
        *("--api-keys-file", str(tmp_path / "keys")),
    ).ready()
    options, as_b = Options(deadline=FAR), [("authorization", f"Bearer {KEYS['b']}")]
    with (
        Client(front_end.address, api_key=KEYS["a"]) as a,
        Client(front_end.address, api_key=KEYS["b"]) as b,
        stub_for(front_end) as stub,
    ):
        first, _ = (a.submit(small(), options, request_id=name) for name in "12")
        with pytest.raises(BusyError) as raised:
            a.submit(small())
        assert (raised.value.reason, raised.value.retry_after) == ("QUOTA_EXCEEDED", 1)
        other = b.submit(small(), options)
        refused = refusal(stub.SubmitJob, request_for(small()), metadata=as_b)
        assert refused[:5] == ("RESOURCE_EXHAUSTED", "QUEUE_FULL", "", "max-queued", 1)
        wait_for(lambda: front_end.metric("taktline_queue_depth") == 3, "the queue's depth")

        # Neither a retry nor a job that admission proves needs room.
        assert a.submit(small(), options, request_id="1").id == first.id
        assert a.submit(Problem([Task("a", 1)], stations=1)).latest.final
        a.cancel(first.id)
        assert a.submit(small(), options).state == "queued"

        watch = pb.WatchJobRequest(job_id=other.id)
        stream = stub.WatchJob(watch, metadata=as_b)
        next(stream)
        assert refusal(stub.WatchJob, watch, metadata=as_b).limit == "max-streams"


def test_jobs_start_by_priority_and_then_expire_without_a_trace(cluster):
    valkey, front_end = cluster.valkey(), cluster.front_end("--retention", "0.3")
    with Client(front_end.ready().address) as client:
        jobs = [client.submit(small(), Options(deadline=FAR, priority=p)) for p in (0, 9, 4, 9)]
        worker = cluster.worker()
        wait_for(lambda: not list(client.list()), "the jobs to expire")
        with pytest.raises(JobNotFoundError):
            client.get(jobs[0].id)
    started = [event["job_id"] for event in worker.events("lane started")]
    assert started == [jobs[place].id for place in (1, 3, 2, 0)]
    wait_for(lambda: set(valkey.client.keys()) <= {MESSAGES.encode()}, "an empty store")
