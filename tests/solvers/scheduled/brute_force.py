"""The best balance of a tiny scheduled line, by trying everything. It shares no solver's code."""

from functools import cache
from itertools import combinations

from taktline import Objective, Side

_OPERATORS = {Side.LEFT: (0,), Side.RIGHT: (1,), Side.EITHER: (0, 1)}


def optimum(problem):
    """The least objective with the least second objective beside it, or None."""
    objectives = problem.objective, problem.second_objective
    return min(
        (tuple(figures.get(each) for each in objectives) for figures in _balances(problem)),
        default=None,
    )


def _balances(problem):
    """The figures of every balance in which each station is as quick as its operators allow."""
    everything = frozenset(task.id for task in problem.line.tasks)
    named = [*problem.current.values(), *map(max, problem.rules.allowed_stations.values())]
    quickest = cache(lambda tasks: _quickest(problem, tasks))
    partial = {frozenset(): {(0, 0, 0)}}
    for station in range(1, (problem.stations or len(everything) + max(named, default=0)) + 1):
        extended = {}
        for done, figures in partial.items():
            for load in _subsets(everything - done):
                if not _is_legal(problem, done, load, station):
                    continue
                moved = sum(problem.current.get(task, station) != station for task in load)
                extended.setdefault(done | load, set()).update(
                    (operators + more, max(cycle_time, end), moves + moved)
                    for operators, cycle_time, moves in figures
                    for more, end in quickest(load).items()
                    if end <= (problem.cycle_time or end)
                    and operators + more <= (problem.operators or len(everything))
                    and (problem.max_moves is None or moves + moved <= problem.max_moves)
                )
        for operators, cycle_time, moves in extended.pop(everything, ()):
            yield {
                Objective.STATIONS: station,
                Objective.OPERATORS: operators,
                Objective.CYCLE_TIME: cycle_time,
                Objective.MOVES: moves,
            }
        partial = {done: figures for done, figures in extended.items() if figures}


def _subsets(tasks):
    return (frozenset(some) for n in range(len(tasks) + 1) for some in combinations(tasks, n))


def _is_legal(problem, done, load, station):
    tasks, rules = [problem.line[task] for task in load], problem.rules
    machines = {task.machine for task in tasks} - {""}
    return (
        all(before in done or before in load for task in tasks for before in task.predecessors)
        and all(len(load & {*group}) in (0, len({*group})) for group in rules.together)
        and all(len(load & {*group}) <= 1 for group in rules.apart)
        and all(station in rules.allowed_stations.get(task, (station,)) for task in load)
        and len(machines) <= (problem.max_machines or len(machines))
        and all(
            sum(task.amounts.get(name, 0) for task in tasks) <= most
            for name, most in problem.limits.items()
        )
    )


def _quickest(problem, load):
    """By number of operators, the earliest end over every order and every choice of operators."""
    states = {(frozenset(), (None,) * (problem.crew or 2))}
    for _ in load:
        states = {after for state in states for after in _with_one_more(problem, load, *state)}
    ends = {}
    for _, free in states:
        busy = [end for end in free if end is not None]
        end = max(busy, default=0)
        ends[len(busy)] = min(end, ends.get(len(busy), end))
    return ends


def _with_one_more(problem, load, ended, free):
    ends = dict(ended)
    for task in map(problem.line.__getitem__, load - ends.keys()):
        waits_for = load.intersection(task.predecessors)
        if not waits_for <= ends.keys():
            continue
        for operator in range(problem.crew) if problem.crew else _OPERATORS[task.side]:
            end = max([free[operator] or 0, *(ends[before] for before in waits_for)]) + task.time
            if end > (problem.cycle_time or end):
                continue
            now = (*free[:operator], end, *free[operator + 1 :])
            if problem.crew:
                now = tuple(sorted(now, key=lambda each: -1 if each is None else each))
            # Only the ends that another task may wait for need to be told apart.
            is_awaited = any(task.id in problem.line[other].predecessors for other in load)
            yield ended | {(task.id, end if is_awaited else 0)}, now
