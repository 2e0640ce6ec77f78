"""Jobs while workers, front ends and Valkey are killed at random, one at a time, and restarted.

    python -m benchmarks.chaos

Most jobs are small. Every tenth cannot be proven, and holds a worker until its deadline.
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

from benchmarks.cluster import Cluster, Process, target
from benchmarks.traffic import Verdict, at_rate, endless_problem, small_problems
from taktline import AsyncClient, Job, Options, Problem, ServiceError, Update, evaluate

_LATE_SECONDS = 0.25


@dataclass(frozen=True)
class Record:
    """One job as its caller saw it. Times are on the wall clock, which Valkey shares."""

    job: Job
    seen_final: float
    in_order: bool
    illegal: int


class Killer:
    """Kills a random process, starts it again, waits until it is ready, and pauses."""

    def __init__(self, victims: Mapping[str, Sequence[Process]], seed: int) -> None:
        self._victims = victims
        self._random = random.Random(seed)
        self.kills: Counter[str] = Counter()
        self.outages: list[tuple[float, float]] = []
        """When Valkey was down."""

    def run(self, stop: threading.Event) -> None:
        """Go on until `stop`."""
        while not stop.wait(self._random.uniform(0.5, 2.5)):
            kind = self._random.choice(list(self._victims))
            victim, began = self._random.choice(self._victims[kind]), time.time()
            self.kills[kind] += 1
            if kind == "worker's child":
                for child in victim.children()[:1]:
                    with suppress(psutil.NoSuchProcess):
                        child.kill()
                continue
            victim.kill()
            time.sleep(self._random.uniform(0, 1))
            victim.start()
            victim.ready()
            if kind == "Valkey":
                self.outages.append((began, time.time()))

    def spared(self, job: Job) -> bool:
        """Whether Valkey was up when the job had to end."""
        due = job.deadline.timestamp()
        return not any(down <= due + _LATE_SECONDS and due <= up for down, up in self.outages)


async def follow(client: AsyncClient, problem: Problem, options: Options) -> Record | None:
    """Submit a job and watch it to its end. None if it is lost."""
    job = await client.submit(problem, options)
    try:
        updates: list[Update] = [job.latest]
        updates += [update async for update in client.watch(job.id, job.latest.sequence)]
        seen_final, job = time.time(), await client.get(job.id)
    except ServiceError:
        return None
    if not updates[-1].final or updates[-1] != job.latest:
        return None
    balances = {update.balance for update in updates}
    return Record(
        job,
        seen_final,
        in_order=all(after.sequence == before.sequence + 1 for before, after in pairwise(updates)),
        illegal=sum(each is None or not evaluate(problem, each).valid for each in balances),
    )


async def _send(address: str, jobs: int, rate: float, seed: int) -> tuple[list[Record | None], int]:
    small, endless, draw = small_problems(100), endless_problem(), random.Random(seed)

    async def run(number: int, due: float) -> Record | None:
        if number % 10:
            return await follow(client, draw.choice(small), Options(deadline=draw.uniform(1, 8)))
        return await follow(client, endless, Options(deadline=draw.uniform(0.2, 1.5)))

    async with AsyncClient(address) as client:
        return await at_rate(jobs, rate, run), len([job async for job in client.list()])


async def _measure(jobs: int, rate: float, seed: int) -> bool:
    with Cluster() as cluster:
        valkey = cluster.valkey()
        front_ends = [cluster.front_end() for _ in range(2)]
        workers = [cluster.worker().ready() for _ in range(2)]
        address, stop = target(front_ends), threading.Event()
        victims = {"worker": workers, "worker's child": workers, "front end": front_ends}
        killer = Killer({**victims, "Valkey": [valkey]}, seed)
        killing = asyncio.create_task(asyncio.to_thread(killer.run, stop))
        try:
            found, listed = await _send(address, jobs, rate, seed)
        finally:
            stop.set()
            await killing

    verdict, records = Verdict(), [record for record in found if record]
    for kind, kills in sorted(killer.kills.items()):
        verdict.show(f"kills: {kind}", kills)
    for reason, count in Counter(record.job.latest.stop_reason for record in records).items():
        verdict.show(f"jobs ended: {reason}", count)
    verdict.show("jobs lost", jobs - len(records), most=0)
    verdict.show("jobs stored twice or not at all", abs(listed - jobs), most=0)
    verdict.show("illegal balances", sum(record.illegal for record in records), most=0)
    verdict.show("streams with a gap or a repeat", sum(not r.in_order for r in records), most=0)
    spared = [record for record in records if killer.spared(record.job)]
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
