"""Runs that end after so much work and not after a time, so that a busy machine changes nothing."""

import math
from contextlib import closing
from dataclasses import replace
from itertools import count

from benchmarks.papers.trial import Trial
from taktline import Options
from taktline_solvers.admission import admit
from taktline_solvers.portfolio.update_log import MemoryLog
from taktline_solvers.race import LANE_MEMORY, pausable_lane

MILLISECOND = 10**6
"""In units of work."""


def run_alone(trial, name, work=math.inf, until=lambda trial: False):
    """One strategy on a trial, until it ends, proves the optimum or has done so much work."""

    def counted(context):
        done = 0
        with closing(trial.compiled.strategies[name].run(context)) as slices:
            for each in slices:
                done += max(each, 1000)  # so that a strategy that only waits comes to an end too
                if done >= work or until(trial):
                    return
                yield each

    trial.run(counted)
    assert not trial.drop_outs
    return trial


def second_trial(problem, value):
    """The second objective among the balances whose first is at most `value`, in whole units."""
    trial = Trial(problem, with_bounds=False)
    trial.instance = trial.compiled.tie_break(value)
    trial.context = replace(trial.context, instance=trial.instance)
    return trial


def race_for(problem, turns, options=None):
    """The updates of admission and of so many turns of one lane."""
    options = options or Options()
    updates = [admit(problem, options)]
    if not updates[0].final:
        log, calls = MemoryLog(updates[0], on_update=updates.append), count()
        lane = pausable_lane(problem, options, log, 0, LANE_MEMORY, lambda: next(calls) > turns)
        with closing(lane):
            next(lane, None)
    return updates
