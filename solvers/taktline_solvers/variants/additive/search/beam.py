"""Beam search over stations, with a beam that widens pass by pass."""

from collections.abc import Generator
from enum import IntEnum

from taktline import Objective
from taktline_solvers import _native
from taktline_solvers._native import Direction
from taktline_solvers.portfolio.strategy import SLICE_WORK, Slices, Strategy
from taktline_solvers.variants.additive.bounds.root import root_bounds
from taktline_solvers.variants.additive.context import Context
from taktline_solvers.variants.additive.features import STAFFED, STATIONS
from taktline_solvers.variants.additive.search.task_weights import (
    Fees,
    TaskWeights,
    guided,
    pairs_up,
    task_weights,
)
from taktline_solvers.variants.additive.search_space import SearchLimits, SearchSpace, search_space

_WIDENING = 3
_WIDE = 200
"""From here on a beam widens slowly and with shaken weights: chance does as much as width."""
_SLOW_WIDENING = 1.5
_RETREATS = 8
_WIDEST_RETREATING = 81
_DRAWN_WIDTHS = (30, 100, 300)
_PRIORITY_NOISE = 0.4
_GUIDED = 0.8
"""Where tasks are pinned, the part of the beams that keep near the incumbent's order."""
_CHILDREN = 12
_LOAD_WORK = 20_000
_PAIR_FAN = 3
"""Where tasks pair up, the longest few partners of each task are all that matter."""
_READY_BONUS = 0.004
"""In stations, for each task that a partial balance leaves ready."""
MOST_BOUNDED_TASKS = 400
_BYTES_PER_STEP = 24
_HOFFMANN_LOAD_WORK = 5 * SLICE_WORK


class _Randomness(IntEnum):
    """How much of an attempt is left to chance."""

    NONE = 0
    SHAKEN = 1
    DRAWN = 2


def settings(
    space: SearchSpace,
    feasibility: _native.Feasibility,
    weights: TaskWeights,
    direction: Direction,
    width: int,
    retreats: int = 0,
) -> _native.BeamSettings:
    """How a beam of this width is best spent on this line."""
    paired = not (space.line.equipment or space.line.parallel) and pairs_up(
        feasibility.times, feasibility.cycle
    )
    effort = 1 + width.bit_length() // 4
    return _native.BeamSettings(
        direction=direction,
        width=width,
        children=_CHILDREN * effort,
        load_work=_LOAD_WORK * (5 if paired else effort),
        fan=_PAIR_FAN + effort - 1 if paired else _native.EVERY_BRANCH,
        ready_bonus=_READY_BONUS if paired else 0,
        cost_weight=weights.cost_weight,
        bounded=space.instance.positional or space.line.size <= MOST_BOUNDED_TASKS,
        retreats=retreats,
    )


def search(
    beam: _native.Beam,
) -> Generator[int, None, _native.Assignment | None]:
    """Run a beam to its end, in slices."""
    while not beam.finished:
        yield beam.run(SLICE_WORK)
    return beam.best


def directions(context: Context) -> list[Direction]:
    """The ends from which the line can be filled, with the lane's own first."""
    instance = context.instance
    if instance.is_filled_forward or (instance.positional and not context.goal.best):
        return [Direction.FORWARD]
    ends = [Direction.FORWARD, Direction.BACKWARD]
    return ends[::-1] if context.lane % 2 else ends


