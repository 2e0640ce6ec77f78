"""Scholl and Voß's tabu search, for the shortest cycle time and, through it, fewest stations."""

from collections.abc import Generator
from contextlib import closing
from dataclasses import asdict, dataclass
from functools import partial
from itertools import pairwise

from taktline_solvers._native import TabuConflict, TabuLength, TabuSearch, TabuSettings
from taktline_solvers.portfolio.strategy import SLICE_WORK, Slices, Strategy
from taktline_solvers.variants.additive.context import Context
from taktline_solvers.variants.additive.features import STATIONS, TEXTBOOK
from taktline_solvers.variants.additive.instance import Instance
from taktline_solvers.variants.additive.plan import Plan
from taktline_solvers.variants.additive.published.priority import RECIPES, apply_rule
from taktline_solvers.variants.additive.published.priority_rules import shortest_cycle
from taktline_solvers.variants.additive.published.priority_searches import (
    CycleSearch,
    coarse_binary_search,
    fibonacci_binary_search,
)
from taktline_solvers.variants.additive.search import bbr, beam

_START_RULE = RECIPES["maxf-bi-dynamic"]
_ITERATIONS_PER_TASK = 500
_SETUP_WORK_PER_TASK = 300
_EUREKA_WORK = 6_000_000
"""The paper gives its exact search 6 s, on a processor about a thousandth as fast as today's."""


@dataclass(frozen=True)
class Settings:
    """The options of the paper's section 4.3."""

    length: TabuLength = TabuLength.DTL
    moving_gap: bool = True
    aspiration: bool = True
    conflict: TabuConflict = TabuConflict.C3
    frequency_memory: bool = False
    even_ties: bool = False
    """Not the paper's: of equally good moves, take the most even one rather than the first."""
    descent: bool = False
    iterations: int = 50_000


def shorten(
    context: Context,
    start: Plan,
    stations: int,
    settings: Settings,
    *,
    follow_incumbent: bool = False,
) -> Generator[int, None, TabuSearch]:
    """One search on a number of stations, which offers whatever beats the incumbent.

    With `follow_incumbent` it ends as soon as another strategy has something better.
    """
    instance, goal = context.instance, context.goal
    seed = context.random.getrandbits(64)
    native = TabuSettings(**asdict(settings))
    search = TabuSearch(instance.graph, start.stations, stations, native, seed)
    known = goal.value
    yield instance.size * _SETUP_WORK_PER_TASK
    while not search.done and not (follow_incumbent and goal.value != known):
        work = search.run(SLICE_WORK, instance.cycle_time or goal.bound)
        if instance.cycle_time:
            improves = search.best_cycle_time <= instance.cycle_time
        else:
            improves = goal.value is None or search.best_cycle_time < goal.value
        if improves:
            goal.offer(Plan(tuple(search.best_stations)))
            known = goal.value
        yield work
    return search


def published(context: Context, settings: Settings) -> Slices:
    """The paper's procedure. For fewest stations it tries each number from the lower bound up."""
    instance, goal = context.instance, context.goal
    if not instance.cycle_time:
        yield from from_priority_rule(context, instance.most_stations, settings)
        return
    yield from apply_rule(context, _START_RULE)
    stations = max(1, goal.bound)
    while stations <= _stations_to_beat(context):
        yield from from_priority_rule(context, stations, settings)
        stations = max(stations + 1, goal.bound)


def from_priority_rule(
    context: Context,
    stations: int,
    settings: Settings,
    cycle_search: CycleSearch = fibonacci_binary_search,
) -> Generator[int, None, TabuSearch]:
    """Search from the paper's first balance: Bi-MaxF, applied to one cycle time after another."""
    instance = context.instance
    rules = [_START_RULE.prepare(instance)]
    start = yield from shortest_cycle(instance, stations, rules, cycle_search)
    return (yield from shorten(context, start.plan, stations, settings))


