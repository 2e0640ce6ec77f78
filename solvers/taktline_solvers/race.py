"""One lane of a job that has been admitted."""

from collections.abc import Callable

from taktline import Options, Problem, StopReason
from taktline_solvers.portfolio.race import Race, race
from taktline_solvers.portfolio.update_log import UpdateLog
from taktline_solvers.registry import compile_problem

LANE_MEMORY = 2**30


def run_lane(
    problem: Problem, options: Options, log: UpdateLog, lane: int, memory: int = LANE_MEMORY
) -> StopReason | None:
    """Race until the job ends or its time is up; or say why this lane has nothing left to do."""
    try:
        next(pausable_lane(problem, options, log, lane, memory, lambda: False))
    except StopIteration as end:
        reason: StopReason | None = end.value
    return reason


def pausable_lane(
    problem: Problem,
    options: Options,
    log: UpdateLog,
    lane: int,
    memory: int,
    should_pause: Callable[[], bool],
) -> Race:
    """As `run_lane`, but it yields whenever it `should_pause`, and can then go on or be closed."""
    return race(compile_problem(problem), options, log, lane, memory, should_pause)
