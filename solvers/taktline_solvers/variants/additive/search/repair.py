"""A search that mends a whole balance, in place of building one from an end.

Each attempt sets limits that are a little tighter than the incumbent's, or generous ones while
there is none, and lets the native search remove what the start breaks under them.
"""

from collections.abc import Generator
from random import Random

from taktline import Objective
from taktline_solvers import _native
from taktline_solvers.portfolio.strategy import SLICE_WORK, Slices, Strategy, TimeLeft
from taktline_solvers.variants.additive.bounds.quick import quick_bounds
from taktline_solvers.variants.additive.context import Context
from taktline_solvers.variants.additive.features import STAFFED, Tie
from taktline_solvers.variants.additive.instance import Instance
from taktline_solvers.variants.additive.plan import Plan
from taktline_solvers.variants.additive.search.repair_starts import (
    spread_plan,
    start_from,
    today_plan,
)
from taktline_solvers.variants.additive.search_space import SearchSpace, search_space

_GENEROSITY = (1.15, 1.5, 1.05, 3, 1.02, 100)
"""Without an incumbent, the attempts aim at these multiples of the bound in turn."""
_WORK_PER_TASK = 100_000
"""For the shortest attempts."""
_ADMISSION_WORK_PER_TASK = 30_000
_SETUP_WORK_PER_TASK = 5_000
_MOST_TASKS_TIGHTENED = 400
_MOVE_WEIGHTS = (1.0, 0.5, 2.0)
_MARGIN_WEIGHTS = (1.0, 4.0, 16.0)
_FRESH_STARTS = 0.2
"""The part of the attempts that do not start from the incumbent."""


class _Attempt:
    """The native search for an objective of at most `value`."""

    def __init__(self, space: SearchSpace, value: int, start: Plan | None, random: Random) -> None:
        self._space, instance = space, space.instance
        limits = space.limits(value)
        feasibility = space.feasibility(limits, space.line.size <= _MOST_TASKS_TIGHTENED)
        self.setup_work = feasibility.setup_work + _SETUP_WORK_PER_TASK * instance.size
        stations = limits.stations
        if instance.objective is Tie.DUPLICATION and not instance.positional:
            stations = max(1, min(limits.stations - value, instance.most_stations))
        elif instance.parallel or instance.equipment:
            named = max(map(min, instance.allowed.values()), default=0) + 1
            usual = start.station_count + random.randint(0, 1) if start else stations
            stations = min(max(usual, named), instance.most_stations)
        self.search: _native.Repair | None = None
        if any(not each or each[0] >= stations for each in space.line.allowed.values()):
            return
        plan = start or spread_plan(space, feasibility, stations)
        first = start_from(space, plan, limits, stations, random)
        budget = limits.stations if instance.parallel else stations
        settings = _native.RepairSettings(
            most_moves=limits.cost,
            budget=limits.cost if instance.equipment else budget,
            retype=bool(instance.parallel or instance.equipment),
            move_weight=random.choice(_MOVE_WEIGHTS),
            margin_weight=random.choice(_MARGIN_WEIGHTS),
        )
        seed = random.getrandbits(64)
        self.search = _native.Repair(feasibility, settings, first.stages, first.types, seed)

    def plan(self) -> Plan:
        """The solution, or else the nearest to one."""
        assert self.search is not None
        nearest = self.search.nearest
        return self._space.plan_of_stages(nearest.stages, nearest.types)


def _generous_value(space: SearchSpace, bound: int, failures: int) -> int:
    instance, factor = space.instance, _GENEROSITY[failures % len(_GENEROSITY)]
    if instance.objective in (Objective.STATIONS, Objective.OPERATORS):
        bound = max(bound, max(instance.current.values(), default=0) + 1)
    elif instance.objective is not Objective.CYCLE_TIME:
        return space.worst
    return min(space.worst, int(bound * factor) + 1)


def repaired_plan(instance: Instance, time_left: TimeLeft) -> Plan | None:
    """What a few milliseconds of mending give, for a first balance."""
    space = search_space(instance)
    value = _generous_value(space, max(quick_bounds(instance, time_left).values(), default=0), 0)
    attempt = _Attempt(space, value, _fresh_start(space), Random(0))
    work, search = _ADMISSION_WORK_PER_TASK * instance.size, attempt.search
    while search and work > 0 and time_left() > 0:
        work -= search.run(SLICE_WORK)
        if search.solved:
            return attempt.plan()
    return None


def _fresh_start(space: SearchSpace) -> Plan | None:
    return today_plan(space) if space.instance.today and not space.instance.equipment else None


def _try(
    context: Context, value: int, work: int, nearest: set[tuple[float, int]]
) -> Generator[int, None, bool]:
    """One attempt, which others' success can end. True if it bettered the incumbent.

    `nearest` gathers how far each failed attempt was from a balance, and its moves.
    """
    space, goal, random = search_space(context.instance), context.goal, context.random
    start = goal.best
    if start is None or (random.random() < _FRESH_STARTS and not space.instance.equipment):
        start = _fresh_start(space) if space.instance.current or random.random() < 0.5 else None
    attempt = _Attempt(space, value, start, random)
    yield attempt.setup_work
    search, known, left = attempt.search, goal.value, work
    while search and left > 0 and (goal.value is None or goal.value > value):
        done = search.run(SLICE_WORK)
        left -= done
        if search.solved:
            goal.offer(attempt.plan())
            if space.instance.objective is not Objective.MOVES or not goal.value:
                yield done
                break
            value, left = goal.value - 1, work
            search.limit_moves(value)
        yield done
    if search and goal.best is None:
        reached = search.nearest.distance, search.nearest.moves
        if all(reached < each for each in nearest):
            goal.offer_nearest(attempt.plan(), is_closer=bool(nearest))
        nearest.add(reached)
    return goal.value != known


def _luby(number: int) -> int:
    """1, 1, 2, 1, 1, 2, 4, ...: the best lengths of restarts, if nothing is known."""
    while (number + 1) & number:
        number -= (1 << number.bit_length() - 1) - 1
    return (number + 1) // 2


def _run(context: Context) -> Slices:
    space, goal = search_space(context.instance), context.goal
    failures, caution = 0, 2
    nearest: set[tuple[float, int]] = set()
    while True:
        if goal.value is None:
            value = _generous_value(space, goal.bound, failures)
        elif goal.value <= goal.bound:
            return
        elif space.instance.objective is not Objective.MOVES:
            value = goal.value - max(1, (goal.value - goal.bound) // caution)
        else:
            value = goal.value - 1
        work = _WORK_PER_TASK * space.line.size * _luby(failures + 1)
        if (yield from _try(context, value, work, nearest)):
            failures, caution = failures // 2, max(2, caution // 2)
        else:
            failures += 1
            caution = caution * 4 if goal.value and value < goal.value - 1 else 2


STRATEGIES = (
    Strategy(
        "repair",
        "Mends today's line or the best balance by shifts and swaps, with penalties that adapt",
        _run,
        STAFFED,
    ),
)
