"""One lane of a job: the portfolio on one core, until the job ends."""

import math
from collections.abc import Callable, Generator
from contextlib import closing
from typing import TypeAlias

from taktline import Options, StopReason
from taktline_solvers.portfolio.first_update import finish_admission
from taktline_solvers.portfolio.incumbent import Incumbent, Subproblem
from taktline_solvers.portfolio.scheduler import Lane, Scheduler
from taktline_solvers.portfolio.strategy import WORK_PER_SECOND
from taktline_solvers.portfolio.tie_break import TieBreak
from taktline_solvers.portfolio.update_log import UpdateLog
from taktline_solvers.portfolio.variant import Compiled

_FIRST_QUOTA = WORK_PER_SECOND // 25
_QUOTA_GROWTH = 4

Race: TypeAlias = Generator[None, None, StopReason | None]
"""It yields for each pause, during which it uses no processor time."""


def race(
    compiled: Compiled,
    options: Options,
    log: UpdateLog,
    lane: int,
    memory: int,
    should_pause: Callable[[], bool],
) -> Race:
    """Race until the job ends or its time is up; or say why this lane has nothing left to do.

    A trade-off has many subproblems. They are raced one at a time, which bounds the memory, in
    passes with growing quotas, and those that could still better the objective go first.
    """
    incumbent = Incumbent(compiled, options, log)
    setting = Lane(incumbent, options, lane, memory, log.time_left)
    finish_admission(incumbent, lambda: 0.0 if should_pause() else log.time_left())
    while should_pause():
        yield
        incumbent.refresh()
        finish_admission(incumbent, lambda: 0.0 if should_pause() else log.time_left())
    pending = list(incumbent.subproblems)
    quota, seed = _FIRST_QUOTA, options.seed
    survivors = 0
    while pending:
        pending.sort(key=_least_capacity)
        turn = lane % len(pending)
        for subproblem in pending[turn:] + pending[:turn]:
            with (
                closing(Scheduler(setting, subproblem, seed)) as scheduler,
                closing(TieBreak(scheduler, seed)) as turns,
            ):
                limit = quota if len(pending) > 1 else math.inf
                while scheduler.work < limit:
                    incumbent.refresh()
                    if log.time_left() <= 0 or incumbent.latest.final:
                        return None
                    if should_pause():
                        yield
                    elif not turns.turn():
                        pending.remove(subproblem)
                        break
                survivors += scheduler.survivors
        quota, seed = quota * _QUOTA_GROWTH, seed + 1
    if incumbent.latest.final:
        return None
    return StopReason.STRATEGIES_EXHAUSTED if survivors else StopReason.FAILED


def _least_capacity(subproblem: Subproblem) -> int:
    return subproblem.bound * subproblem.stations
