import httpx
import pytest

from benchmarks.cluster import Cluster
from tests.stacks import Stack


@pytest.fixture(scope="session")
def web():
    """A Valkey, a worker, and a front end that also serves HTTP."""
    with Cluster() as cluster:
        valkey, worker = cluster.valkey(), cluster.worker(2)
        front_end = cluster.front_end("--http", "127.0.0.1:0", "--max-tasks", "5000")
        yield Stack(valkey, front_end.ready(), worker.ready())


@pytest.fixture
def http(web):
    with httpx.Client(base_url=f"http://{web.front_end.http}", trust_env=False, timeout=60) as http:
        yield http
