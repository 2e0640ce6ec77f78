"""A steady stream of small jobs, each through a worker, and then many open watch streams.

    python -m benchmarks.load

Jobs start on schedule whether or not earlier ones have ended, and times count from that schedule.
"""

import argparse
import asyncio
import sys
import time
from collections.abc import Callable

import grpc
import psutil
from grpc_health.v1 import health_pb2, health_pb2_grpc  # type: ignore[import-untyped]

from benchmarks.cluster import Cluster, Node, Process
from benchmarks.traffic import Verdict, at_rate, endless_problem, percentile, small_problems
from taktline import AsyncClient, Options, Outcome, evaluate

_RETENTION_SECONDS = 10
"""Short, so that the store reaches its steady size within the run."""
_FLAT_MIB = 5
_SLOTS = 2
_OPENING_RATE = 50
_HOLD_SECONDS = 5.0


async def steady_load(
    front_end: Node, parts: dict[str, Process], rate: float, seconds: float, verdict: Verdict
) -> None:
    """Solve small jobs at a rate, and compare the memory half-way and at the end."""
    problems, jobs = small_problems(100), round(rate * seconds)
    memory: list[dict[str, int]] = []
    before = {name: _cpu_seconds(part) for name, part in parts.items()}

    async def run(number: int, due: float) -> tuple[float, float, bool]:
        if number in (jobs // 2, jobs - 1):
            memory.append(
                await asyncio.to_thread(lambda: {n: p.memory() for n, p in parts.items()})
            )
        problem, times = problems[number % len(problems)], []
        result = await client.solve(problem, on_update=lambda _: times.append(time.monotonic()))
        valid = result.balance is not None and evaluate(problem, result.balance).valid
        # The first update was not final, so only a worker can have brought the proof.
        proven = valid and result.outcome is Outcome.OPTIMAL and len(times) > 1
        return (times[0] - due) * 1000, (times[-1] - due) * 1000, proven

    async with AsyncClient(front_end.address) as client:
        first, last, proven = zip(*await at_rate(jobs, rate, run), strict=True)
    verdict.show(f"jobs, at {rate:g} a second", jobs)
    verdict.show("not proven by a worker", proven.count(False), most=0)
    verdict.show("first balance, median", percentile(first, 0.5), "ms")
    verdict.show("first balance, p99", percentile(first, 0.99), "ms", 100)
    verdict.show("proof, median", percentile(last, 0.5), "ms")
    verdict.show("proof, p99", percentile(last, 0.99), "ms")
    for name, part in parts.items():
        verdict.show(
            f"{name}: CPU per job", (_cpu_seconds(part) - before[name]) / jobs * 1000, "ms"
        )
        verdict.show(f"{name}: memory", memory[1][name] / 2**20, "MiB")
        growth = (memory[1][name] - memory[0][name]) / 2**20
        verdict.show(f"{name}: growth in the second half", growth, "MiB", _FLAT_MIB)


async def open_streams(front_end: Node, streams: int, verdict: Verdict) -> None:
    """Watch so many jobs at once, and check the health from the first stream to the last update.

    Two urgent jobs keep the worker busy and send updates. The others wait behind them, and then
    all end at once.
    """
    small, options = small_problems(100), Options(deadline=600)
    urgent = Options(deadline=600, priority=1)

    async def watch(number: int, due: float) -> bool:
        job = busy[number] if number < _SLOTS else await client.submit(small[number % 100], options)
        return [update.final async for update in client.watch(job.id)][-1]

    async with AsyncClient(front_end.address) as client:
        busy = [await client.submit(endless_problem(), urgent) for _ in range(_SLOTS)]
        watching = asyncio.create_task(at_rate(streams, _OPENING_RATE, watch))
        checking = asyncio.create_task(_check_health(front_end.address, watching.done))
        await asyncio.sleep(streams / _OPENING_RATE + _HOLD_SECONDS)
        held = await asyncio.to_thread(front_end.metric, "taktline_open_streams")
        memory = front_end.memory()
        for job in busy:
            await client.cancel(job.id)
        finals, checks = await watching, await checking
    verdict.show("watch streams open at once", held)
    verdict.show("streams short of those asked for", streams - held, most=0)
    verdict.show("streams without a final update", finals.count(False), most=0)
    verdict.show("front end: memory with them open", memory / 2**20, "MiB")
    verdict.show(f"health check, p99 of {len(checks)}", percentile(checks, 0.99), "ms")
    verdict.show("health check, worst", max(checks), "ms", 1000)


async def _check_health(address: str, done: Callable[[], bool]) -> list[float]:
    times = []
    async with grpc.aio.insecure_channel(address, [("grpc.enable_http_proxy", 0)]) as channel:
        check = health_pb2_grpc.HealthStub(channel).Check
        while not done():
            start = time.monotonic()
            answer = await check(health_pb2.HealthCheckRequest(), timeout=5)
            if answer.status != answer.SERVING:
                sys.exit("the front end was not serving")
            times.append((time.monotonic() - start) * 1000)
            await asyncio.sleep(0.05)
    return times


def _cpu_seconds(part: Process) -> float:
    family = [psutil.Process(part.process.pid), *part.children()]
    return sum(member.cpu_times().user + member.cpu_times().system for member in family)


async def _measure(rate: float, seconds: float, streams: int) -> bool:
    verdict = Verdict()
    with Cluster() as cluster:
        valkey = cluster.valkey()
        front_end = cluster.front_end("--retention", str(_RETENTION_SECONDS))
        worker = cluster.worker(_SLOTS)
        parts = {"front end": front_end.ready(), "worker": worker.ready(), "Valkey": valkey}
        if seconds:
            await steady_load(front_end, parts, rate, seconds, verdict)
        if streams:
            await open_streams(front_end, streams, verdict)
    return verdict.missed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rate", type=float, default=50, help="jobs a second")
    parser.add_argument("--seconds", type=float, default=60, help="0 leaves the jobs out")
    parser.add_argument("--streams", type=int, default=500, help="0 leaves the streams out")
    return asyncio.run(_measure(**vars(parser.parse_args())))


if __name__ == "__main__":
    sys.exit(main())
