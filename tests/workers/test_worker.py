"""The worker's process: what it accepts from the queue, and its liveness."""

import base64
import json
import pickle

from benchmarks.cluster import wait_for
from taktline_workers import worker
from taktline_workers.address import RedisAddress
from taktline_workers.celery_app import RUN_LANE, MessageSender
from taktline_workers.store.scripts import MESSAGES
from tests.stacks import ENDLESS, native


def test_it_takes_celery_s_json_and_refuses_pickle(cluster, store):
    cluster.url = store.valkey.url
    job, sender = store.submit(), MessageSender(RedisAddress.parse(cluster.url))
    for _ in range(3):
        sender.send()
    (sent,) = store.redis.rpop(MESSAGES, 9)  # one for each waiting lane, however often it is sent
    message = json.loads(sent)
    assert (message["content-type"], message["headers"]["task"]) == ("application/json", RUN_LANE)

    message["content-type"] = "application/x-python-serialize"
    message["content-encoding"] = "binary"
    message["body"] = base64.b64encode(pickle.dumps(((), {}, {}))).decode()
    store.redis.lpush(MESSAGES, json.dumps(message))
    node = cluster.worker()
    wait_for(lambda: "Refusing to deserialize" in node.log.read_text(), "the refusal")
    assert store.get(job).state == "queued"
    sender.send()
    assert node.wait_event("lane ended", job_id=job.id)["result"] == "finished"


def test_it_works_where_processes_are_spawned_as_on_macos(cluster, store):
    cluster.url = store.valkey.url
    node = cluster.worker(patch="import billiard; billiard.set_start_method('spawn')")
    easy, endless = store.submit(), store.submit(native(), ENDLESS)
    sender = MessageSender(RedisAddress.parse(store.valkey.url))
    sender.send(), sender.send()
    node.ready().wait_event("lane started", job_id=endless.id)
    assert store.get(easy).latest.outcome == "optimal"
    assert any("spawn_main" in " ".join(child.cmdline()) for child in node.children())
    assert node.metric("taktline_lanes_total", result="finished") == 1
    assert node.terminate() == 0
    assert node.events("lane ended", job_id=endless.id, result="returned")


def test_it_is_not_alive_once_its_loop_stands_still(monkeypatch):
    liveness = worker.Liveness()
    assert liveness.is_alive()
    monkeypatch.setattr(liveness, "_last", liveness._last - 31)
    assert not liveness.is_alive()
    liveness.record_turn()
    assert liveness.is_alive()
