"""What the metrics, the logs and the probes say of a job."""

import json

from benchmarks.cluster import wait_for
from taktline import Options
from taktline.v1 import service_pb2 as pb
from taktline_workers.store.scripts import PREFIX
from tests.stacks import ENDLESS, FAR, improved, native, refusal, small


def test_metrics_count_what_happened(stack, client, stub):
    front_end, worker = stack.front_end, stack.worker
    expected = [
        (front_end, "jobs_total", {"outcome": "optimal", "stop_reason": "proven"}, 1),
        (front_end, "jobs_total", {"outcome": "feasible", "stop_reason": "cancelled"}, 1),
        (front_end, "first_balance_seconds_count", {}, 2),
        (front_end, "best_balance_seconds_count", {}, 2),
        (front_end, "proof_seconds_count", {}, 1),
        (front_end, "final_gap_count", {}, 2),
        (front_end, "final_gap_bucket", {"le": "0.0"}, 1),
        (front_end, "rpcs_total", {"method": "CancelJob", "code": "OK"}, 1),
        (front_end, "rpcs_total", {"method": "GetJob", "code": "NOT_FOUND"}, 1),
        (front_end, "rpc_seconds_count", {"method": "SubmitJob"}, 1),
        (front_end, "refusals_total", {"reason": "JOB_NOT_FOUND"}, 1),
        (worker, "queue_seconds_count", {"lane": "first"}, 2),
        (worker, "lanes_total", {"result": "finished"}, 2),
    ]

    def counts():
        return [node.metric(f"taktline_{name}", **labels) for node, name, labels, _ in expected]

    def is_quiet():
        """Whether the jobs of earlier tests have all been counted."""
        ended = worker.metric("taktline_lanes_total")
        counted = not stack.valkey.client.exists(PREFIX + "endings")
        return counted and ended == worker.metric("taktline_queue_seconds_count")

    wait_for(is_quiet, "a quiet stack")
    wanted = [before + more for before, (*_, more) in zip(counts(), expected, strict=True)]
    client.solve(small(), Options(deadline=FAR))
    job = client.submit(ENDLESS, native())
    finder = improved(client, job).strategy
    wait_for(lambda: front_end.metric("taktline_running_lanes") == 1, "a running lane")
    client.cancel(job.id)
    refusal(stub.GetJob, pb.GetJobRequest())
    wait_for(lambda: counts() == wanted, "the metrics")
    assert worker.metric("taktline_improvements_total", strategy=finder, improved="objective")
    assert worker.metric("taktline_worker_slots") == 2


def test_every_log_line_is_json_and_a_job_can_be_followed_by_its_id(stack, client):
    job = client.submit(small(), Options(deadline=FAR))
    assert stack.front_end.wait_event("job accepted", job_id=job.id)["caller"] == "anyone"
    assert stack.worker.wait_event("lane ended", job_id=job.id)["result"] == "finished"
    assert stack.front_end.wait_event("job ended", job_id=job.id)["outcome"] == "optimal"
    for node in (stack.front_end, stack.worker):
        for line in node.log.read_text().splitlines():
            assert {"event", "level", "time"} <= json.loads(line).keys()


def test_probes(stack):
    for node in (stack.front_end, stack.worker):
        assert [node.fetch(path)[0] for path in ("/healthz", "/readyz", "/x")] == [200, 200, 404]
