"""Re-solving segments of consecutive stations, in sweeps up and down a long line.

A beam leaves its slack in the last station that it fills. Segments overlap, and a result that is
merely as good is kept, so each sweep carries slack along and gathers more until a station is free.
"""

from collections.abc import Generator
from dataclasses import dataclass, replace
from itertools import count

from taktline_solvers import _native
from taktline_solvers._native import Direction
from taktline_solvers.portfolio.strategy import Slices, Strategy
from taktline_solvers.variants.additive.bounds.root import root_bounds
from taktline_solvers.variants.additive.context import Context
from taktline_solvers.variants.additive.features import (
    EQUIPMENT,
    MACHINES,
    OPERATORS,
    PARALLEL,
    SHARING,
    TEXTBOOK,
    VARIATION,
)
from taktline_solvers.variants.additive.plan import Plan
from taktline_solvers.variants.additive.search.beam import search, settings
from taktline_solvers.variants.additive.search.task_weights import TaskWeights, task_weights
from taktline_solvers.variants.additive.search_space import (
    ANY_COST,
    SearchLimits,
    search_space,
)

_SEGMENT_STATIONS = 26
_MOST_SEGMENT_TASKS = 150
_OVERLAP = 1 / 3
_FIRST_WIDTH = 6
_WIDEST = 100
_WIDENING = 1.15
"""After each sweep that saves nothing."""
_PYTHON_WORK_PER_TASK = 4000
_PATIENCE = 4
"""The sweeps that may fail before a less ambitious cycle time is tried."""


@dataclass
class _Station:
    tasks: list[int]
    kind: int = 0


class _Sweeper:
    """A balance of its own for one cycle time, which drifts away from the incumbent."""

    def __init__(self, context: Context, plan: Plan, cycle_time: int) -> None:
        self._context = context
        self._space = space = search_space(context.instance)
        self.cycle_time = cycle_time
        self.stations: list[_Station] = []
        by_number: dict[int, list[int]] = {}
        for task, number in enumerate(space.stations(plan)):
            by_number.setdefault(number, []).append(task)
        for number, tasks in sorted(by_number.items()):
            kind = plan.equipment[number] if plan.equipment else 0
            self.stations += [_Station(load, kind) for load in self._split(tasks)]

    def _split(self, tasks: list[int]) -> list[list[int]]:
        """Under a shorter cycle time than the plan's, a station that overflows is split."""
        line = self._space.line
        room = self.cycle_time * max(1, line.parallel)
        if line.station_time(tasks) <= room:
            return [tasks]
        loads: list[list[int]] = [[]]
        for task in tasks:
            if loads[-1] and line.station_time([*loads[-1], task]) > room:
                loads.append([])
            loads[-1].append(task)
        return loads

    def operators(self, stations: list[_Station]) -> int:
        line = self._space.line
        if not line.parallel:
            return len(stations)
        return sum(line.operators_for(station.tasks, self.cycle_time) for station in stations)

    def plan(self) -> Plan:
        numbers = [0] * self._space.line.size
        for number, station in enumerate(self.stations):
            for task in station.tasks:
                numbers[task] = number
        return self._space.plan(numbers, [station.kind for station in self.stations])

    def offer(self) -> None:
        line = self._space.line
        if self.operators(self.stations) <= line.most_operators:
            self._context.goal.offer(self.plan())

    def sweep(
        self, direction: Direction, width: int, weights: TaskWeights
    ) -> Generator[int, None, bool]:
        """Re-solve segment after segment along the line. True if that saved anything."""
        line, random = self._space.line, self._context.random
        usual = min(_SEGMENT_STATIONS, _MOST_SEGMENT_TASKS * len(self.stations) // line.size)
        done, saved = 0, False
        while True:
            size = max(3, round(usual * random.uniform(0.5, 1.5)))
            end = min(done + size, len(self.stations))
            is_last = end == len(self.stations)
            if direction is Direction.FORWARD:
                segment = slice(done, end)
            else:
                segment = slice(len(self.stations) - end, len(self.stations) - done)
            before = len(self.stations)
            if (yield from self._solve(segment, direction, width, weights)):
                saved = True
                self.offer()
            if is_last:
                return saved
            done = max(done + 1, end - (before - len(self.stations)) - round(size * _OVERLAP))
            done = min(done, len(self.stations) - 1)

    def _solve(
        self, segment: slice, direction: Direction, width: int, weights: TaskWeights
    ) -> Generator[int, None, bool]:
        line, old = self._space.line, self.stations[segment]
        tasks = sorted(task for station in old for task in station.tasks)
        part = self._space.part(tasks, self.cycle_time)
        if line.equipment:
            limits = SearchLimits(
                self.cycle_time, len(tasks), sum(line.equipment[s.kind].cost for s in old)
            )
        else:
            limits = SearchLimits(self.cycle_time, self.operators(old), ANY_COST)
        feasibility = part.feasibility(limits)
        yield feasibility.setup_work + _PYTHON_WORK_PER_TASK * len(tasks)
        weights = replace(weights, weights=[weights.weights[task] for task in tasks])
        weights = weights.shaken(self._context.random)
        chosen = settings(part, feasibility, weights, direction, width)
        found = yield from search(
            _native.Beam(
                feasibility,
                limits.target,
                chosen,
                weights.weights,
                feasibility.times,
                part.cost_bound,
            )
        )
        if found is None:
            return False
        new = [_Station([], kind) for kind in found.equipment]
        for task, number in zip(tasks, found.stations, strict=True):
            new[number].tasks.append(task)
        self.stations[segment] = new
        return found.cost < limits.cost if line.equipment else self.operators(new) < limits.stations


def _run(context: Context) -> Slices:
    instance, goal = context.instance, context.goal
    space = search_space(instance)
    if instance.as_needed and instance.together:
        return  # a block's time does not tell what its longest task needs
    sweeper: _Sweeper | None = None
    width, failures, caution = float(_FIRST_WIDTH), 0, 4
    for turn in count(context.lane):
        plan, value = goal.best, goal.value
        if plan is None or value is None or value <= goal.bound:
            yield 0
            continue
        cycle_time = instance.cycle_time or value - max(1, (value - goal.bound) // caution)
        if instance.cycle_time:
            is_stale = sweeper is None or value < instance.value(sweeper.plan())
        else:
            is_stale = sweeper is None or not cycle_time <= sweeper.cycle_time < value
        if sweeper is None or is_stale:
            sweeper = _Sweeper(context, plan, cycle_time)
            if not instance.cycle_time:
                sweeper.offer()
        if turn == context.lane or not instance.cycle_time:
            root = root_bounds(
                space,
                SearchLimits(sweeper.cycle_time, sweeper.operators(sweeper.stations), ANY_COST),
            )
            yield from root.solve()
            weights = task_weights(space, root.feasibility, root.prices, root.cost_bound)
        direction = Direction.BACKWARD if turn % 2 else Direction.FORWARD
        if not (yield from sweeper.sweep(direction, int(width), weights)):
            width = min(width * _WIDENING, _WIDEST)
            failures += 1
            if (
                failures % _PATIENCE == 0
                and sweeper.cycle_time < value - 1
                and not instance.cycle_time
            ):
                sweeper, caution = None, caution * 2


STRATEGIES = (
    Strategy(
        "beam:windows",
        "Beam search on overlapping segments of stations, in sweeps along a long line",
        _run,
        TEXTBOOK | EQUIPMENT | SHARING | MACHINES | VARIATION | OPERATORS | PARALLEL,
    ),
)
