"""Filling each station with its most promising member and load: the first balance of every job."""

from collections.abc import Iterator

from taktline import Objective
from taktline_solvers.portfolio.strategy import SLICE_WORK, Slices, Strategy, TimeLeft
from taktline_solvers.variants.teams.beam import beam_for, setup_work
from taktline_solvers.variants.teams.features import WITH_RULES
from taktline_solvers.variants.teams.instance import Context, Instance
from taktline_solvers.variants.teams.plan import Plan
from taktline_solvers.variants.teams.repair import short_repair
from taktline_solvers.variants.teams.search_space import SearchSpace, search_space

_MEMBERS = 8
"""The members that are tried at each station."""
_WIDER = 8
"""The width of one more pass, if the narrowest finds nothing."""
_ADMISSION_WORK = 15 * SLICE_WORK
_MOST_WORK = 50 * SLICE_WORK
"""Admission gives up after this, even without a balance."""
_MOST_TIMES = 60_000
"""With a larger matrix, a pass takes longer than admission has."""
_PRECISION = 50
"""The bisection on the cycle time ends within one part in so many."""


def first_plan(instance: Instance, time_left: TimeLeft) -> Plan | None:
    """A quick balance, or None if no pass finds one."""
    best, work = None, 0
    is_large = instance.size * len(instance.counts) > _MOST_TIMES
    for step in _passes(instance) if instance.features <= WITH_RULES else ():
        if isinstance(step, Plan):
            best = step
        else:
            work += step
        if work > _MOST_WORK or (best and (is_large or work > _ADMISSION_WORK or time_left() <= 0)):
            break
    return best


def _next_fit(space: SearchSpace) -> Plan | None:
    """The tasks in the order of their numbers, with a bisection if the cycle time is free."""
    instance = space.instance
    low, high = sum(instance.shortest_times) // instance.stations, instance.worst
    found = space.team.next_fit(space.target(high))
    while instance.objective is Objective.CYCLE_TIME and low < high - high // _PRECISION:
        value = min(2 * low, (low + high) // 2)
        if shorter := space.team.next_fit(space.target(value)):
            found, high = shorter, value
        else:
            low = value + 1
    return space.plan(found) if found else None


def _passes(instance: Instance) -> Iterator[Plan | int]:
    """Ever better plans, and between them the work that was done."""
    space = search_space(instance)
    low, best, width = 0, None, 1
    for step in [plan] if (plan := _next_fit(space)) else short_repair(space):
        yield step
        best = instance.value(step) if isinstance(step, Plan) else None
    is_time = instance.objective is Objective.CYCLE_TIME
    if is_time:
        low = max(*instance.shortest_times, sum(instance.shortest_times) // instance.stations)
    while best is None or low < best - best // _PRECISION:
        value = instance.worst if best is None else (low + best) // 2
        if is_time and best is not None:
            value = min(value, 2 * low)
        for backward in (False, True) if space.is_reversible else (False,):
            beam = beam_for(space, value, backward, width, _MEMBERS * width)
            yield setup_work(space)
            while not beam.finished:
                yield beam.run(SLICE_WORK)
            if found := beam.found:
                yield (plan := space.plan(found))
                best = instance.value(plan)
                break
        else:
            if best is not None:
                low = value + 1
            elif width < _WIDER:
                width = _WIDER
            else:
                return


def _run(context: Context) -> Slices:
    for step in _passes(context.instance):
        if isinstance(step, Plan):
            context.goal.offer(step)
        else:
            yield step


PRIORITY = Strategy(
    "priority", "Fills each station with its most promising member and load", _run, WITH_RULES
)
