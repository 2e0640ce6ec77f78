"""Fewest moves after a 5 % cut of the cycle time, given one station more than that needs.

python -m benchmarks.rebalance
"""

import argparse
import sys
from decimal import Decimal

from benchmarks import suites
from benchmarks.run import taktline_solver
from taktline import Objective, Options, evaluate
from taktline_solvers import solve

_CUT = Decimal("0.95")


def main() -> int:
    """Today's line is the best balance at the old cycle time."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--deadline", type=float, default=10.0)
    parser.add_argument("--strategies", nargs="*", default=())
    arguments = parser.parse_args()
    options = Options(deadline=arguments.deadline, strategies=arguments.strategies)
    solver = taktline_solver("portfolio", solve, options)
    # A line with a task longer than the new cycle time has no balance at all.
    cases = [
        case
        for case in suites.load("otto-100")
        if all(
            (task.time or 0) <= (case.problem.cycle_time or 0) * _CUT for task in case.problem.line
        )
    ]
    results, fresh_moves = [], []
    for case in suites.spread(cases):
        faster = case.problem.replace(cycle_time=(case.problem.cycle_time or 0) * _CUT)
        today, fresh = solve(case.problem).balance, solve(faster).balance
        if today is None or fresh is None:
            raise RuntimeError(f"{case.name} has no balance")
        problem = faster.replace(
            minimize=Objective.MOVES,
            stations=len(fresh.stations) + 1,
            current={t: n for n, station in enumerate(today.stations, 1) for t in station.tasks},
        )
        results.append(result := solver(suites.Case(case.name, problem)))
        fresh_moves.append(len(evaluate(problem, fresh).moves))
        print(
            f"{case.name:12} {result.objective} moves, bound {result.bound}, "
            f"{result.seconds:.2f} s; a fresh solve moves {fresh_moves[-1]}",
            *result.faults,
            *result.remarks,
            flush=True,
        )
    print(
        f"{sum(result.proven for result in results)} of {len(results)} proven; on average "
        f"{sum(result.objective or 0 for result in results) / len(results):.1f} moves, "
        f"against {sum(fresh_moves) / len(results):.1f} for a fresh solve"
    )
    return int(any(result.faults or result.objective is None for result in results))


if __name__ == "__main__":
    sys.exit(main())
