"""The priority rules: the first balance of every job, and the published constructive methods."""

from collections.abc import Iterator
from functools import partial
from itertools import count

from taktline import Objective
from taktline_solvers._native import PriorityDirection as Direction
from taktline_solvers._native import PriorityRule as Rule
from taktline_solvers.greedy import greedy_plan
from taktline_solvers.instance import Instance
from taktline_solvers.plan import Plan
from taktline_solvers.strategies import priority_searches as searches
from taktline_solvers.strategies.priority_rules import (
    Found,
    Recipe,
    fewest_stations,
    finish,
    shortest_cycle,
    sliced,
)
from taktline_solvers.strategy import Context, Slices, Strategy

_QUICK = tuple(
    Recipe(rule, direction)
    for rule in (Rule.MAX_F, Rule.MAX_PW, Rule.MAX_TIME)
    for direction in (Direction.FORWARD, Direction.BACKWARD)
)
"""Rules whose ranking holds for every cycle time."""

_ARCUS = Recipe(Rule.RANDOM, Direction.FORWARD, dynamic=True)
_ARCUS_PASSES = 100
_ARCUS_CYCLE_TIMES = 10_000
_GREEDY_PASSES = 30
_GREEDY_PASSES_WITHOUT_BALANCE = 1000
_GREEDY_WORK_PER_TASK = 20_000
_PYTHON_STEP_WORK = 100


def first_plan(instance: Instance) -> Plan | None:
    """A quick balance, or None if the rules find none within the instance's limits."""
    if instance.simple:
        return _straight_plan(instance)
    plans = [greedy_plan(instance)]
    if not (instance.restricted or instance.tools):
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


def offer(context: Context, found: Found) -> None:
    """Hand in a heuristic's balance if it is within the limits and beats the incumbent."""
    instance, goal = context.instance, context.goal
    if instance.cycle_time and found.value > instance.most_stations:
        return
    if goal.value is None or found.value < goal.value:
        goal.offer(found.plan)


def apply_rule(
    context: Context,
    recipe: Recipe,
    search: searches.CycleSearch = searches.binary_search,
    passes: int = 1,
) -> Slices:
    """Apply one rule to either textbook problem. More `passes` help a random rule alone."""
    instance = context.instance
    if instance.cycle_time:
        for _ in range(passes):
            seed = context.random.getrandbits(64)
            offer(context, (yield from fewest_stations(instance, recipe, seed)))
    else:
        rule = recipe.prepare(instance, context.random.getrandbits(64))
        offer(
            context,
            (yield from shortest_cycle(instance, instance.most_stations, [rule] * passes, search)),
        )


def arcus(context: Context) -> Slices:
    """Arcus's heuristic as Bukchin and Raviv use it.

    They try every cycle time in turn. Where those are too many, this takes growing steps.
    """
    few = max(context.instance.times) <= _ARCUS_CYCLE_TIMES
    search = searches.lower_bound_method if few else searches.fibonacci_binary_search
    return sliced(apply_rule(context, _ARCUS, search, _ARCUS_PASSES))


def _every_rule(context: Context) -> Slices:
    instance, goal = context.instance, context.goal
    if not (instance.restricted or instance.tools):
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


def _marval(context: Context) -> Slices:
    """Marval et al.'s greedy: for each task in turn, place its predecessors, longest first.

    A task that does not fit the open station takes the nearest earlier one that has room and
    follows its predecessors, or else a new one. Tasks without successors come last.
    """
    instance = context.instance
    times = instance.times
    last = [task for task, after in enumerate(instance.successors) if not after]
    loads = [0]
    stations: dict[int, int] = {}
    for group in (*instance.predecessors, last):
        for task in sorted(set(group) - stations.keys(), key=lambda task: (-times[task], task)):
            earliest = max((stations[before] for before in instance.predecessors[task]), default=0)
            nearest_first = range(len(loads) - 1, earliest - 1, -1)
            most = instance.cycle_time - times[task]
            stations[task] = next((s for s in nearest_first if loads[s] <= most), len(loads))
            if stations[task] == len(loads):
                loads.append(0)
            loads[stations[task]] += times[task]
            yield (len(nearest_first) + 10) * _PYTHON_STEP_WORK
    offer(context, Found(Plan(tuple(stations[task] for task in range(instance.size))), len(loads)))


