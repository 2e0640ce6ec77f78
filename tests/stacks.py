"""Real stacks on loopback, and the jobs that the service's tests send them."""

import os
import shutil
import socket
import sys
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import NamedTuple

import grpc
import psutil
import pytest
from google.rpc import error_details_pb2, status_pb2

from benchmarks.cluster import Cluster, Node, Process, Valkey, free_port, wait_for
from benchmarks.traffic import endless_problem, small_problems
from taktline import Client, JobState, Options, evaluate
from taktline.client.calls import job_request
from taktline.client.channel import open_channel
from taktline.v1 import service_pb2
from taktline.v1.service_pb2_grpc import BalancingServiceStub

ROOT = Path(__file__).parents[1]
FAR = 600.0
"""A deadline that no test waits for."""

ENDLESS = endless_problem()


@cache
def small():
    """A line that admission does not prove, and a worker proves at once."""
    return small_problems(1)[0]


def native(**options):
    """Options under which `ENDLESS` improves, starts no child process, and runs until stopped."""
    return Options(**{"deadline": FAR, "strategies": ["beam", "tabu"], **options})


def request_for(problem, options=None, request_id=None, kind=service_pb2.SubmitJobRequest):
    return job_request(kind, problem, options or Options(deadline=FAR), request_id)


def tool(name):
    """The path of a program that `make test` can do without, and CI cannot."""
    path = shutil.which(name, path=f"{Path(sys.executable).parent}:{os.environ['PATH']}:/usr/sbin")
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return path


def assert_whole(updates, problem):
    """The updates are all of a job's, each once, and none is worse than the one before."""
    assert [update.sequence for update in updates] == list(range(1, len(updates) + 1))
    assert [update.final for update in updates] == [False] * (len(updates) - 1) + [True]
    objectives = [update.objective for update in updates]
    bounds = [update.lower_bound for update in updates]
    assert (objectives, bounds) == (sorted(objectives, reverse=True), sorted(bounds))
    for balance in {update.balance for update in updates}:
        assert evaluate(problem, balance).valid


def improved(client, job):
    """Wait until a worker has bettered the job's first balance, and give that update."""
    return next(each for each in client.watch(job.id) if each.objective < job.latest.objective)


def await_state(client, job, state):
    return wait_for(lambda: (now := client.get(job.id)).state is state and now, f"a job {state}")


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class Refused(NamedTuple):
    code: str
    reason: str
    field: str
    limit: str
    retry_after: float | None
    message: str


def refusal(method, request, **keywords):
    """The status of a call that must fail, as a caller without our client reads it."""
    with pytest.raises(grpc.RpcError) as raised:
        list(method(request, **keywords))
    error = raised.value
    info, bad = error_details_pb2.ErrorInfo(), error_details_pb2.BadRequest()
    retry = error_details_pb2.RetryInfo()
    details = dict(error.trailing_metadata()).get("grpc-status-details-bin", b"")
    for detail in status_pb2.Status.FromString(details).details:
        assert detail.Unpack(info) or detail.Unpack(bad) or detail.Unpack(retry)
    assert info.domain == ("taktline" if details else "")
    return Refused(
        error.code().name,
        info.reason,
        "".join(each.field for each in bad.field_violations),
        info.metadata.get("limit", ""),
        retry.retry_delay.ToMilliseconds() / 1000 if retry.HasField("retry_delay") else None,
        error.details(),
    )


@contextmanager
def stub_for(front_end):
    with open_channel(grpc, front_end.ready().address, None) as channel:
        yield BalancingServiceStub(channel)


def behind_nginx(cluster, first, second):
    """The address of a proxy that uses the second front end only while the first is down."""
    port, settings = free_port(), cluster.folder / "nginx.conf"
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    settings.write_text(f"""
        daemon off; master_process off; pid nginx.pid; events {{}}
        http {{
            access_log off; {" ".join(f"{kind}_temp_path .;" for kind in kinds)}
            upstream all {{ server {first.ready().address};
                            server {second.ready().address} backup; }}
            server {{ listen 127.0.0.1:{port} http2; location / {{ grpc_pass grpc://all; }} }}
        }}""")
    command = [tool("nginx"), "-p", str(cluster.folder), "-c", str(settings), "-e", "stderr"]
    cluster.processes.append(Process(command, cluster.folder / "nginx.log"))

    def listens():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    wait_for(listens, "nginx")
    return f"127.0.0.1:{port}"


class Stack(NamedTuple):
    valkey: Valkey
    front_end: Node
    worker: Node


@pytest.fixture
def cluster():
    """An empty cluster, for a test that starts and kills its own processes."""
    with Cluster() as cluster:
        yield cluster


@pytest.fixture(scope="session")
def stack():
    """A Valkey, a front end and a worker with two slots, which a folder's tests share."""
    with Cluster() as cluster:
        valkey, front_end, worker = cluster.valkey(), cluster.front_end(), cluster.worker(2)
        yield Stack(valkey, front_end.ready(), worker.ready())


@pytest.fixture
def client(stack):
    """A client of the shared stack, which has no jobs when the test begins."""
    with Client(stack.front_end.address) as client:
        yield client
        for job in list(client.list()):
            if job.state is not JobState.FINISHED:
                client.cancel(job.id)
            client.delete(job.id)


@pytest.fixture
def stub(stack, client):
    with stub_for(stack.front_end) as stub:
        yield stub
