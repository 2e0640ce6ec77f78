"""The lower bounds that are cheap enough for admission."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate

from taktline_solvers import _native
from taktline_solvers.portfolio.strategy import TimeLeft, unlimited
from taktline_solvers.variants.additive.bounds.quick import ceil_div
from taktline_solvers.variants.scheduled.features import (
    CYCLE_TIME,
    LINES,
    OPERATORS,
    SCHEDULED,
    STATIONS,
)
from taktline_solvers.variants.scheduled.instance import LEFT, RIGHT, Instance
from taktline_solvers.variants.scheduled.search_space import search_space

_MOST_TASKS_TIGHTENED = 400
_WINDOWS = SCHEDULED
"""The features for which the native windows and measures hold."""


@dataclass(frozen=True)
class Bound:
    """A lower bound, and all the objectives and features for which it is valid."""

    name: str
    features: frozenset[str]
    of: Callable[[Instance], int | None]
    """None where it has nothing to say."""


def quick_bounds(instance: Instance, time_left: TimeLeft = unlimited) -> dict[str, int]:
    """Lower bounds on the objective, by name. No task may be longer than a given cycle time."""
    values = (
        (each.name, each.of(instance)) for each in BOUNDS if instance.features <= each.features
    )
    bounds = {name: value for name, value in values if value is not None}
    if instance.features <= _WINDOWS:
        bounds["windows"] = _by_windows(instance, max(bounds.values(), default=0), time_left)
    return bounds


def _by_windows(instance: Instance, low: int, time_left: TimeLeft) -> int:
    """The least value from `low` on that the tasks' windows do not refute without a search."""
    space = search_space(instance)
    tighten = instance.size <= _MOST_TASKS_TIGHTENED
    high, step = space.worst, 1
    while low < high and time_left() > 0:
        value = min(low + step - 1, (low + high) // 2)
        if space.question(space.limits(value), tighten).refuted:
            low, step = value + 1, step * 4
        else:
            high = value
    return low


def _operators_by_time(instance: Instance) -> int:
    return max(1, ceil_div(instance.total_time, instance.cycle_time))


def _operators_by_long_tasks(instance: Instance) -> int:
    """Counts the tasks that take more than a half or a third of the cycle time."""
    times, cycle_time = instance.times, instance.cycle_time
    return max(_native.stepped_measure(times, cycle_time, k).stations for k in (1, 2))


def _by_sides(combine: Callable[[list[int]], int]) -> Callable[[Instance], int | None]:
    def bound(instance: Instance) -> int | None:
        each = instance.cycle_time or instance.most_stations
        sides = [ceil_div(sum(instance.side_times(side)), each) for side in (LEFT, RIGHT)]
        return combine(sides) if instance.sides else None

    return bound


def _in_stations(operators: Callable[[Instance], int]) -> Callable[[Instance], int]:
    return lambda instance: ceil_div(operators(instance), instance.crew)


def _stations_by_machines(instance: Instance) -> int | None:
    rules = instance.rules
    types = {machine for needs in rules.machines for machine in needs}
    return ceil_div(len(types), rules.max_machines) if rules.max_machines else None


def _operator_places(instance: Instance) -> int:
    return min(instance.most_operators, instance.crew * instance.most_stations)


def _cycle_time_by_longest_tasks(instance: Instance) -> int:
    """Of the k * m + 1 longest tasks, one of the m operators has k + 1."""
    operators = _operator_places(instance)
    sums = [0, *accumulate(sorted(instance.times, reverse=True))]
    counts = range((instance.size - 1) // operators + 1)
    return max(sums[k * operators + 1] - sums[k * operators - k] for k in counts)


BOUNDS = (
    Bound("capacity", OPERATORS | LINES, _operators_by_time),
    Bound("long_tasks", OPERATORS | LINES, _operators_by_long_tasks),
    Bound("sides", OPERATORS | LINES, _by_sides(sum)),
    Bound("capacity", STATIONS | LINES, _in_stations(_operators_by_time)),
    Bound("long_tasks", STATIONS | LINES, _in_stations(_operators_by_long_tasks)),
    Bound("sides", STATIONS | CYCLE_TIME | LINES, _by_sides(max)),
    Bound("machines", STATIONS | OPERATORS | LINES, _stations_by_machines),
    Bound("capacity", CYCLE_TIME | LINES, lambda i: ceil_div(i.total_time, _operator_places(i))),
    Bound("longest_tasks", CYCLE_TIME | LINES, _cycle_time_by_longest_tasks),
)