def _published_recipes() -> Iterator[tuple[str, str, Recipe]]:
    """Every form that Scholl and Voß define, less those that cannot differ from another."""
    rules = {
        "MaxTime": Rule.MAX_TIME,
        "MaxPW": Rule.MAX_PW,
        "MaxF": Rule.MAX_F,
        "MaxIF": Rule.MAX_IF,
        "MaxTimeL": Rule.MAX_TIME_L,
        "MaxTimeSlack": Rule.MAX_TIME_SLACK,
        "MaxTSAvail": Rule.MAX_TS_AVAIL,
    }
    directions = {
        Direction.FORWARD: ("f", "forward"),
        Direction.BACKWARD: ("b", "backward"),
        Direction.BOTH: ("bi", "bidirectional"),
    }
    for title, rule in rules.items():
        for direction, (code, word) in directions.items():
            both = direction is Direction.BOTH
            # From one end, nothing but the slack changes as tasks are assigned.
            can_change = rule is not Rule.MAX_TIME if both else rule is Rule.MAX_TIME_SLACK
            for dynamic in (False, True) if can_change else (False,):
                if rule is Rule.MAX_TS_AVAIL and not dynamic:
                    continue
                for by_task in (False,) if both else (False, True):
                    name = f"{title.lower()}-{code}{'-dynamic' * dynamic}{'-task' * by_task}"
                    words = f"{title}, {word}{', dynamic' * dynamic}{', task-oriented' * by_task}"
                    yield name, words, Recipe(rule, direction, dynamic, by_task)


RECIPES = {name: recipe for name, _, recipe in _published_recipes()}

SEARCH_RULE = RECIPES["maxtsavail-bi-dynamic"]
"""The rule with which the paper compares its searches over the cycle time."""

SEARCHES: dict[str, tuple[str, searches.CycleSearch]] = {
    "lbm": ("lower bound method", searches.lower_bound_method),
    "bs": ("binary search", searches.binary_search),
    "fbs": ("Fibonacci and binary search", searches.fibonacci_binary_search),
    "ebs": ("binary search with an entry point", searches.entry_binary_search),
}


def is_salbp_1(instance: Instance) -> bool:
    """Whether this is the textbook problem of the fewest stations."""
    return instance.simple and instance.objective is Objective.STATIONS


def is_salbp_2(instance: Instance) -> bool:
    """Whether this is the textbook problem of the shortest cycle time."""
    return instance.simple and instance.objective is Objective.CYCLE_TIME


def is_salbp(instance: Instance) -> bool:
    """Whether this is either textbook problem."""
    return is_salbp_1(instance) or is_salbp_2(instance)


def _run_rule(recipe: Recipe, search: searches.CycleSearch, context: Context) -> Slices:
    return sliced(apply_rule(context, recipe, search))


STRATEGIES = (
    Strategy(
        "priority",
        "Station-oriented priority rules: forward, backward and bidirectional",
        lambda context: sliced(_every_rule(context)),
        lambda instance: True,
    ),
    Strategy(
        "priority:marval",
        "Marval et al.'s greedy",
        lambda context: sliced(_marval(context)),
        is_salbp_1,
    ),
    Strategy(
        "priority:arcus",
        f"Arcus's random choice among the tasks that fit, best of {_ARCUS_PASSES}",
        arcus,
        is_salbp,
    ),
    *(
        Strategy(
            f"priority:{name}",
            f"Scholl and Voß's {words} over the cycle time",
            partial(_run_rule, SEARCH_RULE, search),
            is_salbp_2,
        )
        for name, (words, search) in SEARCHES.items()
    ),
    *(
        Strategy(
            f"priority:{name}",
            f"Scholl and Voß's {words}",
            partial(_run_rule, recipe, searches.binary_search),
            is_salbp,
        )
        for name, words, recipe in _published_recipes()
    ),
)
