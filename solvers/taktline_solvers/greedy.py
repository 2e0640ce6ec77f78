"""A quick station-oriented plan for the variants that the published priority rules do not know."""

from dataclasses import replace
from random import Random

from taktline import Objective
from taktline_solvers import _native
from taktline_solvers.core import ANY_COST, Core, core_of
from taktline_solvers.guides import guide
from taktline_solvers.instance import Instance
from taktline_solvers.plan import Plan

_LOAD_WORK = 2000
_CYCLE_TIME_PRECISION = 200
"""The search over cycle times ends within one part in this many."""


def greedy_plan(instance: Instance, random: Random | None = None) -> Plan | None:
    """Fill one station after another with the best of the first few legal loads.

    Rules can lead that into a dead end, and then there is no plan.
    """
    core = core_of(instance)
    if instance.objective is not Objective.CYCLE_TIME:
        plan = _fill(core, core.worst, random)
    else:
        plan = _shortest_cycle(core, random)
    if plan is None and instance.u_shaped and instance.together:
        return greedy_plan(replace(instance, u_shaped=False), random)
    return plan


def _shortest_cycle(core: Core, random: Random | None) -> Plan | None:
    instance = core.instance
    low = max(*core.line.times, instance.total_time // instance.stations)
    step = low // 16 + 1
    while (best := _fill(core, min(low + step, core.worst), random)) is None:
        if low + step >= core.worst:
            return None
        low, step = low + step + 1, step * 4
    while (high := instance.value(best)) > low + low // _CYCLE_TIME_PRECISION:
        middle = (low + high) // 2
        if plan := _fill(core, middle, random):
            best = plan
        else:
            low = middle + 1
    return best


def _fill(core: Core, value: int, random: Random | None) -> Plan | None:
    limits = core.limits(value)
    takt = core.takt(limits, tighten=False)
    line = core.line
    priorities = [
        time * (random.uniform(0.7, 1.3) if random else 1) + after / line.size
        for time, after in zip(line.times, line.graph.time_after, strict=True)
    ]
    weights = guide(core, takt)
    settings = _native.BeamSettings(
        direction=_native.Direction.FORWARD,
        width=1,
        children=1,
        load_work=_LOAD_WORK,
        cost_weight=weights.cost_weight,
        screened=core.instance.positional,
    )
    beam = _native.Beam(
        takt,
        limits.target,
        settings,
        weights.weights,
        priorities,
        core.cost_bound,
    )
    beam.run(ANY_COST)
    best = beam.best
    return core.plan(best.stations, best.tools) if best else None
