"""Run a suite, check every balance, and fail if a result contradicts a published bound.

python -m benchmarks.run otto-100 --bbr ../bbr --cabs
"""

import argparse
import json
import re
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path

import taktline
import taktline_solvers
from benchmarks import peers, suites
from benchmarks.results import Result, comparison, judged, summary
from benchmarks.suites import Case
from taktline import Options, Outcome, TaktlineError, Update

Solver = Callable[[Case], Result]


class _ProvenError(Exception):
    """Ends a job whose first objective is proven."""


def taktline_solver(
    name: str, solve: Callable[..., Update], options: Options, first_objective: bool = False
) -> Solver:
    """Times a job from the call to the final update, or to its first objective's proof."""

    def run(case: Case) -> Result:
        updates: list[Update] = []

        def record(update: Update) -> None:
            updates.append(update)
            if first_objective and update.outcome is Outcome.OPTIMAL and not update.final:
                raise _ProvenError

        started = time.perf_counter()
        with suppress(_ProvenError):
            solve(case.problem, options, on_update=record)
        return judged(name, case, updates, time.perf_counter() - started)

    return run


def _arguments(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.run", description=__doc__)
    add = parser.add_argument
    add("suite", help=f"a folder of line files, or one of {', '.join(suites.NAMES)}")
    add("--deadline", type=float, default=10.0)
    add("--lanes", type=int, default=1)
    add("--seed", type=int, default=0)
    add("--strategies", default="", help="a,b; the default is the whole portfolio")
    add("--sample", type=int, help="only so many cases, evenly spaced")
    add("--only", default="", metavar="PATTERN", help="only the cases whose name has this regex")
    add("--first-objective", action="store_true", help="do not wait for a second objective")
    add("--server", metavar="HOST:PORT", help="solve through this service")
    add("--embedded", action="store_true", help="solve through gRPC, Celery and Valkey")
    add("--beside", action="append", default=[], metavar="a,b", help="also run these alone")
    add("--if-open", action="store_true", help="run the others only where the first has no proof")
    add("--bbr", type=Path, metavar="EXECUTABLE", help="also run branch, bound and remember")
    add("--cabs", action="store_true", help="also run DIDP CABS; needs didppy")
    add("--out", type=Path, help="write every result here, as JSON lines")
    return parser.parse_args(argv)


def _solvers(arguments: argparse.Namespace, stack: ExitStack) -> list[Solver]:
    solve: Callable[..., Update] = taktline_solvers.solve
    address = arguments.server
    if arguments.embedded:
        from taktline_cli.embedded.stack import embedded_stack

        address = stack.enter_context(embedded_stack(arguments.lanes))
    if address:
        solve = stack.enter_context(taktline.Client(address)).solve
    options = Options(deadline=arguments.deadline, lanes=arguments.lanes, seed=arguments.seed)
    solvers = [
        taktline_solver(
            names or "portfolio",
            solve,
            replace(options, strategies=names.split(",") if names else ()),
            arguments.first_objective,
        )
        for names in (arguments.strategies, *arguments.beside)
    ]
    if arguments.bbr:
        solvers.append(partial(peers.run_bbr, arguments.bbr, deadline=arguments.deadline))
    if arguments.cabs:
        solvers.append(partial(peers.run_cabs, deadline=arguments.deadline))
    return solvers


def _run(arguments: argparse.Namespace) -> int:
    cases = [case for case in suites.load(arguments.suite) if re.search(arguments.only, case.name)]
    cases = suites.spread(cases, arguments.sample or len(cases))
    with ExitStack() as stack:
        solvers = _solvers(arguments, stack)
        out = stack.enter_context(arguments.out.open("w")) if arguments.out else None
        table: list[list[Result]] = [[] for _ in solvers]
        for case in cases:
            for results, solver in zip(table, solvers, strict=True):
                if arguments.if_open and results is not table[0] and table[0][-1].proven:
                    break
                results.append(result := solver(case))
                print(_row(result), flush=True)
                if out:
                    print(json.dumps(asdict(result)), file=out, flush=True)
    print(f"\n{arguments.suite}, {arguments.lanes} lane(s), {arguments.deadline:g} s")
    table = [results for results in table if results]
    for results in table:
        print(summary(results, cases))
    rivals = table[1:]
    if len(rivals) > 1:
        best = (min(row, key=_objective) for row in zip(*rivals, strict=True))
        rivals.append([replace(result, solver="the best of those") for result in best])
    for results in rivals:
        print(comparison(table[0], results))
    faulty = [result for results in table for result in results if result.faults]
    for result in faulty:
        print(f"FAULT {_row(result)}", file=sys.stderr)
    return 1 if faulty else 0


def _objective(result: Result) -> float:
    return float("inf") if result.objective is None else result.objective


def _row(result: Result) -> str:
    objective, bound = ("-" if x is None else f"{x:.10g}" for x in (result.objective, result.bound))
    figures = f"{objective:>8} {bound:>8} {'proven' if result.proven else '':6}"
    notes = "; ".join(result.faults + result.remarks)
    return f"{result.case:16} {result.solver:12} {figures} {result.seconds:7.3f} s {notes}".rstrip()


def main(argv: Sequence[str] | None = None) -> int:
    """0 if every result passed, 1 if one did not, and 2 for bad input."""
    try:
        return _run(_arguments(argv))
    except (TaktlineError, OSError, ImportError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
