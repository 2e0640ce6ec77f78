"""Even workloads: lowers the smoothness index of the incumbent and keeps its objective."""

import math
from itertools import count

from taktline_solvers import _native
from taktline_solvers.portfolio.strategy import SLICE_WORK, Slices, Strategy
from taktline_solvers.variants.additive.context import Context
from taktline_solvers.variants.additive.features import STAFFED
from taktline_solvers.variants.additive.search_space import search_space

_FIRST_ANNEALING_STEPS = 4
_MOST_ANNEALING_STEPS = 500
_HOTTEST = 0.2
"""As a part of the squared mean task time, which is about what one move changes."""
_COOLING = 1e-4


def _run(context: Context) -> Slices:
    """Anneal from the incumbent again and again, each time for longer."""
    instance, goal = context.instance, context.goal
    space = search_space(instance)
    for restarts in count():
        plan, value = goal.best, goal.value
        if plan is None or value is None:
            return
        limits = space.limits(value)
        types = space.types(plan, limits.cycle_time)
        annealing = _native.Smoothing(
            space.constraints,
            limits.cycle_time,
            limits.cost,
            space.stages(plan, plan.station_count),
            types,
            context.random.getrandbits(64),
        )
        mean_time = space.line.total_time / space.line.size / limits.cycle_time
        hottest = _HOTTEST * mean_time**2 * 10 ** context.random.uniform(-1.5, 1) if restarts else 0
        steps = min(
            math.ceil(_FIRST_ANNEALING_STEPS * 1.3 ** min(restarts, 50)), _MOST_ANNEALING_STEPS
        )
        for step in range(steps):
            yield annealing.run(SLICE_WORK, hottest * _COOLING ** (step / steps))
            if goal.value != value or (instance.parallel and goal.best is not plan):
                break
        goal.offer(space.plan_of_stages(annealing.best, types))


SMOOTH = Strategy("smooth", "Simulated annealing towards even loads", _run, STAFFED)
"""Not in the registry: the problem asks for it, whichever strategies the options name."""
