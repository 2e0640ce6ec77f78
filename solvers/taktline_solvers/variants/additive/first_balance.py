"""The priority rules as the first balance of every job, and as a strategy of the race."""

from itertools import count

from taktline_solvers._native import PriorityDirection as Direction
from taktline_solvers._native import PriorityRule as Rule
from taktline_solvers.portfolio.strategy import Slices, Strategy, TimeLeft, unlimited
from taktline_solvers.variants.additive.bounds.quick import ceil_div
from taktline_solvers.variants.additive.context import Context
from taktline_solvers.variants.additive.features import STAFFED, TEXTBOOK, U_LINE
from taktline_solvers.variants.additive.instance import Instance
from taktline_solvers.variants.additive.plan import Plan
from taktline_solvers.variants.additive.published import priority_searches as searches
from taktline_solvers.variants.additive.published.priority import RECIPES, apply_rule
from taktline_solvers.variants.additive.published.priority_rules import (
    Finding,
    Found,
    Recipe,
    fewest_stations,
    shortest_cycle,
    sliced,
)
from taktline_solvers.variants.additive.search.greedy import greedy_plan, next_fit_plan
from taktline_solvers.variants.additive.search.repair import repaired_plan

_QUICK = tuple(
    Recipe(rule, direction)
    for rule in (Rule.MAX_F, Rule.MAX_PW, Rule.MAX_TIME)
    for direction in (Direction.FORWARD, Direction.BACKWARD)
)
"""Rules whose ranking holds for every cycle time."""

_GREEDY_PASSES = 30
_GREEDY_PASSES_WITHOUT_BALANCE = 1000
_GREEDY_WORK_PER_TASK = 20_000


def first_plan(instance: Instance, time_left: TimeLeft = unlimited) -> Plan | None:
    """A quick balance, or None if the rules find none within the instance's limits."""
    if not instance.features <= STAFFED:
        return None
    plans: list[Plan | None] = []
    if instance.features <= TEXTBOOK | U_LINE and time_left() > 0:
        plans.append(_straight_plan(instance, time_left))
    if not instance.simple and time_left() > 0:
        plans.insert(0, greedy_plan(instance, time_left=time_left))
    if not any(plans):
        plans.append(next_fit_plan(instance))
    if (instance.current or not any(plans)) and time_left() > 0:
        plans.append(repaired_plan(instance, time_left))
    found = [plan for plan in plans if plan]
    return found[0] if len(found) == 1 else min(found, key=instance.value, default=None)


def _straight_plan(instance: Instance, time_left: TimeLeft) -> Plan | None:
    if not instance.cycle_time:
        rules = [recipe.prepare(instance) for recipe in _QUICK]
        search = searches.coarse_binary_search
        found = _within(shortest_cycle(instance, instance.most_stations, rules, search), time_left)
        return found.plan if found else None
    if max(instance.times) > instance.cycle_time:
        return None
    best, least = None, ceil_div(instance.total_time, instance.cycle_time)
    for recipe in _QUICK:
        found = _within(fewest_stations(instance, recipe), time_left)
        if found and (best is None or found.value < best.value):
            best = found
            if best.value <= least:
                break
    return best.plan if best and best.value <= instance.most_stations else None


def _within(steps: Finding, time_left: TimeLeft) -> Found | None:
    try:
        while time_left() > 0:
            next(steps)
    except StopIteration as end:
        found: Found = end.value
        return found
    return None


def _every_rule(context: Context) -> Slices:
    instance, goal = context.instance, context.goal
    if instance.features <= TEXTBOOK | U_LINE:
        for recipe in RECIPES.values():
            if not recipe.task_oriented:
                yield from apply_rule(context, recipe, searches.coarse_binary_search)
    if not instance.simple:
        for passes in count():
            if passes >= (_GREEDY_PASSES if goal.best else _GREEDY_PASSES_WITHOUT_BALANCE):
                return
            if plan := greedy_plan(instance, context.random, context.time_left):
                goal.offer(plan)
            yield instance.size * _GREEDY_WORK_PER_TASK


STRATEGIES = (
    Strategy(
        "priority",
        "Station-oriented priority rules: forward, backward and bidirectional",
        lambda context: sliced(_every_rule(context)),
        STAFFED,
    ),
)
