"""A quick station-oriented plan for the variants that the published priority rules do not know."""

from collections.abc import Callable
from random import Random

from taktline import Objective
from taktline_solvers import _native
from taktline_solvers.portfolio.strategy import SLICE_WORK, TimeLeft, unlimited
from taktline_solvers.variants.additive.instance import Instance
from taktline_solvers.variants.additive.plan import Plan
from taktline_solvers.variants.additive.search.task_weights import task_weights
from taktline_solvers.variants.additive.search_space import SearchSpace, search_space

_LOAD_WORK = 2000
_CYCLE_TIME_PRECISION = 200
"""The search over cycle times ends within one part in this many."""


def greedy_plan(
    instance: Instance, random: Random | None = None, time_left: TimeLeft = unlimited
) -> Plan | None:
    """Fill one station after another with the best of the first few legal loads.

    Rules can lead that into a dead end, and time can run out. Then there may be no plan.
    """
    space = search_space(instance)
    plan = _best_of(space, lambda value: _fill(space, value, random, time_left), time_left)
    if plan is None and instance.u_shaped and instance.together and time_left() > 0:
        return greedy_plan(instance.changed(u_shaped=False), random, time_left)
    return plan


def next_fit_plan(instance: Instance) -> Plan | None:
    """The cheapest plan there is: the tasks in their order, along a straight line."""
    space = search_space(instance.changed(u_shaped=False) if instance.together else instance)

    def fit(value: int) -> Plan | None:
        limits = space.limits(value)
        found = _native.next_fit(space.constraints, limits.cycle_time)
        if found is None or found.station_count > instance.most_stations:
            return None
        plan = space.plan(found.stations, found.equipment)
        moves = sum(plan.stations[task] != today for task, today in instance.current.items())
        types = space.types(plan, limits.cycle_time) if instance.parallel else []
        fits = moves <= limits.cost and sum(types) + len(types) <= limits.stations
        return plan if fits else None

    return _best_of(space, fit, unlimited)


def _best_of(
    space: SearchSpace, plan_for: Callable[[int], Plan | None], time_left: TimeLeft
) -> Plan | None:
    """The plan for any value or, for a cycle time, the best of a search over values."""
    instance, worst = space.instance, space.worst
    if instance.objective is not Objective.CYCLE_TIME:
        return plan_for(worst)
    longest = max(space.line.times) // max(1, instance.parallel)
    low = max(longest, instance.total_time // instance.most_operators)
    step = low // 16 + 1
    while (best := plan_for(min(low + step, worst))) is None:
        if low + step >= worst or time_left() <= 0:
            return None
        low, step = low + step + 1, step * 4
    while (high := instance.value(best)) > low + low // _CYCLE_TIME_PRECISION and time_left() > 0:
        middle = (low + high) // 2
        if plan := plan_for(middle):
            best = plan
        else:
            low = middle + 1
    return best


def _fill(
    space: SearchSpace, value: int, random: Random | None, time_left: TimeLeft
) -> Plan | None:
    limits = space.limits(value)
    feasibility = space.feasibility(limits, tighten=False)
    line = space.line
    priorities = [
        time * (random.uniform(0.7, 1.3) if random else 1) + after / line.size
        for time, after in zip(line.times, line.graph.time_after, strict=True)
    ]
    weights = task_weights(space, feasibility)
    settings = _native.BeamSettings(
        direction=_native.Direction.FORWARD,
        width=1,
        children=1,
        load_work=_LOAD_WORK,
        cost_weight=weights.cost_weight,
        bounded=space.instance.positional,
    )
    beam = _native.Beam(
        feasibility,
        limits.target,
        settings,
        weights.weights,
        priorities,
        space.cost_bound,
    )
    while not beam.finished and time_left() > 0:
        beam.run(SLICE_WORK)
    best = beam.best
    return space.plan(best.stations, best.equipment) if best else None
