"""How soon a client has its first balance, how late its final update, and how soon a lane resumes.

    python -m benchmarks.latency

The first two are measured at the client, from before it encodes the request.
"""

import argparse
import statistics
import sys
import threading
import time

from benchmarks import suites
from benchmarks.cluster import Cluster, Node
from benchmarks.traffic import Verdict, endless_problem
from taktline import Client, Options, Problem, StopReason, Update

_FIRST_BALANCE_MS = 25
_MOST_RATIO = 2.5
"""At 1000 tasks, the first balance may also take so many times as long as at 100."""
_LATE_MS = 100
_TAKEOVER_SECONDS = 5


def first_balance(client: Client, problem: Problem) -> float:
    """Milliseconds until the client has a balance."""
    cancel, times = threading.Event(), []

    def on_update(update: Update) -> None:
        if update.balance:
            times.append(time.monotonic())
            cancel.set()

    start = time.monotonic()
    client.solve(problem, on_update=on_update, cancel=cancel)
    return (times[0] - start) * 1000


def lateness(client: Client, problem: Problem, options: Options) -> float:
    """Milliseconds from the deadline until the client has the final update."""
    start = time.monotonic()
    result = client.solve(problem, options)
    late = (time.monotonic() - start - options.deadline) * 1000
    if result.stop_reason is not StopReason.DEADLINE:
        sys.exit(f"a job ended before its deadline: {result.notices}")
    return late


def takeover(client: Client, cluster: Cluster, worker: Node) -> float:
    """Seconds from a worker's death until a second worker has its lane."""
    job = client.submit(endless_problem(), Options(deadline=60))
    worker.wait_event("lane started", job_id=job.id)
    second = cluster.worker().ready()
    worker.kill()
    start = time.monotonic()
    second.wait_event("lane started", job_id=job.id)
    return time.monotonic() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--deadline", type=float, default=10.0, help="of the late-update runs")
    parser.add_argument("--runs", type=int, default=3, help="late-update runs for each strategy")
    arguments = parser.parse_args()
    verdict = Verdict()
    with Cluster() as cluster:
        cluster.valkey()
        front_end = cluster.front_end()
        # With the usual memory, the general solvers would drop out of the largest models.
        worker = cluster.node("worker", "--concurrency", "1", "--lane-memory", "6144").ready()
        with Client(front_end.ready().address) as client:
            most: float = _FIRST_BALANCE_MS
            for suite in ("otto-100", "otto-1000"):
                times = [first_balance(client, case.problem) for case in suites.load(suite)]
                median = statistics.median(times)
                verdict.show(f"first balance, {suite}, median", median, "ms", most)
                most = max(most, _MOST_RATIO * median)
                verdict.show(f"first balance, {suite}, worst", max(times), "ms")
            hard = [endless_problem(1000, seed) for seed in range(arguments.runs)]
            for names in ((), ("cpsat",), ("milp",)):
                options = Options(deadline=arguments.deadline, strategies=names)
                late = max(lateness(client, problem, options) for problem in hard)
                who = names[0] if names else "portfolio"
                verdict.show(f"final update after the deadline, {who}, worst", late, "ms", _LATE_MS)
            taken = takeover(client, cluster, worker)
            verdict.show("a killed worker's lane taken up", taken, "s", _TAKEOVER_SECONDS)
    return verdict.missed


if __name__ == "__main__":
    sys.exit(main())
