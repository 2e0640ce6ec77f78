"""The optimum of a tiny line with a team, by trying everything. It shares no code with a solver."""

from itertools import permutations


def optimum(problem):
    """The best objective, or None if there is no balance."""
    places = [name for name, count in problem.team.items() for _ in range(count)]
    count = min(problem.stations or len(places), len(places))
    orders = set(permutations(places, count))
    values = []
    for stations in _assignments(problem, list(problem.line.in_order()), count, {}):
        groups = [[task for task in problem.line if stations[task.id] == s] for s in range(count)]
        moves = sum(stations[task] + 1 != today for task, today in problem.current.items())
        if not _keeps_rules(problem, stations, groups, moves):
            continue
        loads = [{name: _load(name, group) for name in problem.team} for group in groups]
        cycle_time = min(max(map(dict.get, loads, order)) for order in orders)
        if cycle_time <= (problem.cycle_time or 10**30):
            figures = {"stations": max(stations.values()) + 1, "moves": moves}
            values.append(figures.get(problem.objective, cycle_time))
    return min(values, default=None)


def _assignments(problem, tasks, count, stations):
    if not tasks:
        yield stations
        return
    task, *rest = tasks
    for station in range(max((stations[p] for p in task.predecessors), default=0), count):
        if station + 1 in problem.rules.allowed_stations.get(task.id, [station + 1]):
            yield from _assignments(problem, rest, count, stations | {task.id: station})


def _load(name, tasks):
    can = all(name in task.times for task in tasks)
    return sum(task.times[name] for task in tasks) if can else float("inf")


def _keeps_rules(problem, stations, groups, moves):
    return (
        all(len({stations[task] for task in group}) == 1 for group in problem.rules.together)
        and all(len({stations[t] for t in group}) == len(group) for group in problem.rules.apart)
        and (problem.max_moves is None or moves <= problem.max_moves)
        and all(
            sum(task.amounts.get(name, 0) for task in group) <= most
            for group in groups
            for name, most in problem.limits.items()
        )
        and all(
            len({task.machine for task in group} - {""}) <= (problem.max_machines or len(group))
            for group in groups
        )
    )
