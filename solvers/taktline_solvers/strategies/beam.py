"""Beam search over stations, with a beam that widens round by round."""

from collections.abc import Generator
from enum import IntEnum

from taktline import Objective
from taktline_solvers import _native
from taktline_solvers._native import Direction
from taktline_solvers.core import Core, Limits, core_of
from taktline_solvers.guides import Guide, guide, pairs_up
from taktline_solvers.relaxed import relaxed
from taktline_solvers.strategy import SLICE_WORK, Context, Slices, Strategy

_WIDENING = 3
_WIDE = 200
"""From here on a beam widens slowly and with shaken weights: luck does as much as width."""
_SLOW_WIDENING = 1.5
_GAMBLE_WIDTHS = (30, 100, 300)
_PRIORITY_NOISE = 0.4
_CHILDREN = 12
_LOAD_WORK = 20_000
_PAIR_FAN = 3
"""Where tasks pair up, the longest few partners of each task are all that matter."""
_READY_BONUS = 0.004
"""In stations, for each task that a partial balance leaves ready."""
_MOST_SCREENED_TASKS = 400
_BYTES_A_STEP = 24
_HOFFMANN_LOAD_WORK = 5 * SLICE_WORK


class _Luck(IntEnum):
    """How much of an attempt is left to chance."""

    NONE = 0
    SHAKEN = 1
    GAMBLE = 2


def settings(
    core: Core, takt: _native.Takt, weights: Guide, direction: Direction, width: int
) -> _native.BeamSettings:
    """How a beam of this width is best spent on this line."""
    paired = not core.line.tools and pairs_up(takt.times, takt.cycle)
    effort = 1 + width.bit_length() // 4
    return _native.BeamSettings(
        direction=direction,
        width=width,
        children=_CHILDREN * effort,
        load_work=_LOAD_WORK * (5 if paired else effort),
        fan=_PAIR_FAN + effort - 1 if paired else _native.EVERY_BRANCH,
        ready_bonus=_READY_BONUS if paired else 0,
        cost_weight=weights.cost_weight,
        screened=core.instance.positional or core.line.size <= _MOST_SCREENED_TASKS,
    )


def search(
    beam: _native.Beam,
) -> Generator[int, None, _native.Assignment | None]:
    """Run a beam to its end, in slices."""
    while not beam.finished:
        yield beam.run(SLICE_WORK)
    return beam.best


def _directions(context: Context) -> list[Direction]:
    instance = context.instance
    if instance.u_shaped or (instance.positional and not context.goal.best):
        return [Direction.FORWARD]
    directions = [Direction.FORWARD, Direction.BACKWARD]
    return directions[::-1] if context.lane % 2 else directions


def _attempt(
    context: Context, limits: Limits, direction: Direction, width: int, luck: _Luck
) -> Generator[int, None, bool]:
    """One beam for a balance within the limits. True if it found one."""
    core = core_of(context.instance)
    if width == 1 and not core.line.tools:
        takt, prices, cost_bound = core.takt(limits, tighten=False), None, core.cost_bound
    else:
        root = relaxed(core, limits)
        yield from root.solve()
        takt, prices, cost_bound = root.takt, root.prices, root.cost_bound
    weights = guide(core, takt, prices, cost_bound)
    priorities: list[float] = [*takt.times]
    if luck:
        weights = weights.shaken(context.random)
    if luck is _Luck.GAMBLE:
        weights = weights.thrifty(context.random, takt)
        noise = context.random.choice((0, _PRIORITY_NOISE))
        priorities = [time * context.random.uniform(1 - noise, 1 + noise) for time in priorities]
    chosen = settings(core, takt, weights, direction, width)
    yield 500 * core.line.size
    found = yield from search(
        _native.Beam(takt, limits.target, chosen, weights.weights, priorities, cost_bound)
    )
    if found:
        context.goal.offer(core.plan(found.stations, found.tools))
    return found is not None


def _round(context: Context, direction: Direction, width: int, luck: _Luck) -> Slices:
    """Aim just below the incumbent; for a cycle time, leap further after each success."""
    core, goal = core_of(context.instance), context.goal
    leap = 1
    while goal.value is None or goal.value > goal.bound:
        value = core.worst if goal.value is None else max(goal.bound, goal.value - leap)
        found = yield from _attempt(context, core.limits(value), direction, width, luck)
        if core.instance.objective is not Objective.CYCLE_TIME or not (found or leap > 1):
            return
        if goal.value is not None:
            leap = max(1, (goal.value - goal.bound) // 2) if found else leap // 4 or 1


def _run(context: Context) -> Slices:
    line = core_of(context.instance).line
    widest = max(1, context.memory // 2 // (line.size * _BYTES_A_STEP + 1000))
    width = 1
    while True:
        is_wide = width >= min(_WIDE, widest)
        luck = _Luck.SHAKEN if is_wide or context.lane else _Luck.NONE
        credit = 0
        for direction in _directions(context):
            for work in _round(context, direction, width, luck):
                credit += work
                yield work
        # As much again goes into narrow beams, each with weights of its own.
        while is_wide and credit > 0:
            direction = context.random.choice(_directions(context))
            narrow = min(context.random.choice(_GAMBLE_WIDTHS), widest)
            credit -= SLICE_WORK
            for work in _round(context, direction, narrow, _Luck.GAMBLE):
                credit -= work
                yield work
        width = min(int(width * (_WIDENING if width < _WIDE else _SLOW_WIDENING)), widest)
        yield 0


def hoffmann(context: Context) -> Slices:
    """Hoffmann's heuristic, from both ends: a station takes the load with the least idle time."""
    core, goal = core_of(context.instance), context.goal
    takt = core.takt(core.limits(core.worst), tighten=False)
    for direction in (Direction.FORWARD, Direction.BACKWARD):
        chosen = _native.BeamSettings(
            direction=direction, width=1, children=1, load_work=_HOFFMANN_LOAD_WORK
        )
        target = core.limits(core.worst).target
        beam = _native.Beam(takt, target, chosen, takt.times, takt.times, core.cost_bound)
        if found := (yield from search(beam)):
            goal.offer(core.plan(found.stations, found.tools))


STRATEGIES = (
    Strategy(
        "beam", "Beam search over stations, ever wider, from both ends", _run, lambda instance: True
    ),
    Strategy(
        "beam:hoffmann",
        "Hoffmann's heuristic: the load with the least idle time, station by station",
        hoffmann,
        lambda instance: instance.simple and instance.objective is Objective.STATIONS,
    ),
)
