"""Filling each station with its most promising member and load: the first balance of every job."""

from collections.abc import Iterator

from taktline import Objective
from taktline_solvers.portfolio.strategy import SLICE_WORK, Slices, Strategy, TimeLeft
from taktline_solvers.variants.teams.beam import beam_for, setup_work
from taktline_solvers.variants.teams.features import WITH_RULES
from taktline_solvers.variants.teams.instance import Context, Instance
from taktline_solvers.variants.teams.plan import Plan
from taktline_solvers.variants.teams.repair import even_spread
from taktline_solvers.variants.teams.search_space import search_space

_MEMBERS = 8
"""The members that are tried at each station."""
_WIDER = 8
"""The width of one more pass, if the narrowest finds nothing."""
_ADMISSION_WORK = 15 * SLICE_WORK
_MOST_WORK = 50 * SLICE_WORK
"""Admission gives up after this, even without a balance."""
_PRECISION = 50
"""The bisection on the cycle time ends within one part in so many."""


def first_plan(instance: Instance, time_left: TimeLeft) -> Plan | None:
    """A quick balance, or None if no pass finds one."""
    best, work = None, 0
    for step in _passes(instance) if instance.features <= WITH_RULES else ():
        if isinstance(step, Plan):
            best = step
        else:
            work += step
        if work > _MOST_WORK or (best and (work > _ADMISSION_WORK or time_left() <= 0)):
            break
    return best


def _passes(instance: Instance) -> Iterator[Plan | int]:
    """Ever better plans, and between them the work that was done."""
    space = search_space(instance)
    low, best = 0, instance.worst + 1
    value, width = instance.worst, 1
    for step in even_spread(space):
        yield step
        best = instance.value(step) if isinstance(step, Plan) else best
    if instance.objective is Objective.CYCLE_TIME:
        times = instance.shortest_times
        low = max(*times, sum(times) // instance.stations)
        value = min(value, 2 * low)
    if best <= instance.worst:
        value = (low + best) // 2
    while low < best - (best <= instance.worst) * best // _PRECISION:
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
            if value == instance.worst and width < _WIDER:
                width = _WIDER
                continue
            low = value + 1
        value = (low + best) // 2 if best <= instance.worst else min(2 * low, instance.worst)


def _run(context: Context) -> Slices:
    for step in _passes(context.instance):
        if isinstance(step, Plan):
            context.goal.offer(step)
        else:
            yield step


PRIORITY = Strategy(
    "priority", "Fills each station with its most promising member and load", _run, WITH_RULES
)
