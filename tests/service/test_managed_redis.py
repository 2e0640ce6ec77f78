"""Redis as providers run it: with eviction, a restricted user, and failovers behind one address."""

import asyncio
import math
import re

import pytest

from benchmarks.cluster import OneAddress, free_port, wait_for
from taktline import Client, JobState, Options, Problem, Task
from taktline_workers.address import RedisAddress
from taktline_workers.store.jobs import JobStore, Policy, StoreError
from taktline_workers.store.scripts import PREFIX
from tests.stacks import (
    ENDLESS,
    FAR,
    ROOT,
    assert_whole,
    improved,
    native,
    refusal,
    request_for,
    small,
    stub_for,
    tool,
)


def least_acl():
    """The rules that the manual gives."""
    page = (ROOT / "docs/redis.md").read_text()
    return re.search(r"ACL SETUSER taktline on >PASSWORD (.*?)```", page, re.S)[1].split()


def restricted(cluster, *rules, settings=(), program=None):
    valkey = cluster.valkey(*settings, program=program)
    valkey.client.execute_command("ACL", "SETUSER", "taktline", "on", ">pw", *rules)
    cluster.url += "?username=taktline&password=pw&db=1"
    return valkey


def test_evictions_leave_the_service_ready_and_the_other_jobs_whole(cluster):
    valkey = cluster.valkey("--maxmemory-policy", "volatile-lru", "--appendonly", "no")
    front_end = cluster.front_end()
    with Client(front_end.ready().address) as client:
        jobs = [client.submit(ENDLESS, native(deadline=1, seed=seed)) for seed in range(8)]
        valkey.client.delete(f"{PREFIX}updates:{jobs[-1].id}")
        valkey.client.config_set("maxmemory", valkey.client.info()["used_memory"] - 30_000)
        wait_for(lambda: valkey.client.info()["evicted_keys"], "an eviction")
        valkey.client.config_set("maxmemory", 0)
        front_end.wait_event("job damaged in Redis", job_id=jobs[-1].id)
        wait_for(lambda: all(j.state is JobState.FINISHED for j in client.list()), "the deadlines")
        assert client.solve(small(), Options(deadline=0.05)).balance
    assert front_end.fetch("/readyz")[0] == 200
    assert front_end.metric("taktline_damaged_jobs_total") >= 1
    assert not front_end.events("cannot use Redis")


def test_a_user_without_channels_is_named_and_stores_nothing_until_it_has_them(cluster):
    valkey = restricted(cluster, "~*", "+@all", program=tool("redis-server"))
    front_end, worker = cluster.front_end(), cluster.worker()
    worker.metrics = worker.wait_event("worker started")["metrics"]
    for node, event in ((front_end, "cannot use Redis"), (worker, "waiting for Redis")):
        cause = node.wait_event(event)["cause"]
        assert "may not run PUBLISH, SUBSCRIBE;" in cause
        assert "&taktline:v1:*" in cause
    with stub_for(front_end) as stub:
        assert refusal(stub.SubmitJob, request_for(small())).reason == "STORE_UNAVAILABLE"
    assert [node.fetch("/readyz")[0] for node in (front_end, worker)] == [503, 503]
    assert "PUBLISH" in front_end.wait_event("a call to Redis failed", operation="submit")["cause"]
    assert not valkey.client.info("keyspace")

    valkey.client.execute_command("ACL", "SETUSER", "taktline", "&taktline:v1:*")
    with Client(front_end.address) as client:
        assert client.solve(small(), Options(deadline=FAR)).outcome == "optimal"


@pytest.mark.parametrize("server", ["valkey", "redis-server"])
def test_the_least_acl_is_enough_and_the_settings_come_from_info(cluster, server):
    unsafe = ("--appendonly", "no", "--maxmemory-policy", "volatile-lru", "--maxmemory", "1gb")
    program = tool(server) if server != "valkey" else None
    valkey = restricted(cluster, *least_acl(), settings=unsafe, program=program)
    front_end, worker = cluster.front_end(), cluster.worker()
    with Client(front_end.ready().address) as client:
        job = client.submit(ENDLESS, native())
        improved(client, job)
        assert client.solve(small(), Options(deadline=FAR)).outcome == "optimal"
        client.delete(client.cancel(job.id).id)
        assert len(list(client.list())) == 1
    assert worker.terminate() == 0
    assert {entry["object"] for entry in valkey.client.acl_log()} <= {
        "config|get",
        "client|setinfo",
    }
    causes = [event["cause"] for event in front_end.events("accepted jobs may be lost")]
    assert ["`appendonly no`" in causes[0], "volatile-lru" in causes[1], len(causes)] == [1, 1, 2]
    hidden = front_end.wait_event("Redis does not show some settings")
    assert hidden["check_by_hand"] == "appendfsync always"
    assert 0 < front_end.metric("taktline_store_memory_ratio") < 1


def test_the_end_of_a_failover_counts_too_since_the_address_may_move_late(cluster):
    valkey = cluster.valkey()

    async def counts():
        async with RedisAddress.parse(valkey.url).connect_async() as client:
            store = JobStore(client, Policy())
            valkey.client.replicaof("127.0.0.1", free_port())
            with pytest.raises(StoreError, match="replica"):
                await store.sweep(check_leases=True)
            seen = [store.failovers]
            valkey.client.replicaof("NO", "ONE")
            for _ in range(2):
                await store.sweep(check_leases=True)
                seen.append(store.failovers)
            return seen

    assert asyncio.run(counts()) == [1, 2, 2]


def test_a_failover_behind_one_address_without_dangerous_commands(cluster):
    user = ("--user", "taktline", "on", ">pw", "~*", "&*", "+@all", "-@dangerous")
    address = OneAddress(cluster, *user)
    cluster.url += "?username=taktline&password=pw"
    front_end, worker = cluster.front_end(), cluster.worker()
    with Client(front_end.ready().address) as client:
        job = client.submit(ENDLESS, native())
        improved(client, job)
        old = address.fail_over()
        # No client has been disconnected, and the old primary now hears no announcement either.
        old.client.replicaof("127.0.0.1", free_port())
        assert client.solve(small(), Options(deadline=FAR)).outcome == "optimal"
        wait_for(lambda: not old.client.pubsub_numsub(PREFIX)[0][1], "the front end to move")
        client.cancel(job.id)
        assert_whole(list(client.watch(job.id)), ENDLESS)
        assert client.solve(Problem([Task("a", 1)], stations=1)).outcome == "optimal"
    assert any("replica" in e["cause"] for e in front_end.events("a call to Redis failed"))
    assert worker.process.poll() is None
    assert "+info" in front_end.wait_event("cannot measure Redis's memory")["cause"]
    assert math.isnan(front_end.metric("taktline_store_memory_ratio"))
