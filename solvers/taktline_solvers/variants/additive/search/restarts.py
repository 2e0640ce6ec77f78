"""Many beam searches with random fees, for lines whose stations must be almost exactly full.

No one set of fees suits all such lines, and a beam that has the right ones needs little width.
"""

import math
from collections.abc import Generator
from operator import itemgetter
from typing import NamedTuple

from taktline_solvers import _native
from taktline_solvers._native import Direction
from taktline_solvers.portfolio.strategy import Slices, Strategy
from taktline_solvers.variants.additive.context import Context
from taktline_solvers.variants.additive.features import TEXTBOOK, U_LINE
from taktline_solvers.variants.additive.search.beam import MOST_BOUNDED_TASKS, directions, search
from taktline_solvers.variants.additive.search.fees import fitted_fees, freedom_fees, idle_per_fee
from taktline_solvers.variants.additive.search_space import search_space

MANY_TASKS_PER_STATION = 4
"""With more, a state has more loads than a beam can look at."""


class _Shape(NamedTuple):
    width: int
    children: int
    load_work: int
    taper: int = 0


_FEW_LOADS = (_Shape(30, 8, 15_000, 20), _Shape(400, 8, 15_000, 25), _Shape(150, 8, 15_000, 25))
_MANY_LOADS = (_Shape(15, 20, 200_000, 8), _Shape(100, 2, 150_000, 8), _Shape(50, 3, 300_000, 8))
"""The first shape of each tries the fees out, and the others make use of the best. Among many
loads, a state's best children differ only in short tasks, and would crowd out all others."""
_TRIALS = 4
_FLAT_FEES = (0.5, 1, 2)
_SCALES = (0.35, 0.6, 1)
_FREEDOM_FEE = 8
_LESSER_FREEDOM_FEES = (0, 0, 4)
_SHORTNESS_FEE = 3
_SHORTNESS_STEEPNESS = 8
_FITTED_CHANCE = 0.5
_NOISE = 0.05
_NEAR = 4
_BOUND_CHANCE = 0.6
"""Near the bound, so many rounds aim at it and not just below the best balance."""
_PYTHON_WORK_PER_TASK = 2000


class _Beams:
    """Beams for a balance that reaches one value."""

    def __init__(self, context: Context, value: int) -> None:
        self._value = value
        self._context = context
        self._space = space = search_space(context.instance)
        self._limits = space.limits(value)
        self._feasibility = space.feasibility(self._limits)
        self._has_many_loads = space.line.size > MANY_TASKS_PER_STATION * self._limits.stations
        self._fitted: list[float] | None = None
        self._rounds = 0

    def round(self) -> Slices:
        """Some narrow beams, and then a wide one that is set up like the one that got furthest."""
        ends = directions(self._context)
        narrow, *wide = _MANY_LOADS if self._has_many_loads else _FEW_LOADS
        self._rounds += 1
        if self._rounds == 1:
            yield self._feasibility.setup_work
        elif self._rounds == 2:
            self._fitted = yield from fitted_fees(self._feasibility)
        tried = []
        for trial in range(_TRIALS):
            fees, direction = self._drawn_fees(), ends[trial % len(ends)]
            tried.append(((yield from self._search(fees, direction, narrow)), fees, direction))
        _, fees, direction = max(tried, key=itemgetter(0))
        shape = wide[(self._rounds + self._context.lane) % len(wide)]
        yield from self._search(fees, direction, shape)

    def _drawn_fees(self) -> list[float]:
        """By how easy a task is to place or how short it is, and by how free it is."""
        random, feasibility = self._context.random, self._feasibility
        flat, scale = random.choice(_FLAT_FEES), random.choice(_SCALES)
        if self._fitted and random.random() < _FITTED_CHANCE:
            fees = self._fitted
        else:
            steepness = _SHORTNESS_STEEPNESS / feasibility.cycle
            height = 0 if self._has_many_loads else _SHORTNESS_FEE
            fees = [flat + height * math.exp(-steepness * time) for time in feasibility.times]
        most = _FREEDOM_FEE if self._has_many_loads else random.choice(_LESSER_FREEDOM_FEES)
        freedoms = zip(fees, freedom_fees(self._space.line.graph), strict=True)
        return [scale * (fee + most * free) for fee, free in freedoms]

    def _search(
        self, fees: list[float], direction: Direction, shape: _Shape
    ) -> Generator[int, None, int]:
        """How many stations the beam filled."""
        space, feasibility, goal = self._space, self._feasibility, self._context.goal
        if self._value < goal.bound or (goal.value is not None and goal.value <= self._value):
            return 0
        times, gauss = feasibility.times, self._context.random.gauss
        rate = idle_per_fee(feasibility.cycle, feasibility.stations, sum(times))
        weights = [t - rate * fee * gauss(1, _NOISE) for t, fee in zip(times, fees, strict=True)]
        settings = _native.BeamSettings(
            direction=direction, bounded=len(times) <= MOST_BOUNDED_TASKS, **shape._asdict()
        )
        beam = _native.Beam(
            feasibility, self._limits.target, settings, weights, times, space.cost_bound
        )
        yield _PYTHON_WORK_PER_TASK * len(times)
        if found := (yield from search(beam)):
            goal.offer(space.plan(found.stations, found.equipment))
        return beam.depth


def _run(context: Context) -> Slices:
    space, goal = search_space(context.instance), context.goal
    kept: dict[int, _Beams] = {}
    has_gained = False
    while (highest := space.worst if goal.value is None else goal.value - 1) >= goal.bound:
        if highest - goal.bound <= _NEAR:
            value = goal.bound if context.random.random() < _BOUND_CHANCE else highest
        else:
            value = (goal.bound + highest) // 2 if has_gained else highest
        kept = {key: beams for key, beams in kept.items() if key in (goal.bound, highest)}
        if value not in kept:
            kept[value] = _Beams(context, value)
        yield from kept[value].round()
        has_gained = goal.value is not None and goal.value <= value


STRATEGIES = (
    Strategy(
        "beam:restarts",
        "Beam searches with random weights, for stations that must be almost exactly full",
        _run,
        TEXTBOOK | U_LINE,
    ),
)
