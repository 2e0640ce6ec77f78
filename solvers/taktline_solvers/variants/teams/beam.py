"""Beam searches of growing width, each for a little less than the incumbent."""

from collections.abc import Generator
from dataclasses import dataclass

from taktline import Objective
from taktline_solvers import _native
from taktline_solvers.portfolio.strategy import SLICE_WORK, Slices, Strategy
from taktline_solvers.variants.teams.features import WITH_RULES
from taktline_solvers.variants.teams.instance import Context
from taktline_solvers.variants.teams.search_space import SearchSpace, search_space

_GROWTH = 2.5
_WIDEST = 30_000
"""Sorting a wider layer would take longer than a slice may."""
_LEAST_LOADS = 12
_WORK_PER_LOAD = 1_000
_MOVES_WEIGHT = 0.1
"""What using every move that is allowed adds to a partial balance's rank."""
_FINEST_STEP = 500
"""A beam aims at least one part in so many below the incumbent."""
_SETUP_WORK_PER_TIME = 20
_SHORTLIST = 8
"""The partial balances that a beam holds while it fills a station, for each that it keeps."""


def beam_for(
    space: SearchSpace, value: int, backward: bool, width: int, members: int = 0
) -> _native.TeamBeam:
    """A beam for an objective of at most `value`. At a station it tries `members`, or all."""
    instance, target = space.instance, space.target(value)
    loads = _LEAST_LOADS + width // 2
    return _native.TeamBeam(
        space.team,
        target,
        backward=backward,
        width=width,
        members=members or len(instance.counts),
        loads=loads,
        load_work=min(SLICE_WORK, _WORK_PER_LOAD * (loads + instance.size // instance.stations)),
        move_weight=_MOVES_WEIGHT / max(1, target.moves),
    )


def setup_work(space: SearchSpace) -> int:
    """The work of preparing a native search, which it does not count itself."""
    return _SETUP_WORK_PER_TIME * space.instance.size * len(space.instance.counts)


@dataclass
class _Direction:
    backward: bool
    part: float
    width: int
    work: int = 0


def _widest(context: Context) -> int:
    instance = context.instance
    node = 32 + (instance.size + sum(instance.counts)) // 8 + 16
    each = node * (instance.stations + 4 * _SHORTLIST) + 4 * len(instance.counts) * _SHORTLIST
    return max(1, min(_WIDEST, context.memory // each))


def _descend(context: Context, direction: _Direction) -> Generator[int, None, bool]:
    """Lower the target until the beam fails. True if that leaves nothing to find."""
    instance, goal = context.instance, context.goal
    space = search_space(instance)
    steps = 1
    while goal.value is None or goal.value > goal.bound:
        value = instance.worst
        if goal.value is not None:
            value = max(goal.bound, goal.value - steps * max(1, goal.value // _FINEST_STEP))
        beam = beam_for(space, value, direction.backward, direction.width)
        work = setup_work(space)
        while not beam.finished and (goal.value is None or value < goal.value):
            work += beam.run(SLICE_WORK)
            direction.work += work
            yield work
            work = 0
        if found := beam.found:
            goal.offer(space.plan(found))
            is_cheap = direction.work < 10 * SLICE_WORK
            steps *= 2 if is_cheap and instance.objective is not Objective.STATIONS else 1
        elif beam.exhausted and value == instance.worst:
            goal.offer_infeasible()
            break
        elif beam.finished:
            if beam.exhausted:
                goal.offer_bound(value + 1)
            if steps == 1:
                return False
            steps = max(1, steps // 4)
    return True


def run(context: Context) -> Slices:
    """Widen the beam of each direction in turn, as far as memory allows."""
    goal, widest = context.goal, _widest(context)
    parts = search_space(context.instance).directions(goal.value or context.instance.worst)
    yield SLICE_WORK
    # Other lanes take the widths in between, and odd ones lean towards the other direction.
    width = 1 + context.lane
    if context.lane % 2 and len(parts) > 1:
        parts = {backward: part**0.3 for backward, part in parts.items()}
    directions = [_Direction(backward, part, width) for backward, part in parts.items()]
    while directions:
        direction = min(directions, key=lambda each: each.work / each.part)
        if (yield from _descend(context, direction)):
            return
        if direction.width >= widest:
            directions.remove(direction)
        direction.width = min(widest, int(direction.width * _GROWTH))


BEAM = Strategy("beam", "Beam search over members and their loads", run, WITH_RULES)
