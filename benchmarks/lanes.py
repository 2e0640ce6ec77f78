"""How the gap falls with more lanes than there are cores: a simulation.

The lanes take turns on one core, and each gets the same counted work. They share their balances
and bounds as real lanes do, but without any delay. CP-SAT and HiGHS go by the clock, so this is for
lines on which they do not race.

python -m benchmarks.lanes otto-1000-hard --sample 8 --work 1 --lanes 1 2 4 16
"""

import argparse
import re
import time
from contextlib import ExitStack, closing

from benchmarks import suites
from benchmarks.results import Result, judged, summary
from benchmarks.suites import Case
from taktline import Options
from taktline_solvers.admission import admit
from taktline_solvers.portfolio.incumbent import Incumbent
from taktline_solvers.portfolio.scheduler import Lane, Scheduler
from taktline_solvers.portfolio.strategy import WORK_PER_SECOND, unlimited
from taktline_solvers.portfolio.update_log import MemoryLog
from taktline_solvers.race import LANE_MEMORY
from taktline_solvers.registry import compile_problem


def simulate(case: Case, options: Options, work: float) -> Result:
    """The lane that has done least goes next, until each has done `work` or the job is over."""
    started = time.monotonic()
    updates = [admit(case.problem, options)]
    log = MemoryLog(updates[0], started, on_update=updates.append)
    with ExitStack() as stack:
        running = []
        for number in range(options.lanes):
            incumbent = Incumbent(compile_problem(case.problem), options, log)
            lane = Lane(incumbent, options, number, LANE_MEMORY, unlimited)
            scheduler = Scheduler(lane, incumbent.subproblems[0], options.seed)
            running.append(stack.enter_context(closing(scheduler)))
        while running and not log.latest().final:
            scheduler = min(running, key=lambda each: each.work)
            scheduler.lane.incumbent.refresh()
            if not scheduler.turn() or scheduler.work >= work:
                running.remove(scheduler)
    return judged(f"{options.lanes} lane(s)", case, updates, time.monotonic() - started)


def main() -> None:
    """Print each line's balance and bound for each number of lanes, and their sums."""
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("suite")
    add("--lanes", type=int, nargs="+", default=[1, 2, 4, 16])
    add("--work", type=float, default=2.0, help="for each lane; a unit is about a second")
    add("--seed", type=int, default=0)
    add("--strategies", nargs="*", default=())
    add("--sample", type=int, help="only so many cases, evenly spaced")
    add("--only", default="", metavar="PATTERN", help="only the cases whose name has this regex")
    arguments = parser.parse_args()
    cases = [case for case in suites.load(arguments.suite) if re.search(arguments.only, case.name)]
    cases = suites.spread(cases, arguments.sample or len(cases))
    for lanes in arguments.lanes:
        options = Options(lanes=lanes, seed=arguments.seed, strategies=arguments.strategies)
        results = [simulate(case, options, arguments.work * WORK_PER_SECOND) for case in cases]
        print(*(f"{each.case} {each.objective:g}/{each.bound:g}" for each in results), sep=", ")
        print(summary(results, cases), flush=True)
        if faults := [fault for result in results for fault in result.faults]:
            raise SystemExit(f"FAULT {faults[0]}")


if __name__ == "__main__":
    main()
