"""One lane of a job that has been admitted."""

from taktline import Options, Problem, StopReason
from taktline_solvers.portfolio.race import race
from taktline_solvers.portfolio.update_log import UpdateLog
from taktline_solvers.registry import compile_problem

LANE_MEMORY = 2**30


def run_lane(
    problem: Problem, options: Options, log: UpdateLog, lane: int, memory: int = LANE_MEMORY
) -> StopReason | None:
    """Race until the job ends or its time is up; or say why this lane has nothing left to do."""
    return race(compile_problem(problem), options, log, lane, memory)
