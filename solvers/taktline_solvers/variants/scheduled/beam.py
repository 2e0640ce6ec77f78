"""Beam searches of many widths, each in a style of its own."""

from collections.abc import Generator
from itertools import count

from taktline import Objective
from taktline_solvers.portfolio.strategy import SLICE_WORK, Slices, Strategy
from taktline_solvers.variants.scheduled.features import SCHEDULED
from taktline_solvers.variants.scheduled.guidance import Guidance, Style
from taktline_solvers.variants.scheduled.instance import Context
from taktline_solvers.variants.scheduled.search_space import search_space

_NARROWEST = 3
_BYTES_PER_TASK = 60
"""Of a partial balance that shares nothing with the others."""


def run(context: Context) -> Slices:
    """Search below the incumbent for as long as the job lasts. A style is kept while it wins."""
    instance, goal, random = context.instance, context.goal, context.random
    space = search_space(instance)
    widest = max(1, context.memory // (_BYTES_PER_TASK * (instance.size + 20) * instance.crew))
    failures, part = 0, 0.5
    """For a cycle time: how far to aim from the incumbent towards the bound."""
    style: Style | None = None
    for attempt in count(context.lane):
        value = highest = space.worst if goal.value is None else goal.value - 1
        if highest < goal.bound:
            return
        if instance.objective is Objective.CYCLE_TIME:
            if goal.best:
                value -= int(part * (highest + 1 - goal.bound))
            elif attempt % 4:
                value = min(highest, round(goal.bound * random.uniform(1, 2)))
        # Each doubling of the width comes half as often, so all widths get the same time.
        width = min(widest, _NARROWEST * ((failures + 1) & ~failures))
        if failures and instance.cycle_time:
            yield from space.relax(instance.cycle_time)
        backward = random.random() < 0.5 and space.has_far_end(space.limits(value))
        style = style or Style.drawn(random, backward)
        won = yield from _search(context, value, style, width)
        if won:
            part = min(0.5, 2 * part + 0.02)
        else:
            style, failures, part = None, failures + 1, part * 0.7
    return


def _search(context: Context, value: int, style: Style, width: int) -> Generator[int, None, bool]:
    """One search, which ends early if another strategy reaches its value or refutes it."""
    space, goal = search_space(context.instance), context.goal
    guidance = Guidance(space, space.limits(value), style)
    beam = guidance.beam(width, context.random.getrandbits(30))
    yield guidance.work
    while not beam.finished:
        yield beam.run(SLICE_WORK)
        if value < goal.bound or (goal.value is not None and goal.value <= value):
            return False
    if found := beam.found:
        goal.offer(context.instance.plan(found))
    return bool(found)


BEAM = Strategy("beam", "Beam search over the schedules of each station", run, SCHEDULED)
