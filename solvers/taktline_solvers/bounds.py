"""The lower bounds that are cheap enough for admission."""

from itertools import accumulate

from taktline import Objective
from taktline_solvers import _native
from taktline_solvers.core import core_of
from taktline_solvers.instance import Instance


def quick_bounds(instance: Instance) -> dict[str, int]:
    """Lower bounds on the objective, by name. No task may be longer than a given cycle time."""
    core = core_of(instance)
    line = core.line
    match instance.objective:
        case Objective.STATIONS:
            return station_bounds(instance)
        case Objective.CYCLE_TIME:
            return _cycle_time_bounds(line)
        case Objective.COST:
            cheapest = min(tool.cost for tool in line.tools)
            return {
                "capacity": core.cost_bound.least_cost(sum(core.cost_bound.prices)),
                "stations": cheapest * max(station_bounds(instance).values()),
            }
        case _:
            return {"overloads": _forced_moves(instance)}


def station_bounds(instance: Instance) -> dict[str, int]:
    """Lower bounds on the stations that the instance's cycle time needs."""
    line = core_of(instance).line
    cycle_time = line.cycle_time
    bounds = {
        "capacity": max(1, ceil_div(line.total_time, cycle_time)),
        "halves": _native.stepped_measure(line.times, cycle_time, 1).stations,
        "thirds": _native.stepped_measure(line.times, cycle_time, 2).stations,
    }
    if not line.u_shaped:
        bounds["heads_and_tails"] = _heads_and_tails(line, cycle_time)
    if line.allowed or line.apart:
        firsts = [stations[0] + 1 for stations in line.allowed.values() if stations]
        bounds["rules"] = max([1, *firsts, *map(len, line.apart)])
    return bounds


def heads(line: Instance, cycle_time: int) -> list[int]:
    """The stations that each task needs with all its predecessors, on a straight line."""
    return _stations(line, line.graph.time_before, cycle_time)


def tails(line: Instance, cycle_time: int) -> list[int]:
    """The stations that each task needs with all its successors, on a straight line."""
    return _stations(line, line.graph.time_after, cycle_time)


def ceil_div(amount: int, each: int) -> int:
    """The quotient, rounded up."""
    return -(-amount // each)


def _stations(line: Instance, others: list[int], cycle_time: int) -> list[int]:
    return [
        -(-(time + more) // cycle_time) or 1 for time, more in zip(line.times, others, strict=True)
    ]


def _heads_and_tails(line: Instance, cycle_time: int) -> int:
    return max(map(int.__add__, heads(line, cycle_time), tails(line, cycle_time))) - 1


def _cycle_time_bounds(line: Instance) -> dict[str, int]:
    stations = line.stations
    # Of the k * m + 1 longest tasks, some station has k + 1.
    sums = [0, *accumulate(sorted(line.times, reverse=True))]
    counts = range((line.size - 1) // stations + 1)
    bounds = {
        "capacity": ceil_div(line.total_time, stations),
        "longest_tasks": max(sums[k * stations + 1] - sums[k * stations - k] for k in counts),
    }
    low = max(bounds.values())
    if low and not line.u_shaped:
        high, step = low, 1
        while _heads_and_tails(line, high) > stations:
            low, high, step = high + 1, high + step, step * 4
        while low < high:
            middle = (low + high) // 2
            if _heads_and_tails(line, middle) > stations:
                low = middle + 1
            else:
                high = middle
        bounds["heads_and_tails"] = low
    return bounds


def _forced_moves(instance: Instance) -> int:
    """Tasks whose station is gone or forbidden, and the fewest that must leave each other one."""
    moves = 0
    loads: dict[int, int] = {}
    for task in sorted(instance.homes, key=instance.times.__getitem__):
        home = instance.homes[task]
        if home >= instance.stations or home not in instance.allowed.get(task, (home,)):
            moves += 1
        else:
            loads[home] = loads.get(home, 0) + instance.times[task]
            moves += loads[home] > instance.cycle_time
    return moves
