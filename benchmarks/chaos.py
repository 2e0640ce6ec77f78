"""Jobs while processes are killed and restarted, keys are evicted, and Valkey fails over.

    python -m benchmarks.chaos

The faults come one at a time, at random. Most jobs are small. Every tenth cannot be proven, and
runs until its deadline. A job with an evicted key may fail, but only with a reason.
"""

import argparse
import asyncio
import random
import sys
import threading
import time
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import psutil

from benchmarks.cluster import Cluster, OneAddress, Process, target, wait_for
from benchmarks.traffic import Verdict, at_rate, endless_problem, small_problems
from taktline import (
    AsyncClient,
    Job,
    JobNotFoundError,
    Options,
    Problem,
    ServiceError,
    Update,
    evaluate,
)
from taktline_workers.store.scripts import PREFIX

_LATE_SECONDS = 0.25
_KEYS = ("job", "problem", "updates")


@dataclass(frozen=True)
class Record:
    """One job as its caller saw it. Times are on the wall clock, which Valkey shares."""

    job: Job
    seen_final: float
    in_order: bool
    illegal: int


class Faults:
    """Causes a random fault, mends what an operator would mend, and pauses."""

    def __init__(
        self, victims: Mapping[str, Sequence[Process]], store: OneAddress, seed: int
    ) -> None:
        self._victims = victims
        self._store = store
        self._random = random.Random(seed)
        self._replicas: list[Process] = []
        self.counts: Counter[str] = Counter()
        self.outages: list[tuple[float, float]] = []
        """When Valkey was down or failing over."""
        self.evicted: set[str] = set()
        """The jobs that have lost a key."""

    def run(self, stop: threading.Event) -> None:
        """Go on until `stop`. Every kind of fault comes once before any comes again."""
        kinds: list[str] = []
        while not stop.wait(self._random.uniform(0.5, 2.5)):
            every = [*self._victims, "worker's child", "Valkey", "failover", "eviction"]
            kinds = kinds or self._random.sample(every, len(every))
            kind, began = kinds.pop(), time.time()
            self.counts[kind] += 1
            if kind == "eviction":
                self._evict()
            elif kind == "failover":
                self._fail_over()
            elif kind == "worker's child":
                for child in self._random.choice(self._victims["worker"]).children()[:1]:
                    with suppress(psutil.NoSuchProcess):
                        child.kill()
            else:
                self._restart(self._random.choice(self._victims.get(kind, [self._store.primary])))
            if kind in ("Valkey", "failover"):
                self.outages.append((began, time.time()))

    def _restart(self, victim: Process) -> None:
        victim.kill()
        time.sleep(self._random.uniform(0, 1))
        victim.start()
        victim.ready()

    def _fail_over(self) -> None:
        """The old primary stays up until the next time, so that it closes no connection."""
        while self._replicas:
            self._replicas.pop().kill()
        self._replicas.append(self._store.fail_over())

    def _evict(self) -> None:
        """Delete one key each of a few unfinished jobs, as an eviction would."""
        client = self._store.primary.client
        jobs = []
        with suppress(TimeoutError):
            jobs = wait_for(lambda: client.zrandmember(PREFIX + "deadlines", 2), "a job", 2)
        for job_id in jobs:
            self.evicted.add(job_id.decode())
            client.delete(f"{PREFIX}{self._random.choice(_KEYS)}:{job_id.decode()}")

    def spared(self, job: Job) -> bool:
        """Whether Valkey was up when the job had to end."""
        due = job.deadline.timestamp()
        return not any(down <= due + _LATE_SECONDS and due <= up for down, up in self.outages)


@dataclass(frozen=True)
class Loss:
    """A job that did not end with a balance, and whether its caller was told why."""

    job_id: str
    explained: bool


async def follow(client: AsyncClient, problem: Problem, options: Options) -> Record | Loss:
    """Submit a job and watch it to its end."""
    job = await client.submit(problem, options)
    try:
        updates: list[Update] = [job.latest]
        updates += [update async for update in client.watch(job.id, job.latest.sequence)]
        seen_final, job = time.time(), await client.get(job.id)
    except ServiceError as error:
        return Loss(job.id, isinstance(error, JobNotFoundError))
    if not updates[-1].final or updates[-1] != job.latest or not job.latest.balance:
        return Loss(job.id, any("Redis lost" in notice for notice in job.latest.notices))
    balances = {update.balance for update in updates}
    return Record(
        job,
        seen_final,
        in_order=all(after.sequence == before.sequence + 1 for before, after in pairwise(updates)),
        illegal=sum(each is None or not evaluate(problem, each).valid for each in balances),
    )


async def _send(
    address: str, jobs: int, rate: float, seed: int
) -> tuple[list[Record | Loss], set[str]]:
    small, endless, draw = small_problems(100), endless_problem(), random.Random(seed)

    async def run(number: int, due: float) -> Record | Loss:
        if number % 10:
            return await follow(client, draw.choice(small), Options(deadline=draw.uniform(1, 8)))
        return await follow(client, endless, Options(deadline=draw.uniform(0.2, 1.5)))

    async with AsyncClient(address) as client:
        return await at_rate(jobs, rate, run), {job.id async for job in client.list()}


async def _measure(jobs: int, rate: float, seed: int) -> bool:
    with Cluster() as cluster:
        store = OneAddress(cluster)
        front_ends = [cluster.front_end() for _ in range(2)]
        workers = [cluster.worker().ready() for _ in range(2)]
        address, stop = target(front_ends), threading.Event()
        faults = Faults({"worker": workers, "front end": front_ends}, store, seed)
        causing = asyncio.create_task(asyncio.to_thread(faults.run, stop))
        try:
            found, listed = await _send(address, jobs, rate, seed)
        finally:
            stop.set()
            await causing

    verdict, records = Verdict(), [each for each in found if isinstance(each, Record)]
    losses = [each for each in found if isinstance(each, Loss)]
    excused = sum(loss.explained and loss.job_id in faults.evicted for loss in losses)
    sent = {record.job.id for record in records} | {loss.job_id for loss in losses}
    for kind, count in sorted(faults.counts.items()):
        verdict.show(f"faults: {kind}", count)
    verdict.show("jobs with an evicted key", len(faults.evicted))
    verdict.show("of those, ended without a balance and with a reason", excused)
    for reason, count in Counter(record.job.latest.stop_reason for record in records).items():
        verdict.show(f"jobs ended: {reason}", count)
    verdict.show("other jobs lost", len(losses) - excused, most=0)
    verdict.show("jobs stored twice or not at all", len((listed ^ sent) - faults.evicted), most=0)
    verdict.show("illegal balances", sum(record.illegal for record in records), most=0)
    verdict.show("streams with a gap or a repeat", sum(not r.in_order for r in records), most=0)
    spared = [record for record in records if faults.spared(record.job)]
    verdict.show("jobs that Valkey was up for", len(spared))
    ended = max(((r.job.finished or r.job.created) - r.job.deadline) for r in spared)
    seen = max(record.seen_final - record.job.deadline.timestamp() for record in spared)
    late = ended.total_seconds() * 1000
    verdict.show("their end after the deadline, worst", late, "ms", _LATE_SECONDS * 1000)
    verdict.show("the caller's final update after the deadline, worst", seen * 1000, "ms")
    return verdict.missed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1000)
    parser.add_argument("--rate", type=float, default=10, help="jobs a second")
    parser.add_argument("--seed", type=int, default=0)
    return asyncio.run(_measure(**vars(parser.parse_args())))


if __name__ == "__main__":
    sys.exit(main())
