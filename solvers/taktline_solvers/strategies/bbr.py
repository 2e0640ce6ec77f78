"""Branch, bound and remember."""

from taktline_solvers import _native
from taktline_solvers.core import core_of
from taktline_solvers.guides import guide
from taktline_solvers.strategy import SLICE_WORK, Context, Slices, Strategy


def run(context: Context) -> Slices:
    core, goal = core_of(context.instance), context.goal
    while goal.value is None or goal.bound < goal.value:
        before = goal.value
        value = core.worst if before is None else before - 1
        limits = core.limits(value)
        takt = core.takt(limits)
        g = guide(core, takt)
        search = _native.Exact(
            takt,
            limits.target,
            _native.Direction.FORWARD,
            g.weights,
            g.cost_weight,
            core.cost_bound,
            context.memory,
            False,
        )
        while goal.value == before:
            yield search.run(SLICE_WORK)
            if found := search.found:
                goal.offer(core.plan(found.stations, found.tools))
            elif search.exhausted:
                return goal.offer_infeasible() if before is None else goal.offer_bound(value + 1)


STRATEGIES = (
    Strategy("bbr", "Branch, bound and remember", run, lambda instance: True, exact=True),
)
