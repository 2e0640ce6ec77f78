"""Both sides of a job store on a real Valkey, for a test to play front end and worker."""

import asyncio
import math

import pytest

from benchmarks.cluster import Cluster
from taktline.wire.results import job_from_proto
from taktline_service.budget import Budget
from taktline_service.computations import admit_job
from taktline_service.limits import RequestLimits
from taktline_workers.address import RedisAddress
from taktline_workers.store.jobs import JobStore, Policy
from taktline_workers.store.leases import Lanes
from taktline_workers.store.scripts import PREFIX
from tests.stacks import request_for, small

OWNER = "anyone"


def admitted(request):
    return admit_job(request, RequestLimits(), Budget(math.inf))


class Store:
    def __init__(self, valkey):
        self.valkey, self.redis = valkey, valkey.client
        self.lanes = Lanes(valkey.client)
        self.policy = Policy()

    def run(self, method, *arguments):
        async def call():
            async with RedisAddress.parse(self.valkey.url).connect_async() as client:
                return await getattr(JobStore(client, self.policy), method)(*arguments)

        return asyncio.run(call())

    def submit(self, options=None, problem=None, request_id=None):
        new = admitted(request_for(problem or small(), options, request_id))
        return job_from_proto(self.run("submit", OWNER, new, 0).job)

    def get(self, job):
        return job_from_proto(self.run("get", OWNER, job.id))

    def claim(self):
        lease = self.lanes.claim()
        lease.open()
        return lease

    def lapse(self):
        """Let every lease run out, and sweep."""
        for member in self.redis.zrange(PREFIX + "leases", 0, -1):
            self.redis.zadd(PREFIX + "leases", {member: 1})
        return self.run("sweep", True)


@pytest.fixture(scope="session")
def valkey():
    with Cluster() as cluster:
        yield cluster.valkey("--appendonly", "no")


@pytest.fixture
def store(valkey):
    valkey.client.flushall()
    return Store(valkey)
