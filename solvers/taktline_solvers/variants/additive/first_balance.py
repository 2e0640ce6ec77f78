"""The priority rules as the first balance of every job, and as a strategy of the race."""

from itertools import count

from taktline_solvers._native import PriorityDirection as Direction
from taktline_solvers._native import PriorityRule as Rule
from taktline_solvers.portfolio.strategy import Slices, Strategy, TimeLeft, unlimited
from taktline_solvers.variants.additive.context import Context
from taktline_solvers.variants.additive.features import ONE_OPERATOR
from taktline_solvers.variants.additive.instance import Instance
from taktline_solvers.variants.additive.plan import Plan
from taktline_solvers.variants.additive.published import priority_searches as searches
from taktline_solvers.variants.additive.published.priority import RECIPES, apply_rule
from taktline_solvers.variants.additive.published.priority_rules import (
    Recipe,
    fewest_stations,
    finish,
    shortest_cycle,
    sliced,
)
from taktline_solvers.variants.additive.search.greedy import greedy_plan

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
    if not instance.features <= ONE_OPERATOR:
        return None
    if instance.simple:
        return _straight_plan(instance)
    plans = [greedy_plan(instance)]
    if not (instance.restricted or instance.equipment):
        plans.append(_straight_plan(instance))
    return min(filter(None, plans), key=instance.value, default=None)


def _straight_plan(instance: Instance) -> Plan | None:
    if not instance.cycle_time:
        rules = [recipe.prepare(instance) for recipe in _QUICK]
        return finish(
            shortest_cycle(instance, instance.most_stations, rules, searches.coarse_binary_search)
        ).plan
    if max(instance.times) > instance.cycle_time:
        return None
    results = (finish(fewest_stations(instance, recipe)) for recipe in _QUICK)
    best = min(results, key=lambda found: found.value)
    return best.plan if best.value <= instance.most_stations else None


def _every_rule(context: Context) -> Slices:
    instance, goal = context.instance, context.goal
    if not (instance.restricted or instance.equipment):
        for recipe in RECIPES.values():
            if not recipe.task_oriented:
                yield from apply_rule(context, recipe, searches.coarse_binary_search)
    if not instance.simple:
        for passes in count():
            if passes >= (_GREEDY_PASSES if goal.best else _GREEDY_PASSES_WITHOUT_BALANCE):
                return
            if plan := greedy_plan(instance, context.random):
                goal.offer(plan)
            yield instance.size * _GREEDY_WORK_PER_TASK


STRATEGIES = (
    Strategy(
        "priority",
        "Station-oriented priority rules: forward, backward and bidirectional",
        lambda context: sliced(_every_rule(context)),
        ONE_OPERATOR,
    ),
)
