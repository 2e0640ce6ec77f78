"""One lane of a job: the portfolio on one core, until the job ends."""

import math
from contextlib import closing

from taktline import Options, Problem, StopReason
from taktline_solvers.admission import open_late, opened_at_admission
from taktline_solvers.board import Board, Standing
from taktline_solvers.heat import Heat, Lane
from taktline_solvers.home import Home
from taktline_solvers.scaling import Scaling
from taktline_solvers.strategy import WORK_PER_SECOND
from taktline_solvers.support import objective_of

LANE_MEMORY = 2**30

_FIRST_QUOTA = WORK_PER_SECOND // 25
_QUOTA_GROWTH = 4


def run_lane(
    problem: Problem, options: Options, home: Home, lane: int, memory: int = LANE_MEMORY
) -> StopReason | None:
    """Race until the job ends or its time is up; or say why this lane has nothing left to do.

    A trade-off has many standings. They are raced one at a time, which bounds the memory, in
    passes with growing quotas, and those that could still better the objective go first.
    """
    board = Board(Scaling(problem, objective_of(problem)), options, home)
    setting = Lane(board, options, lane, memory, home.time_left)
    opened = opened_at_admission(board)
    for standing in board.standings:
        if standing not in opened and home.time_left() > 0:
            open_late(board, standing)
    pending = list(board.standings)
    quota, seed = _FIRST_QUOTA, options.seed
    survivors = 0
    while pending:
        pending.sort(key=_least_capacity)
        turn = lane % len(pending)
        for standing in pending[turn:] + pending[:turn]:
            with closing(Heat(setting, standing, seed)) as heat:
                limit = quota if len(pending) > 1 else math.inf
                while heat.work < limit:
                    board.refresh()
                    if home.time_left() <= 0 or board.latest.final:
                        return None
                    if not heat.turn():
                        pending.remove(standing)
                        break
                survivors += heat.survivors
        quota, seed = quota * _QUOTA_GROWTH, seed + 1
    if board.latest.final:
        return None
    return StopReason.STRATEGIES_EXHAUSTED if survivors else StopReason.FAILED


def _least_capacity(standing: Standing) -> int:
    return standing.bound * standing.instance.stations
