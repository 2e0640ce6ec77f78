"""The lower bounds that are cheap enough for admission."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate

from taktline_solvers import _native
from taktline_solvers.portfolio.strategy import TimeLeft, unlimited
from taktline_solvers.variants.additive.features import (
    CYCLE_TIME,
    DUPLICATION,
    EQUIPMENT,
    MACHINES,
    MOVES,
    NUMBERED,
    OPERATORS,
    PARALLEL,
    SHARING,
    SPARE_OPERATORS,
    STATION_LIMIT,
    STATIONS,
    U_LINE,
    VARIATION,
)
from taktline_solvers.variants.additive.instance import Instance
from taktline_solvers.variants.additive.search_space import search_space


@dataclass(frozen=True)
class Bound:
    """A lower bound, and all the objectives and features for which it is valid."""

    name: str
    features: frozenset[str]
    of: Callable[[Instance], int | None]
    """None where it has nothing to say."""


def quick_bounds(instance: Instance, time_left: TimeLeft = unlimited) -> dict[str, int]:
    """Lower bounds on the objective, by name. No task may be longer than a given cycle time."""
    return _valid_bounds(instance, instance.features, time_left)


def _valid_bounds(
    instance: Instance, features: frozenset[str], time_left: TimeLeft = unlimited
) -> dict[str, int]:
    found: dict[str, int] = {}
    for bound in BOUNDS:
        is_due = features <= bound.features and (not found or time_left() > 0)
        if is_due and (value := bound.of(instance)) is not None:
            found[bound.name] = value
    return found


def heads(line: Instance, cycle_time: int) -> list[int]:
    """The stations that each task needs with all its predecessors, on a straight line."""
    return _stations(line, line.graph.time_before, cycle_time)


def tails(line: Instance, cycle_time: int) -> list[int]:
    """The stations that each task needs with all its successors, on a straight line."""
    return _stations(line, line.graph.time_after, cycle_time)


def ceil_div(amount: int, each: int) -> int:
    """The quotient, rounded up."""
    return -(-amount // each)


def _line(instance: Instance) -> Instance:
    """The instance with the tasks that must share a station as one, where they can be."""
    return search_space(instance).line if instance.together else instance


def _stations(line: Instance, others: list[int], cycle_time: int) -> list[int]:
    return [
        -(-(time + more) // cycle_time) or 1 for time, more in zip(line.times, others, strict=True)
    ]


def _heads_and_tails(line: Instance, cycle_time: int) -> int:
    return max(map(int.__add__, heads(line, cycle_time), tails(line, cycle_time))) - 1


def _stations_by_time(instance: Instance) -> int:
    return max(1, ceil_div(instance.total_time, instance.cycle_time))


def _stations_by_parts(parts: int) -> Callable[[Instance], int]:
    """Counts the tasks that take more than one of so many parts of the cycle time."""
    return lambda instance: (
        _native.stepped_measure(_line(instance).times, instance.cycle_time, parts - 1).stations
    )


def _stations_by_heads_and_tails(instance: Instance) -> int:
    return _heads_and_tails(_line(instance), instance.cycle_time)


def _stations_by_rules(instance: Instance) -> int | None:
    line = _line(instance)
    if not (line.allowed or line.apart):
        return None
    firsts = [stations[0] + 1 for stations in line.allowed.values() if stations]
    return max([1, *firsts, *map(len, line.apart)])


def _stations_by_limits(instance: Instance) -> int | None:
    """What the native search knows at once of margins, resources and long tasks."""
    if not (instance.variances or instance.resources or instance.parallel):
        return None
    space = search_space(instance)
    return space.feasibility(space.limits(space.worst), tighten=False).bound


def _stations_by_machines(instance: Instance) -> int | None:
    """Each type is at as many stations as its tasks fill, and a station has only so many types."""
    times: dict[int, int] = {}
    for machines, time in zip(instance.machines, instance.times, strict=False):
        for machine in machines:
            times[machine] = times.get(machine, 0) + time
    most = instance.cycle_time * max(1, instance.parallel)
    places = sum(max(1, ceil_div(time, most)) for time in times.values())
    return ceil_div(places, instance.max_machines) if places else None


def _duplication_by_long_tasks(instance: Instance) -> int:
    """Each whole cycle time within a task takes one more operator at its station."""
    times = _line(instance).times
    return sum(max(0, time - 1) // instance.cycle_time for time in times)


def _duplication_by_stations(instance: Instance) -> int | None:
    stations = min(_line(instance).size, instance.most_stations)
    return instance.operators - stations if instance.counts_spare else None


def _cycle_time_by_time(instance: Instance) -> int:
    """Dividing a load among stations never lowers its margin."""
    return ceil_div(instance.station_time(range(instance.size)), _operators(instance))


def _operators(instance: Instance) -> int:
    return instance.most_operators if instance.parallel else instance.stations


def _cycle_time_by_longest_task(instance: Instance) -> int | None:
    line = _line(instance)
    if not (line.parallel or line.variances):
        return None
    longest = max(line.station_time([task]) for task in range(line.size))
    return ceil_div(longest, max(1, line.parallel))


def _cycle_time_by_longest_tasks(instance: Instance) -> int:
    """Of the k * m + 1 longest tasks, one of the m stations has k + 1."""
    line, stations = _line(instance), instance.stations
    sums = [0, *accumulate(sorted(line.times, reverse=True))]
    counts = range((line.size - 1) // stations + 1)
    return max(sums[k * stations + 1] - sums[k * stations - k] for k in counts)


def _cycle_time_by_heads_and_tails(instance: Instance) -> int | None:
    line, stations = _line(instance), instance.stations
    low = max(_cycle_time_by_time(instance), _cycle_time_by_longest_tasks(instance))
    if not low:
        return None
    high, step = low, 1
    while _heads_and_tails(line, high) > stations:
        low, high, step = high + 1, high + step, step * 4
    while low < high:
        middle = (low + high) // 2
        if _heads_and_tails(line, middle) > stations:
            low = middle + 1
        else:
            high = middle
    return low


def _cost_by_time(instance: Instance) -> int:
    bound = search_space(instance).cost_bound
    return bound.least_cost(sum(bound.prices))


def _cost_by_stations(instance: Instance) -> int:
    """With each task at its shortest time, the equipment no longer matters."""
    stations = _valid_bounds(instance, instance.features - EQUIPMENT | STATIONS)
    return min(kind.cost for kind in instance.equipment) * max(stations.values())


def _forced_moves(instance: Instance) -> int:
    """Tasks whose station is gone or forbidden, and the fewest that must leave each other one."""
    moves = 0
    loads: dict[int, int] = {}
    for task in sorted(instance.current, key=instance.times.__getitem__):
        today = instance.current[task]
        if today >= instance.most_stations or today not in instance.allowed.get(task, (today,)):
            moves += 1
        else:
            loads[today] = loads.get(today, 0) + instance.times[task]
            moves += loads[today] > instance.cycle_time * max(1, instance.parallel)
    return moves


# Machine types and margins only rule balances out, so a bound that ignores them holds.
_STRAIGHT = SHARING | NUMBERED | MACHINES | VARIATION
_EITHER = _STRAIGHT | U_LINE
_STAFFED = _EITHER | PARALLEL | STATION_LIMIT

BOUNDS = (
    Bound("capacity", STATIONS | OPERATORS | _STAFFED, _stations_by_time),
    Bound("halves", STATIONS | _EITHER, _stations_by_parts(2)),
    Bound("thirds", STATIONS | _EITHER, _stations_by_parts(3)),
    Bound("heads_and_tails", STATIONS | _STRAIGHT, _stations_by_heads_and_tails),
    Bound("rules", STATIONS | _EITHER, _stations_by_rules),
    Bound("limits", STATIONS | OPERATORS | _STAFFED, _stations_by_limits),
    Bound("machines", STATIONS | OPERATORS | _STAFFED, _stations_by_machines),
    Bound("capacity", CYCLE_TIME | _STAFFED, _cycle_time_by_time),
    Bound("longest_task", CYCLE_TIME | _STAFFED, _cycle_time_by_longest_task),
    Bound("longest_tasks", CYCLE_TIME | _EITHER, _cycle_time_by_longest_tasks),
    Bound("heads_and_tails", CYCLE_TIME | _STRAIGHT, _cycle_time_by_heads_and_tails),
    Bound("capacity", EQUIPMENT, _cost_by_time),
    Bound("stations", EQUIPMENT, _cost_by_stations),
    Bound("overloads", MOVES | _STAFFED, _forced_moves),
    Bound("long_tasks", DUPLICATION | SPARE_OPERATORS | _STAFFED, _duplication_by_long_tasks),
    Bound("stations", DUPLICATION | SPARE_OPERATORS | _STAFFED, _duplication_by_stations),
)
"""The first of each objective is the cheapest."""
