"""Priority rules as the first balance of every job, and as a strategy of the race."""

from collections.abc import Iterator, Mapping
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
from taktline_solvers.variants.station_rules import StationRules

_QUICK = Style(dives=1)
_QUICK_WITH_RULES = Style(dives=6)
_FOR_PINNED_TASKS = (
    Style(urgency=2, dives=100),
    Style(backward=True, dives=200),
)
_FIRST_WORK = 30 * SLICE_WORK
_BISECTIONS = 6
_PASSES = 30
_PASSES_WITHOUT_BALANCE = 1000
_PASSES_BEFORE_NEAREST = 4
_MOST_TASKS_TIGHTENED = 300


def first_plan(instance: Instance, time_left: TimeLeft, best: Plan | None = None) -> Plan | None:
    """A quick balance or else `best`, which is None if there is none within the limits.

    On a long line, crews take long to better what the straight line has at once.
    """
    if not instance.features <= SCHEDULED or (best and instance.size > _MOST_TASKS_TIGHTENED):
        return best
    style = _QUICK_WITH_RULES if instance.rules.features else _QUICK
    spent = 0
    for backward in (False, True):
        for plan, work in _improvements(instance, replace(style, backward=backward), best, 0):
            best, spent = plan or best, spent + work
            if best and (spent > _FIRST_WORK or time_left() <= 0):
                return best
    return best


def scheduled_as_it_stands(instance: Instance, stations: Mapping[int, int]) -> Plan | None:
    """A plan with these stations of all tasks, if a short search finds operators and starts."""
    count = max(stations.values(), default=0) + 1
    if len(stations) < instance.size or count > (instance.stations or count):
        return None
    pins = {task: (station,) for task, station in stations.items()}
    pinned = instance.changed(
        objective=Objective.OPERATORS if instance.cycle_time else Objective.CYCLE_TIME,
        stations=count,
        rules=StationRules(allowed=pins, current=pins),
    )
    for style in _FOR_PINNED_TASKS:
        plans = [plan for plan, _ in _improvements(pinned, style, None, 0) if plan]
        if plans:
            return instance.plan(plans[-1].placements)
    return None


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
        if passes == _PASSES_BEFORE_NEAREST and not goal.best:
            yield from _offer_nearest(context)
        style = Style.drawn(random, backward=passes % 2 == 1)
        for plan, work in _improvements(context.instance, style, goal.best, random.getrandbits(30)):
            if plan:
                goal.offer(plan)
            yield work


def _offer_nearest(context: Context) -> Slices:
    """Offer a balance of the line without one kind of limit, and failing that without any."""
    instance, rules = context.instance, context.instance.rules
    longer = {"stations": 0, "operators": 0} if instance.cycle_time else {}
    for changes in (
        {"rules": replace(rules, max_moves=None)},
        longer,
        {"rules": replace(rules, allowed={})},
        {"rules": replace(rules, apart=(), together=())},
        {"rules": StationRules(), **longer},
    ):
        looser = instance.changed(**changes)
        for plan, work in _improvements(looser, _QUICK_WITH_RULES, None, 0):
            if plan:
                return context.goal.offer_nearest(plan)
            yield work
    return None


PRIORITY = Strategy(
    "priority", "Priority rules that fill one station after another, from each end", _run, SCHEDULED
)
