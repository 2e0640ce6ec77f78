"""One lane of a job that has been admitted."""

from collections.abc import Callable

from taktline import Options, Problem, StopReason
from taktline_solvers.portfolio.race import Race, race
from taktline_solvers.portfolio.update_log import UpdateLog
from taktline_solvers.portfolio.variant import Compiled
from taktline_solvers.registry import compile_problem

LANE_MEMORY = 2**30


def run_lane(
    problem: Problem, options: Options, log: UpdateLog, lane: int, memory: int = LANE_MEMORY
) -> StopReason | None:
    """Race until the job ends or its time is up; or say why this lane has nothing left to do."""
    return run_compiled(compile_problem(problem), options, log, lane, memory)


def run_compiled(
    compiled: Compiled, options: Options, log: UpdateLog, lane: int, memory: int = LANE_MEMORY
) -> StopReason | None:
    """As `run_lane`, for a compiled problem that no other thread uses."""
    try:
        next(race(compiled, options, log, lane, memory, lambda: False))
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
