"""Simulated annealing that gathers a balance's idle time until a station is empty.

It works in rounds of growing length, each from the best balance so far.
"""

import math
from collections.abc import Callable, Generator, Sequence
from itertools import count

from taktline_solvers import _native
from taktline_solvers.portfolio.strategy import SLICE_WORK, Slices, Strategy
from taktline_solvers.variants.additive.context import Context
from taktline_solvers.variants.additive.features import MACHINES, SHARING, TEXTBOOK, VARIATION
from taktline_solvers.variants.additive.search.stretches import stretch_of
from taktline_solvers.variants.additive.search.task_weights import annealing_weights
from taktline_solvers.variants.additive.search_space import SearchSpace, search_space

FEATURES = TEXTBOOK | SHARING | MACHINES | VARIATION

_FIRST_WORK_PER_TASK = 30_000
_PYTHON_WORK_PER_TASK = 1000
_HEAT = 0.2
"""The first temperature, as a part of the balance's mean idle time."""
_COOLEST, _HOTTEST = 1e-6, 0.012
_COOLING = 4
_LEAST_STEPS = 8
_LEAPS = (0.4, 0.2, 0.6, 0.1)
"""How far into the gap a round aims for a cycle time; each lane has its own."""
_LOOSENINGS = 6
_LOOSENING_WORK = 0.05
_LOOSENING_HEAT = 0.3
_LEAST_STRETCH = 1500
"""In tasks. Shorter stretches lose more pairings than they save work."""


class _Round:
    """One annealing of a line or a stretch, from a balance that is valid at `reached`."""

    def __init__(
        self,
        space: SearchSpace,
        stations: Sequence[int],
        reached: int,
        cycle_time: int,
        turn: int,
        seed: int,
    ) -> None:
        line = space.line
        idle = 1 - line.total_time / (len(set(stations)) * reached)
        self._hot = min(max(_HEAT * idle, _COOLEST), _HOTTEST)
        weights = annealing_weights(line.times, cycle_time, with_fee=turn % 2 == 0)
        self.annealing = _native.Annealing(space.constraints, cycle_time, stations, weights, seed)

    def cool(self, work: int, is_done: Callable[[], bool], heat: float = 1) -> Slices:
        """Lower the temperature over so much work, from that part of the first."""
        done = 0
        while done < work and not is_done():
            temperature = self._hot * heat * (heat * _COOLING) ** (-done / work)
            spent = self.annealing.run(min(SLICE_WORK, work // _LEAST_STEPS + 1), temperature)
            done += spent
            yield spent


def _save_stations(context: Context, stations: list[int], work: int, turn: int) -> Slices:
    """On a very long line, each lane takes a stretch."""
    whole, goal = search_space(context.instance), context.goal
    space, stretch, cycle_time = whole, None, context.instance.cycle_time
    if (parts := min(context.lanes, len(stations) // _LEAST_STRETCH)) > 1:
        stretch = stretch_of(stations, parts, context.lane, turn)
        if not stretch.tasks:
            return
        space = whole.part(stretch.tasks, cycle_time)
        stations = [stations[task] for task in stretch.tasks]
    current = _Round(space, stations, cycle_time, cycle_time, turn, context.random.getrandbits(64))
    annealing, fewest = current.annealing, len(set(stations))

    def offer() -> bool:
        nonlocal fewest
        if annealing.station_count < fewest and goal.best:
            fewest, found = annealing.station_count, annealing.stations
            if stretch:
                found = stretch.merged(found, whole.stations(goal.best))
            goal.offer(whole.plan(found, []))
        return False

    yield from current.cool(work, offer)
    offer()


def _shorten_cycle(
    context: Context, stations: list[int], value: int, leap: int, work: int, turn: int
) -> Generator[int, None, bool]:
    """Aim below the best cycle time, and give way until it fits. True if the aim was met."""
    space, goal = search_space(context.instance), context.goal
    cycle_time = value - leap
    current = _Round(space, stations, value, cycle_time, turn, context.random.getrandbits(64))
    annealing = current.annealing

    def fits() -> bool:
        return annealing.station_count <= context.instance.most_stations

    yield from current.cool(work, fits)
    is_reached = fits()
    while not fits():
        cycle_time += math.ceil(leap / _LOOSENINGS)
        if cycle_time >= (goal.value or value):
            return False
        annealing.loosen(cycle_time)
        yield from current.cool(int(work * _LOOSENING_WORK), fits, _LOOSENING_HEAT)
    goal.offer(space.plan(annealing.stations, []))
    return is_reached


def _run(context: Context) -> Slices:
    instance, goal = context.instance, context.goal
    space = search_space(instance)
    work = _FIRST_WORK_PER_TASK * instance.size
    longest = max(space.line.station_time([task]) for task in range(space.line.size))
    leap = space.worst
    for turn in count():
        while (plan := goal.best) is None or (value := goal.value) is None:
            yield 0
        lowest = goal.bound if instance.cycle_time else max(goal.bound, longest, 1)
        if value <= lowest:
            return
        yield _PYTHON_WORK_PER_TASK * instance.size
        stations = space.stations(plan)
        if instance.cycle_time:
            yield from _save_stations(context, stations, work, turn)
        else:
            leap = min(leap, math.ceil((value - lowest) * _LEAPS[context.lane % len(_LEAPS)]))
            if (yield from _shorten_cycle(context, stations, value, leap, work, turn)):
                continue
            leap = max(1, leap // 2, value - (goal.value or value))
        work *= 2


STRATEGIES = (
    Strategy(
        "annealing",
        "Simulated annealing that gathers idle time until a station is empty",
        _run,
        FEATURES,
    ),
)
