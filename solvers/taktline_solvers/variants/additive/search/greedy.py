"""A quick station-oriented plan for the variants that the published priority rules do not know."""

from dataclasses import replace
from random import Random

from taktline import Objective
from taktline_solvers import _native
from taktline_solvers.variants.additive.instance import Instance
from taktline_solvers.variants.additive.plan import Plan
from taktline_solvers.variants.additive.search.task_weights import task_weights
from taktline_solvers.variants.additive.search_space import ANY_COST, SearchSpace, search_space

_LOAD_WORK = 2000
_CYCLE_TIME_PRECISION = 200
"""The search over cycle times ends within one part in this many."""


def greedy_plan(instance: Instance, random: Random | None = None) -> Plan | None:
    """Fill one station after another with the best of the first few legal loads.

    Rules can lead that into a dead end, and then there is no plan.
    """
    space = search_space(instance)
    if instance.objective is not Objective.CYCLE_TIME:
        plan = _fill(space, space.worst, random)
    else:
        plan = _shortest_cycle(space, random)
    if plan is None and instance.u_shaped and instance.together:
        return greedy_plan(replace(instance, u_shaped=False), random)
    return plan


def _shortest_cycle(space: SearchSpace, random: Random | None) -> Plan | None:
    instance = space.instance
    low = max(*space.line.times, instance.total_time // instance.stations)
    step = low // 16 + 1
    while (best := _fill(space, min(low + step, space.worst), random)) is None:
        if low + step >= space.worst:
            return None
        low, step = low + step + 1, step * 4
    while (high := instance.value(best)) > low + low // _CYCLE_TIME_PRECISION:
        middle = (low + high) // 2
        if plan := _fill(space, middle, random):
            best = plan
        else:
            low = middle + 1
    return best


def _fill(space: SearchSpace, value: int, random: Random | None) -> Plan | None:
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
    beam.run(ANY_COST)
    best = beam.best
    return space.plan(best.stations, best.equipment) if best else None
