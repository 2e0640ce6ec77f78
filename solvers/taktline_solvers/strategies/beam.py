"""Beam search."""

from taktline_solvers import _native
from taktline_solvers.core import core_of
from taktline_solvers.guides import guide
from taktline_solvers.strategy import SLICE_WORK, Context, Slices, Strategy


def _run(context: Context, widths=(1, 3, 10, 30, 100, 300, 1000)) -> Slices:
    core, goal = core_of(context.instance), context.goal
    for width in widths:
        for direction in (_native.Direction.FORWARD, _native.Direction.BACKWARD):
            limits = core.limits(core.worst if goal.value is None else goal.value - 1)
            takt = core.takt(limits)
            g = guide(core, takt)
            beam = _native.Beam(
                takt,
                limits.target,
                _native.BeamSettings(
                    direction=direction,
                    width=width,
                    children=12,
                    load_work=30000,
                    cost_weight=g.cost_weight,
                    screened=core.instance.positional,
                ),
                g.weights,
                takt.times,
                range(core.line.size),
                (0, 0),
                core.cost_bound,
            )
            while not beam.finished:
                yield beam.run(SLICE_WORK)
            if best := beam.best:
                goal.offer(core.plan(best.stations, best.tools))


def hoffmann(context: Context) -> Slices:
    return _run(context, (1,))


STRATEGIES = (Strategy("beam", "Beam search", _run, lambda instance: True),)
