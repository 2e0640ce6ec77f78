"""Twenty hard jobs at once on two slots, with an easy job among them.

    python -m benchmarks.burst

For comparison, the same jobs first run one at a time, each with 0.4 s of search.
"""

import argparse
import asyncio
import sys

from benchmarks.cluster import Cluster
from benchmarks.traffic import Verdict, easy_problem, endless_problem, time_to_proof
from taktline import AsyncClient, Options, Problem, Update

_JOBS, _TASKS, _SLOTS = 20, 1000, 2
_DEADLINE, _ALONE = 5.0, 0.4
_EASY = easy_problem()
_EASY_AT = (0.5, 2.5)


async def _easy_job(client: AsyncClient, at: float) -> float:
    await asyncio.sleep(at)
    return await time_to_proof(client, _EASY)


async def _hard_job(client: AsyncClient, problem: Problem, watch: bool) -> tuple[Update, Update]:
    job = await client.submit(problem, Options(deadline=_DEADLINE))
    if not watch:
        await asyncio.sleep(_DEADLINE)
    latest = job.latest if watch else (await client.get(job.id)).latest
    updates = [latest] + [update async for update in client.watch(job.id, latest.sequence)]
    return job.latest, updates[-1]


def _total(updates: list[Update] | tuple[Update, ...]) -> float:
    return float(sum(update.objective or 0 for update in updates))


async def _measure(watch: bool) -> bool:
    verdict, problems = Verdict(), [endless_problem(_TASKS, seed) for seed in range(_JOBS)]
    with Cluster() as cluster:
        cluster.valkey()
        front_end, _ = cluster.front_end(), cluster.worker(_SLOTS).ready()
        async with AsyncClient(front_end.ready().address) as client:
            alone = [await client.solve(each, Options(search_time=_ALONE)) for each in problems]
            easy = asyncio.gather(*(_easy_job(client, at) for at in _EASY_AT))
            ends = await asyncio.gather(*(_hard_job(client, each, watch) for each in problems))
            proofs = await easy
    firsts, finals = zip(*ends, strict=True)
    same = sum(first.objective == final.objective for first, final in ends)
    verdict.show("jobs that end with their first balance", same, most=0)
    verdict.show("stations of the first balances", _total(firsts))
    verdict.show("stations at the end of the burst", _total(finals))
    verdict.show(f"stations after {_ALONE} s each alone", _total(alone))
    verdict.show("the burst's excess", (_total(finals) / _total(alone) - 1) * 1000, "‰", 3)
    for name, pick in (("least", min), ("most", max)):
        verdict.show(
            f"a job's search time, {name}", pick(f.search_time for f in finals) * 1000, "ms"
        )
    for at, proof in zip(_EASY_AT, proofs, strict=True):
        verdict.show(f"an easy job's proof, sent after {at} s", proof, "ms", 500)
    return verdict.missed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--watch", action="store_true", help="also decode each update as it comes")
    return asyncio.run(_measure(parser.parse_args().watch))


if __name__ == "__main__":
    sys.exit(main())
