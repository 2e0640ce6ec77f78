"""Where the repair search starts: today's line, the incumbent, or the tasks spread evenly."""

from dataclasses import dataclass
from itertools import accumulate, pairwise
from random import Random

from taktline_solvers import _native
from taktline_solvers.variants.additive.plan import Plan
from taktline_solvers.variants.additive.search_space import SearchLimits, SearchSpace, sided


@dataclass(frozen=True)
class Start:
    """A stage for each searched task, and a type for each station."""

    stages: list[int]
    types: list[int]


def today_plan(space: SearchSpace) -> Plan:
    """Today's line. A new task joins the last of its predecessors."""
    instance = space.instance
    stations: list[int] = []
    for task, predecessors in enumerate(instance.predecessors):
        earliest = max((stations[before] for before in predecessors), default=0)
        stations.append(instance.today.get(task, earliest))
    return sided(instance, stations)


def spread_plan(space: SearchSpace, feasibility: _native.Feasibility, stations: int) -> Plan:
    """Equal loads, with the tasks in the order of their windows. It may break any rule."""
    line = space.line
    graph, first, after = line.graph, feasibility.stations_before, feasibility.stations_after
    parts = [
        (before + time / 2) / (before + time + later or 1)
        for time, before, later in zip(line.times, graph.time_before, graph.time_after, strict=True)
    ]
    if not line.u_shaped:
        spans = zip(parts, first, after, strict=True)
        parts = [
            early + part * (feasibility.stations - early - late) for part, early, late in spans
        ]
    order = sorted(range(line.size), key=parts.__getitem__)
    count = stations * (1 + line.u_shaped)
    stages = [0] * line.size
    for task, done in zip(order, accumulate(line.times[task] for task in order), strict=True):
        stages[task] = count * (2 * done - line.times[task]) // (2 * line.total_time + 1)
    plan = space.plan_of_stages(stages, [0] * stations)
    back = frozenset(task for task, stage in enumerate(stages) if stage >= stations)
    return Plan(plan.stations, back, plan.equipment)


def start_from(
    space: SearchSpace, plan: Plan, limits: SearchLimits, stations: int, random: Random
) -> Start:
    """The plan, squeezed or stretched to so many stations."""
    instance = space.instance
    if instance.positional or instance.equipment:
        numbers = [min(station, stations - 1) for station in plan.stations]
    else:
        numbers = _renumbered(space, plan, stations, random)
    plan = Plan(tuple(numbers), plan.back, plan.equipment)
    types = space.types(plan, limits.cycle_time)
    types += [_native.CLOSED if instance.parallel else 0] * (stations - len(types))
    return Start(space.stages(plan, stations), types)


def _renumbered(space: SearchSpace, plan: Plan, count: int, random: Random) -> list[int]:
    """Joins lightly loaded neighbours, or halves heavily loaded stations."""
    times = space.instance.times
    groups = [tasks for tasks in plan.tasks_by_station() if tasks]
    loads = [sum([times[task] for task in tasks]) * random.uniform(0.8, 1.2) for tasks in groups]
    while len(groups) > count:
        pairs = list(map(sum, pairwise(loads)))
        at = pairs.index(min(pairs))
        groups[at : at + 2], loads[at : at + 2] = [groups[at] + groups[at + 1]], [pairs[at]]
    while len(groups) < count:
        at = loads.index(max(loads))
        tasks, cut = groups[at], len(groups[at]) // 2
        halves = [tasks[:cut], tasks[cut:]]
        groups[at : at + 1] = halves
        loads[at : at + 1] = [loads[at] / 2 if len(half) > 1 else -1 for half in halves]
    numbers = [0] * len(times)
    for number, tasks in enumerate(groups):
        for task in tasks:
            numbers[task] = number
    return numbers
