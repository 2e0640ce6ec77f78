"""Priority rules as the first balance of every job, and as a strategy of the race."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from taktline import Objective
from taktline_solvers.portfolio.strategy import SLICE_WORK, Slices, Strategy, TimeLeft
from taktline_solvers.variants.scheduled.bounds import quick_bounds
from taktline_solvers.variants.scheduled.features import SCHEDULED
from taktline_solvers.variants.scheduled.guidance import Guidance, Style
from taktline_solvers.variants.scheduled.instance import Context, Instance
from taktline_solvers.variants.scheduled.plan import Plan
from taktline_solvers.variants.scheduled.search_space import search_space

_QUICK = Style(dives=1, depth=0.3)
_QUICK_WITH_RULES = Style(dives=4, depth=0.3)
_BISECTIONS = 6
_PASSES = 30
_PASSES_WITHOUT_BALANCE = 1000
_MOST_TASKS_TIGHTENED = 300


def first_plan(instance: Instance, time_left: TimeLeft) -> Plan | None:
    """A quick balance, or None if the rules find none within the instance's limits."""
    if not instance.features <= SCHEDULED:
        return None
    style = _QUICK_WITH_RULES if instance.rules.features else _QUICK
    best = None
    for backward in (False, True):
        for plan, _ in _improvements(instance, replace(style, backward=backward), best, 0):
            best = plan or best
            if best and time_left() <= 0:
                return best
    return best


def _improvements(
    instance: Instance, style: Style, best: Plan | None, seed: int
) -> Iterator[tuple[Plan | None, int]]:
    """The work of one pass in slices, and each plan that betters `best`.

    The shortest cycle time is sought in growing steps from its bound, and then by bisection.
    """
    space = search_space(instance)
    high = space.worst if best is None else instance.value(best) - 1
    low, step, tries = high, 0, 1
    if instance.objective is Objective.CYCLE_TIME:
        low = max(quick_bounds(instance, lambda: 0).values())
        step, tries = low // 16 + 1, _BISECTIONS
    while 0 <= low <= high and tries > 0:
        value = (low + high) // 2 if best else min(low + step, high)
        limits = space.limits(value)
        if style.backward and not space.has_far_end(limits):
            return
        guidance = Guidance(space, limits, style, instance.size <= _MOST_TASKS_TIGHTENED)
        beam = guidance.beam(1, seed)
        while not beam.finished:
            yield None, beam.run(SLICE_WORK)
        plan = instance.plan(found) if (found := beam.found) else None
        yield plan, guidance.work
        if plan:
            best, high = plan, instance.value(plan) - 1
        else:
            low, step = value + 1, 3 * step
        tries -= best is not None


def _run(context: Context) -> Slices:
    goal, random = context.goal, context.random
    for passes in count():
        if passes >= (_PASSES if goal.best else _PASSES_WITHOUT_BALANCE):
            return
        style = Style.drawn(random, backward=passes % 2 == 1)
        for plan, work in _improvements(context.instance, style, goal.best, random.getrandbits(30)):
            if plan:
                goal.offer(plan)
            yield work


PRIORITY = Strategy(
    "priority", "Priority rules that fill one station after another, from each end", _run, SCHEDULED
)