def _attempt(
    context: Context,
    limits: SearchLimits,
    direction: Direction,
    width: int,
    randomness: _Randomness,
) -> Generator[int, None, bool]:
    """One beam for a balance within the limits. True if it found one."""
    space = search_space(context.instance)
    if width == 1 and not space.line.equipment:
        feasibility, prices, cost_bound = (
            space.feasibility(limits, tighten=False),
            None,
            space.cost_bound,
        )
    else:
        root = root_bounds(space, limits)
        yield from root.solve()
        feasibility, prices, cost_bound = root.feasibility, root.prices, root.cost_bound
    fees = Fees.BY_FREEDOM if width > 1 or space.line.size <= MOST_BOUNDED_TASKS else Fees.NONE
    weights = task_weights(space, feasibility, prices, cost_bound, fees)
    priorities: list[float] = [*feasibility.times]
    if randomness:
        weights = weights.shaken(context.random)
    if randomness is _Randomness.DRAWN:
        weights = weights.thrifty(context.random, feasibility)
        noise = context.random.choice((0, _PRIORITY_NOISE))
        priorities = [time * context.random.uniform(1 - noise, 1 + noise) for time in priorities]
    if space.instance.allowed and (best := context.goal.best) and context.random.random() < _GUIDED:
        weights, priorities = guided(
            weights, feasibility, space.stations(best), direction, context.random
        )
    retreats = _RETREATS if width <= _WIDEST_RETREATING else 0
    chosen = settings(space, feasibility, weights, direction, width, retreats)
    yield 500 * space.line.size
    found = yield from search(
        _native.Beam(feasibility, limits.target, chosen, weights.weights, priorities, cost_bound)
    )
    if found:
        context.goal.offer(space.plan(found.stations, found.equipment))
    return found is not None


def _improve(context: Context, direction: Direction, width: int, randomness: _Randomness) -> Slices:
    """Aim just below the incumbent; for a cycle time, leap further after each success."""
    space, goal = search_space(context.instance), context.goal
    leap = 1
    if width == 1 and space.instance.objective is Objective.CYCLE_TIME and goal.value is not None:
        leap = max(1, (goal.value - goal.bound) // 2)
    while goal.value is None or goal.value > goal.bound:
        value = space.worst if goal.value is None else max(goal.bound, goal.value - leap)
        found = yield from _attempt(context, space.limits(value), direction, width, randomness)
        if space.instance.objective is not Objective.CYCLE_TIME or not (found or leap > 1):
            return
        if goal.value is not None:
            leap = max(1, (goal.value - goal.bound) // 2) if found else leap // 4 or 1


def _run(context: Context) -> Slices:
    line = search_space(context.instance).line
    widest = max(1, context.memory // 2 // (line.size * _BYTES_PER_STEP + 1000))
    width = 1
    while True:
        is_wide = width >= min(_WIDE, widest)
        randomness = _Randomness.SHAKEN if is_wide or context.lane else _Randomness.NONE
        credit = 0
        for direction in directions(context):
            for work in _improve(context, direction, width, randomness):
                credit += work
                yield work
        # As much again goes into narrow beams, each with weights of its own.
        while is_wide and credit > 0:
            direction = context.random.choice(directions(context))
            narrow = min(context.random.choice(_DRAWN_WIDTHS), widest)
            credit -= SLICE_WORK
            for work in _improve(context, direction, narrow, _Randomness.DRAWN):
                credit -= work
                yield work
        width = min(int(width * (_WIDENING if width < _WIDE else _SLOW_WIDENING)), widest)
        yield 0


def hoffmann(context: Context) -> Slices:
    """Hoffmann's heuristic, from both ends: a station takes the load with the least idle time."""
    space, goal = search_space(context.instance), context.goal
    feasibility = space.feasibility(space.limits(space.worst), tighten=False)
    for direction in (Direction.FORWARD, Direction.BACKWARD):
        chosen = _native.BeamSettings(
            direction=direction, width=1, children=1, load_work=_HOFFMANN_LOAD_WORK
        )
        target = space.limits(space.worst).target
        beam = _native.Beam(
            feasibility, target, chosen, feasibility.times, feasibility.times, space.cost_bound
        )
        if found := (yield from search(beam)):
            goal.offer(space.plan(found.stations, found.equipment))


STRATEGIES = (
    Strategy("beam", "Beam search over stations, ever wider, from both ends", _run, STAFFED),
    Strategy(
        "beam:hoffmann",
        "Hoffmann's heuristic: the load with the least idle time, station by station",
        hoffmann,
        STATIONS,
    ),
)
