"""A generated line of 10,000 tasks: the time to its first balance, and the peak memory.

python -m benchmarks.scale
"""

import argparse
import resource
import sys
import time

from benchmarks.generate import random_line
from taktline import Options, Update
from taktline_solvers import solve

_RSS_UNIT = 1 if sys.platform == "darwin" else 1024


def main() -> None:
    """Solve for the fewest stations, then for the shortest cycle time with that many."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tasks", type=int, default=10_000)
    parser.add_argument("--deadline", type=float, default=10.0)
    parser.add_argument("--strategies", nargs="*", default=())
    arguments = parser.parse_args()
    options = Options(deadline=arguments.deadline, strategies=arguments.strategies)
    problem = random_line(arguments.tasks, seed=1)
    for _ in range(2):
        updates: list[Update] = []
        started = time.perf_counter()
        final = solve(problem, options, on_update=updates.append)
        seconds = time.perf_counter() - started
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * _RSS_UNIT / 2**20
        print(
            f"{problem.objective}: {updates[0].objective} after {updates[0].elapsed:.3f} s, "
            f"{final.objective} (bound {final.lower_bound}) after {seconds:.2f} s; "
            f"peak memory {peak:.0f} MiB"
        )
        problem = problem.replace(cycle_time=None, stations=int(final.objective or 1))


if __name__ == "__main__":
    main()
