"""The published constructive methods."""

from collections.abc import Iterator
from functools import partial

from taktline_solvers._native import PriorityDirection as Direction
from taktline_solvers._native import PriorityRule as Rule
from taktline_solvers.portfolio.strategy import Slices, Strategy
from taktline_solvers.variants.additive.context import Context
from taktline_solvers.variants.additive.features import CYCLE_TIME, STATIONS, TEXTBOOK
from taktline_solvers.variants.additive.plan import Plan
from taktline_solvers.variants.additive.published import priority_searches as searches
from taktline_solvers.variants.additive.published.priority_rules import (
    Found,
    Recipe,
    fewest_stations,
    shortest_cycle,
    sliced,
)

_ARCUS = Recipe(Rule.RANDOM, Direction.FORWARD, dynamic=True)
_ARCUS_PASSES = 100
_ARCUS_CYCLE_TIMES = 10_000
_PYTHON_STEP_WORK = 100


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


def _run_rule(recipe: Recipe, search: searches.CycleSearch, context: Context) -> Slices:
    return sliced(apply_rule(context, recipe, search))


STRATEGIES = (
    Strategy(
        "priority:marval",
        "Marval et al.'s greedy",
        lambda context: sliced(_marval(context)),
        STATIONS,
    ),
    Strategy(
        "priority:arcus",
        f"Arcus's random choice among the tasks that fit, best of {_ARCUS_PASSES}",
        arcus,
        TEXTBOOK,
    ),
    *(
        Strategy(
            f"priority:{name}",
            f"Scholl and Voß's {words} over the cycle time",
            partial(_run_rule, SEARCH_RULE, search),
            CYCLE_TIME,
        )
        for name, (words, search) in SEARCHES.items()
    ),
    *(
        Strategy(
            f"priority:{name}",
            f"Scholl and Voß's {words}",
            partial(_run_rule, recipe, searches.binary_search),
            TEXTBOOK,
        )
        for name, words, recipe in _published_recipes()
    ),
)
