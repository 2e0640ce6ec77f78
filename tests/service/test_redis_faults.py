"""Redis restarts, stalls, fills up and fails over; nothing is lost, and nobody has to step in."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc

from benchmarks.cluster import Process, free_port, wait_for
from taktline import Client, JobState, Options
from taktline.client.channel import open_channel
from taktline_cli.embedded.processes import valkey_command
from taktline_workers.address import RedisAddress
from taktline_workers.store.scripts import MESSAGES
from tests.stacks import (
    ENDLESS,
    FAR,
    assert_whole,
    await_state,
    improved,
    native,
    refusal,
    request_for,
    small,
    stub_for,
)


def is_serving(front_end):
    with open_channel(grpc, front_end.address, None) as channel:
        answer = health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest())
    return answer.status == answer.SERVING


@pytest.mark.parametrize("fault", ["restart", "stall"])
def test_an_outage(cluster, fault):
    valkey, front_end, worker = cluster.valkey(), cluster.front_end(), cluster.worker()
    with (
        stub_for(front_end) as stub,
        ThreadPoolExecutor(1) as pool,
        Client(front_end.address) as client,
    ):
        running = client.submit(ENDLESS, native(priority=1))
        best = improved(client, running)
        worker.ready()
        watcher = pool.submit(list, client.watch(running.id))
        queued = client.submit(small(), Options(deadline=FAR))
        due = client.submit(small(), Options(deadline=1))

        valkey.kill() if fault == "restart" else os.kill(valkey.process.pid, signal.SIGSTOP)
        refused = refusal(stub.SubmitJob, request_for(small(), request_id="again"))
        assert (*refused[:2], refused.retry_after) == ("UNAVAILABLE", "STORE_UNAVAILABLE", 0.5)
        wait_for(lambda: not is_serving(front_end), "the front end to notice")
        assert front_end.fetch("/readyz")[0] == 503
        assert [node.fetch("/healthz")[0] for node in (front_end, worker)] == [200, 200]
        valkey.start() if fault == "restart" else os.kill(valkey.process.pid, signal.SIGCONT)

        again = client.submit(small(), Options(deadline=FAR), request_id="again")
        assert await_state(client, due, JobState.FINISHED).latest.stop_reason == "deadline"
        assert client.cancel(running.id).latest.objective <= best.objective
        assert_whole(watcher.result(), ENDLESS)
        for job in (queued, again):
            assert list(client.watch(job.id))[-1].outcome == "optimal"
        assert len(list(client.list())) == 4
    wait_for(lambda: is_serving(front_end) and worker.fetch("/readyz")[0] == 200, "readiness")
    assert len(worker.events("lane started", job_id=running.id)) == 1


def test_a_full_redis_refuses_new_jobs_and_finishes_the_accepted_ones(cluster):
    valkey, front_end = cluster.valkey(), cluster.front_end()
    with stub_for(front_end) as stub, Client(front_end.address) as client:
        jobs = [client.submit(small(), Options(deadline=FAR)) for _ in range(2)]
        wait_for(lambda: valkey.client.llen(MESSAGES) >= 2, "the messages")
        valkey.client.config_set("maxmemory", 1)
        valkey.client.delete(MESSAGES)  # and the messages for them are lost
        refused = refusal(stub.SubmitJob, request_for(small()))
        assert (*refused[:2], refused.retry_after) == ("RESOURCE_EXHAUSTED", "STORE_FULL", 1)
        cluster.worker()
        for job in jobs:
            assert list(client.watch(job.id))[-1].outcome == "optimal"
        client.delete(jobs[0].id)
        assert [job.id for job in client.list()] == [jobs[1].id]
        valkey.client.config_set("maxmemory", 0)
        assert client.solve(small(), Options(deadline=FAR)).outcome == "optimal"


def test_a_start_before_redis_and_a_warning_for_each_unsafe_setting(cluster):
    unsafe = {"appendonly": "no", "appendfsync": "everysec", "maxmemory-policy": "allkeys-lru"}
    valkey = cluster.valkey(*(word for k, v in unsafe.items() for word in (f"--{k}", v)))
    valkey.kill()
    front_end, worker = cluster.front_end(), cluster.worker()
    worker.metrics = worker.wait_event("worker started")["metrics"]
    assert not is_serving(front_end.ready())
    assert [worker.fetch(path)[0] for path in ("/healthz", "/readyz")] == [200, 503]
    valkey.start()
    with Client(front_end.address) as client:
        assert client.solve(small(), Options(deadline=FAR)).outcome == "optimal"
    wait_for(lambda: front_end.metric("taktline_store_unsafe_settings") == 3, "the inspection")
    causes = [event["cause"] for event in front_end.events("accepted jobs may be lost")]
    for cause, (name, value) in zip(causes, unsafe.items(), strict=True):
        assert f"`{name} {value}`" in cause


def test_sentinel_fails_over_in_the_middle_of_a_job(cluster):
    ports = [free_port() for _ in range(3)]
    login = ("--requirepass", "data-word", "--masterauth", "data-word")
    login += ("--user", "taktline", "on", ">user-word", "~*", "&*", "+@all", "-@dangerous")
    master = cluster.valkey("--port", str(ports[0]), "--repl-diskless-sync-delay", "0", *login)
    cluster.valkey("--port", str(ports[1]), "--replicaof", "127.0.0.1", str(ports[0]), *login)
    direct = RedisAddress.parse(f"redis://:data-word@127.0.0.1:{ports[0]}").connect()
    wait_for(lambda: direct.info().get("slave0", {}).get("state") == "online", "the replica")
    settings = cluster.folder / "sentinel.conf"
    settings.write_text(
        f"port {ports[2]}\nbind 127.0.0.1\ndir {cluster.folder}\nrequirepass watch-word\n"
        f"sentinel monitor jobs 127.0.0.1 {ports[0]} 1\nsentinel auth-pass jobs data-word\n"
        "sentinel down-after-milliseconds jobs 1000\nsentinel failover-timeout jobs 5000\n"
    )
    command = [valkey_command()[0], str(settings), "--sentinel"]
    cluster.processes.append(sentinel := Process(command, cluster.folder / "sentinel.log"))
    wait_for(lambda: "+slave" in sentinel.log.read_text(), "Sentinel to see the replica")
    cluster.url = (
        f"redis+sentinel://taktline:user-word@127.0.0.1:{ports[2]}/jobs/1"
        "?sentinel_password=watch-word"
    )
    front_end, worker = cluster.front_end(), cluster.worker()
    with Client(front_end.ready().address) as client:
        job = client.submit(ENDLESS, native())
        best = improved(client, job)
        direct.set("replicated", 1)
        assert direct.wait(1, 1500) == 1
        # A master whose machine has vanished closes no connection, and nor does a stopped one.
        os.kill(master.process.pid, signal.SIGSTOP)
        assert client.cancel(job.id).latest.objective <= best.objective
        assert client.solve(small(), Options(deadline=FAR)).outcome == "optimal"
    assert "-word" not in front_end.log.read_text() + worker.log.read_text()
