"""Front ends die and drain, messages go astray, and callers misbehave."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import grpc

from benchmarks.cluster import target, wait_for
from taktline import Client, Options, StopReason
from taktline.update import closing
from taktline.v1 import service_pb2 as pb
from taktline.v1.service_pb2_grpc import BalancingServiceStub
from taktline_workers.store.leases import Lanes
from taktline_workers.store.scripts import MESSAGES
from tests.stacks import ENDLESS, FAR, assert_whole, native, refusal, request_for, small, stub_for


def test_solve_resumes_on_another_front_end(cluster):
    cluster.valkey()
    front_ends, updates = [cluster.front_end(), cluster.front_end()], []
    cluster.worker()
    cancel = threading.Event()

    def on_update(update):
        updates.append(update)
        if update.sequence == 2:
            serving = next(node for node in front_ends if node.events("job accepted"))
            (other,) = set(front_ends) - {serving}
            serving.kill()
            pool.submit(cancel_once_resumed, other)

    def cancel_once_resumed(other):
        wait_for(lambda: other.metric("taktline_open_streams"), "the client to resume")
        cancel.set()

    with Client(target(front_ends)) as client, ThreadPoolExecutor(1) as pool:
        result = client.solve(ENDLESS, native(), on_update=on_update, cancel=cancel)
        assert [job.latest.sequence for job in client.list()] == [result.sequence]
    assert_whole(updates, ENDLESS)
    assert (result.stop_reason, result.notices) == ("cancelled", ())


def test_a_job_that_was_stored_but_never_queued_runs(cluster):
    valkey, first = cluster.valkey(), cluster.front_end()
    with Client(first.ready().address) as client:
        job = client.submit(small(), Options(deadline=FAR))
    first.kill()
    valkey.client.delete(MESSAGES)  # as if it had died before sending Celery's message
    second, _ = cluster.front_end(), cluster.worker()
    with Client(second.ready().address) as client:
        updates = list(client.watch(job.id))
    assert_whole(updates, small())
    assert updates[-1].outcome == "optimal"


def test_messages_that_are_lost_or_repeated(cluster):
    valkey, front_end = cluster.valkey(), cluster.front_end()
    with Client(front_end.ready().address) as client:
        job = client.submit(small(), Options(deadline=FAR))
        for _ in range(2):
            message = wait_for(lambda: valkey.client.rpop(MESSAGES), "a message to be sent")
        valkey.client.lpush(MESSAGES, *[message] * 5)
        worker = cluster.worker(2)
        assert_whole(list(client.watch(job.id)), small())
    wait_for(lambda: not valkey.client.llen(MESSAGES), "the repeats to be taken")
    assert worker.terminate() == 0
    assert len(worker.events("lane started")) == 1


def test_sigterm_lets_a_short_stream_end_and_sends_a_long_one_elsewhere(cluster):
    cluster.valkey()
    leaving, staying = cluster.front_end("--drain", "600"), cluster.front_end()
    with stub_for(leaving) as stub, Client(staying.ready().address) as client:
        streams = [stub.Solve(request_for(ENDLESS, kind=pb.SolveRequest)) for _ in range(2)]
        short, long = (next(stream).job_id for stream in streams)
        leaving.process.terminate()
        leaving.wait_event("draining")
        assert leaving.fetch("/readyz")[0] == 503
        client.cancel(short)
        assert [response.update.final for response in streams[0]] == [True]

        assert leaving.terminate() == 0  # a second signal ends the wait
        assert refusal(lambda _: streams[1], None)[:2] == ("UNAVAILABLE", "DRAINING")
        assert not client.get(long).latest.final


def test_a_rolling_restart_under_load_loses_nothing(cluster):
    cluster.valkey()
    front_ends = [cluster.front_end("--drain", "0.1") for _ in range(2)]
    workers, done = [cluster.worker(2), cluster.worker(2)], threading.Event()

    def keep_solving():
        solved = 0
        while not done.wait(0.05):
            updates = []
            client.solve(small(), Options(deadline=FAR), on_update=updates.append)
            assert_whole(updates, small())
            assert updates[-1].outcome == "optimal"
            solved += 1
        return solved

    with Client(target(front_ends)) as client, ThreadPoolExecutor(4) as pool:
        endless = client.submit(ENDLESS, native())
        watcher = pool.submit(list, client.watch(endless.id))
        callers = [pool.submit(keep_solving) for _ in range(3)]
        try:
            for node in (*front_ends, *workers):
                assert node.ready().terminate() == 0
                node.start()
                node.ready()
        finally:
            done.set()
            assert client.cancel(endless.id).latest.stop_reason == "cancelled"
        solved = sum(caller.result() for caller in callers)
        assert_whole(watcher.result(), ENDLESS)
        assert len(list(client.list())) == solved + 1 > 3


def test_cancel_races_with_start_and_finish(client):
    for pause in range(40):
        job = client.submit(small(), Options(deadline=FAR, lanes=2))
        time.sleep(pause / 2000)
        ended = client.cancel(job.id).latest
        updates = list(client.watch(job.id))
        assert_whole(updates, small())
        assert updates[-1] == ended
        assert (ended.stop_reason, ended.outcome) in (
            ("cancelled", "feasible"),
            ("proven", "optimal"),
        )


def test_a_watcher_that_stops_reading_holds_up_nobody_and_still_gets_the_end(cluster):
    valkey, front_end = cluster.valkey(), cluster.front_end("--history-bytes", "500000")
    # Without this, gRPC would take in megabytes on the sleeper's behalf.
    settings = [("grpc.http2.bdp_probe", 0), ("grpc.enable_http_proxy", 0)]
    address = front_end.ready().address
    with Client(address) as client, grpc.insecure_channel(address, settings) as channel:
        job = client.submit(small(), Options(deadline=FAR))
        sleeper = BalancingServiceStub(channel).WatchJob(pb.WatchJobRequest(job_id=job.id))
        next(sleeper)
        watcher, lease = client.watch(job.id, 1), Lanes(valkey.client).claim()
        lease.open()
        for sequence in range(2, 100):
            assert lease.publish(replace(job.latest, sequence=sequence, notices=("x" * 100_000,)))
            assert next(watcher).sequence == sequence
        assert lease.publish(closing(lease.latest(), StopReason.CANCELLED))
        assert next(watcher).final
        late = [response.update for response in sleeper]
    numbers = [update.sequence for update in late]
    assert (numbers, numbers[-1], late[-1].final) == (sorted(set(numbers)), 100, True)
    assert len(numbers) < 50