def eurtabu(context: Context, settings: Settings) -> Slices:
    """A short exact search, then Hoffmann's heuristic, then the tabu search."""
    spent = 0
    with closing(bbr.run(context)) as exact:
        for work in exact:
            yield work
            spent += work
            if spent >= _EUREKA_WORK:
                break
    yield from beam.hoffmann(context)
    yield from published(context, settings)


def _racing(context: Context) -> Slices:
    """Search after search from the incumbent, until as many as there are tasks have failed.

    For fewest stations, a search starts with two neighbouring stations merged.
    """
    instance, goal = context.instance, context.goal
    iterations = min(Settings.iterations, instance.size * _ITERATIONS_PER_TASK)
    settings = Settings(TabuLength.S15, even_ties=True, iterations=iterations)
    failures = 0
    while failures < instance.size:
        value = goal.value
        stations = _stations_to_beat(context) if instance.cycle_time else instance.most_stations
        if stations == 0 or (value is not None and value <= goal.bound):
            return
        if goal.best is None or failures % 4 == 3:
            yield from from_priority_rule(context, stations, settings, coarse_binary_search)
        else:
            start = _squeezed(instance, goal.best, stations)
            yield from shorten(context, start, stations, settings, follow_incumbent=True)
        failures = failures + 1 if goal.value == value else 0


def _stations_to_beat(context: Context) -> int:
    value = context.goal.value
    return context.instance.most_stations if value is None else value - 1


def _squeezed(instance: Instance, plan: Plan, stations: int) -> Plan:
    """The plan without its empty stations and, if that leaves one too many, with the lightest two
    neighbours merged."""
    loads, used = instance.loads(plan), sorted(set(plan.stations))
    merged = len(loads)
    if len(used) > stations:
        _, merged = min(pairwise(used), key=lambda pair: loads[pair[0]] + loads[pair[1]])
    numbers = {station: number - (station >= merged) for number, station in enumerate(used)}
    return Plan(tuple(numbers[station] for station in plan.stations))


_LISTS = {
    TabuLength.F7: "a list of 7",
    TabuLength.F15: "a list of 15",
    TabuLength.S15: "a list that varies around 15",
    TabuLength.DTL: "a list that shrinks",
}

VARIANTS: dict[str, tuple[str, Settings]] = {
    # With several critical stations, only evenness tells a step down from a step aside.
    "descent": ("steepest descent", Settings(even_ties=True, descent=True)),
    **{
        f"{length.name.lower()}{'-gap' * gap}": (
            f"tabu search with {words}{' and a moving gap' * gap}",
            Settings(length, moving_gap=gap),
        )
        for gap in (False, True)
        for length, words in _LISTS.items()
    },
    **{
        conflict.name.lower(): (
            f"dtl-gap with conflict handling {conflict.name}",
            Settings(conflict=conflict),
        )
        for conflict in TabuConflict
    },
    "frequency": ("dtl-gap with frequency memory", Settings(frequency_memory=True)),
    "no-aspiration": ("dtl-gap without the aspiration criterion", Settings(aspiration=False)),
}

_PER_STATION_COUNT = Settings(iterations=25_000)

STRATEGIES = (
    Strategy("tabu", "Tabu search from the best balance so far", _racing, TEXTBOOK),
    *(
        Strategy(
            f"tabu:{name}",
            f"Scholl and Voß's {words}",
            partial(published, settings=settings),
            TEXTBOOK,
        )
        for name, (words, settings) in VARIANTS.items()
    ),
    Strategy(
        "tabu:priotabu",
        "Scholl and Voß's PrioTabu: a priority rule, then tabu search",
        partial(published, settings=_PER_STATION_COUNT),
        STATIONS,
    ),
    Strategy(
        "tabu:eurtabu",
        "Scholl and Voß's EurTabu: a short exact search, Hoffmann's heuristic, then tabu search",
        partial(eurtabu, settings=_PER_STATION_COUNT),
        STATIONS,
    ),
)
