"""The worst request of each kind, while another caller sends a small job again and again.

    python -m benchmarks.admission [KIND ...]

Times are the caller's, from sending the encoded request. Each kind is also analysed, and its final
balance evaluated. The kind `backlog` is nine large U-lines at once, and then a SIGTERM behind nine.
"""

import argparse
import asyncio
import sys
import time
from collections.abc import Awaitable
from typing import Any, TypeVar

import grpc

from benchmarks.cluster import Cluster, Node
from benchmarks.traffic import Verdict, easy_problem, time_to_proof
from benchmarks.worst_requests import WORST, line
from taktline import AsyncClient
from taktline.client.channel import metadata_for, open_channel
from taktline.v1 import problem_pb2 as model
from taktline.v1 import service_pb2 as pb
from taktline.v1.service_pb2_grpc import BalancingServiceStub

_Result = TypeVar("_Result")
_DEADLINE, _DRAIN = 2.0, 2.0
_FIRST_MS, _LATE_MS, _SMALL_MS = 1500, 250, 500
_KEYS = {"large": "l" * 16, "small": "s" * 16}
_AS_LARGE = metadata_for(_KEYS["large"])
_SMALL = easy_problem()
_BACKLOG = 9


def _ms_since(start: float) -> float:
    return (time.monotonic() - start) * 1000


async def _solve(stub: Any, problem: model.Problem) -> tuple[float, float, Any]:
    """Milliseconds until the first update and from the deadline to the last, and that update."""
    request = pb.SolveRequest(problem=problem, options=model.Options(deadline=_DEADLINE))
    start, times = time.monotonic(), []
    async for response in stub.Solve(request, metadata=_AS_LARGE):  # noqa: B007
        times.append(_ms_since(start))
    return times[0], times[-1] - _DEADLINE * 1000, response.update


async def _timed(method: Any, request: object) -> float:
    start = time.monotonic()
    await method(request, metadata=_AS_LARGE)
    return _ms_since(start)


async def _beside(small: AsyncClient, work: Awaitable[_Result]) -> tuple[_Result, float]:
    """The work's result, and the longest time to a proof of the small job meanwhile."""
    working, worst = asyncio.ensure_future(work), 0.0
    while not (await asyncio.wait([working], timeout=0.2))[0]:
        worst = max(worst, await time_to_proof(small, _SMALL))
    return working.result(), worst


async def _one_kind(kind: str, stub: Any, small: AsyncClient, verdict: Verdict) -> None:
    problem = WORST[kind]()
    try:
        (first, late, final), proof = await _beside(small, _solve(stub, problem))
    except grpc.RpcError as error:
        verdict.show(f"{kind}: refused ({error.details()})", 1, most=0)
        return
    verdict.show(f"{kind}: first update", first, "ms", _FIRST_MS)
    verdict.show(f"{kind}: end after the deadline ({_summary(final)})", late, "ms", _LATE_MS)
    verdict.show(f"{kind}: the small job's proof", proof, "ms", _SMALL_MS)
    analysis = await _timed(stub.AnalyzeLine, pb.AnalyzeLineRequest(problem=problem))
    verdict.show(f"{kind}: AnalyzeLine", analysis, "ms", _FIRST_MS)
    if final.HasField("balance"):
        request = pb.EvaluateBalanceRequest(problem=problem, balance=final.balance)
        verdict.show(
            f"{kind}: EvaluateBalance", await _timed(stub.EvaluateBalance, request), "ms", _FIRST_MS
        )


def _summary(update: Any) -> str:
    return f"gap {update.gap:.0%}" if update.HasField("balance") else "no balance"


async def _backlog(front_end: Node, stub: Any, small: AsyncClient, verdict: Verdict) -> None:
    problem = line(3500, layout=model.LAYOUT_U, stations=1400)
    solving = asyncio.gather(*(_solve(stub, problem) for _ in range(_BACKLOG)))
    ends, proof = await _beside(small, solving)
    verdict.show("backlog: last of the first updates", max(end[0] for end in ends), "ms")
    verdict.show("backlog: the small job's proof", proof, "ms", _SMALL_MS)

    problem = WORST["models-100"]()
    calls = [asyncio.ensure_future(_solve(stub, problem)) for _ in range(_BACKLOG)]
    await asyncio.sleep(0.5)
    start = time.monotonic()
    await asyncio.to_thread(front_end.terminate)
    verdict.show(
        f"backlog: SIGTERM with --drain {_DRAIN:g}", _ms_since(start), "ms", (_DRAIN + 2) * 1000
    )
    await asyncio.gather(*calls, return_exceptions=True)


async def _measure(kinds: list[str]) -> bool:
    verdict = Verdict()
    with Cluster() as cluster:
        cluster.valkey()
        keys = cluster.folder / "keys"
        keys.write_text("".join(f"{name}:{key}\n" for name, key in _KEYS.items()))
        front_end = cluster.front_end("--api-keys-file", str(keys), "--drain", str(_DRAIN))
        cluster.worker(2).ready()
        address = front_end.ready().address
        async with (
            open_channel(grpc.aio, address, None) as channel,
            AsyncClient(address, api_key=_KEYS["small"]) as small,
        ):
            stub = BalancingServiceStub(channel)
            await small.solve(_SMALL)
            for kind in kinds:
                if kind != "backlog":
                    await _one_kind(kind, stub, small, verdict)
            if "backlog" in kinds:
                await _backlog(front_end, stub, small, verdict)
    return verdict.missed


def main() -> int:
    known = [*WORST, "backlog"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", metavar="KIND", help=", ".join(known))
    kinds = parser.parse_args().kinds or known
    if unknown := set(kinds) - set(known):
        parser.error(f"there is no kind {min(unknown)}")
    return asyncio.run(_measure(kinds))


if __name__ == "__main__":
    sys.exit(main())
