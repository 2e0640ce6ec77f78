"""Completes a planner's own assignment with the operators and starts that it leaves open."""

import heapq
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from taktline.balance import Balance, ScheduledTask, Station
from taktline.checker import evaluate
from taktline.line import Line, Side
from taktline.problem import Layout, Problem
from taktline.quantities import from_millionths, millionths
from taktline.rules import MOST_STATIONS

_SIDE_OPERATORS = {Side.LEFT: (1,), Side.RIGHT: (2,), Side.EITHER: (1, 2)}


def completed(
    problem: Problem, balance: Balance, operators: Mapping[str, int], notices: list[str]
) -> Balance:
    """The balance with what its kind of line needs. `operators` holds those given for tasks."""
    if problem.scheduled:
        notices.append(
            "the balance gives no start times, so each task starts as early as it can, in the "
            "order of the rows; another order may be shorter"
        )
        return Balance(_scheduled(problem, each, operators) for each in balance.stations)
    if problem.parallel and problem.cycle_time is not None:
        notices.append("the balance gives no operators, so each station has the fewest it needs")
        counts = _fewest_operators(problem, balance, millionths(problem.cycle_time))
        return Balance(
            replace(s, operators=k) for s, k in zip(balance.stations, counts, strict=True)
        )
    return balance


def _fewest_operators(problem: Problem, balance: Balance, cycle_time: int) -> Iterator[int]:
    figures = evaluate(problem, balance)
    most = problem.parallel if isinstance(problem.parallel, int) else MOST_STATIONS
    for index, load in enumerate(figures.loads):
        margin = figures.margins[index] if figures.margins else 0
        needs = [-(-millionths(load + margin) // cycle_time)]
        for model in problem.models:
            if model.ceiling:
                needs.append(math.ceil(figures.model_loads[model.name][index] / model.ceiling))
        yield min(max(1, *needs), most)


def _scheduled(problem: Problem, station: Station, given: Mapping[str, int]) -> Station:
    """A task without an operator goes to the one who can start it first."""
    line = problem.line
    ends: dict[str, int] = {}
    free: dict[int, int] = {}
    schedule = []
    for task in (line[each] for each in working_order(line, station.tasks)):
        choices: Sequence[int] = range(1, min(problem.crew or 1, len(station.tasks)) + 1)
        if task.id in given:
            choices = (given[task.id],)
        elif problem.layout is Layout.TWO_SIDED:
            choices = _SIDE_OPERATORS[task.side]
        ready = max((ends.get(before, 0) for before in task.predecessors), default=0)
        start, _, operator = min((max(ready, free.get(o, 0)), o not in free, o) for o in choices)
        ends[task.id] = free[operator] = start + (millionths(task.time) if task.time else 0)
        schedule.append(ScheduledTask(task.id, operator, from_millionths(start)))
    return Station(station.tasks, station.back_tasks, schedule=schedule)


def working_order(line: Line, listed: Sequence[str]) -> Iterator[str]:
    """The line's tasks among those listed, in their order as far as the precedences allow."""
    tasks = [task for task in dict.fromkeys(listed) if task in line]
    successors: dict[str, list[int]] = {task: [] for task in tasks}
    waiting = [0] * len(tasks)
    for place, task in enumerate(tasks):
        for before in line[task].predecessors:
            if before in successors:
                successors[before].append(place)
                waiting[place] += 1
    ready = [place for place, count in enumerate(waiting) if not count]
    while ready:
        yield (task := tasks[heapq.heappop(ready)])
        for place in successors[task]:
            waiting[place] -= 1
            if not waiting[place]:
                heapq.heappush(ready, place)
