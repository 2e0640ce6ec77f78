"""What tells the native searches which tasks to try first, and which partial balances are ahead."""

import math
from dataclasses import dataclass
from random import Random

from taktline import Objective
from taktline_solvers import _native
from taktline_solvers.variants.scheduled.instance import EITHER, Instance
from taktline_solvers.variants.scheduled.search_space import ScheduleLimits, SearchSpace

_HALF_STEP_WIDTH = 0.05
_MOVE_PRICE = 0.5
_MOST_LOAD_SIZE = 100
_WORK_PER_TASK = 1500
"""What it takes Python to prepare a search."""


@dataclass(frozen=True)
class Style:
    """One way to guide a search. No one way suits all lines, so the beam search draws them."""

    backward: bool = False
    urgency: float = 1.0
    """In a task's priority, for the time that must follow it on the line."""
    length: float = 0.5
    """In a task's priority, for its own time."""
    sided: float = 0.1
    """In a task's priority, for needing one side."""
    fit: float = 2.0
    """In a task's priority, for leaving time that no other task can fill."""
    price_fit: float = 3.0
    """In a task's priority, for keeping its operator from a load of the highest price."""
    noise: float = 0.3
    tail_weight: float = 0.1
    """In a task's weight, for the time that must follow it on the line."""
    side_weight: float = 0.02
    size_weight: float = 0.03
    """In a task's weight, for being long, which makes it hard to place."""
    price_weight: float = 0.3
    """In a task's weight, for its price in the bin-packing relaxation."""
    station_price: float = 0.3
    """What a station weighs where both stations and operators are scarce."""
    by_operators: bool = True
    dives: int = 4
    retreats: float = 6
    """The decisions that a dive may take back, for each task of a station."""

    @classmethod
    def drawn(cls, random: Random, backward: bool) -> "Style":
        """A style at random."""
        choice = random.choice
        return cls(
            backward,
            urgency=choice((0.5, 1, 2, 4)),
            length=choice((0.05, 0.1, 0.3, 0.8)),
            sided=choice((0, 0.1, 0.3)),
            fit=choice((1, 2, 5)),
            price_fit=choice((0, 2, 5, 15)),
            noise=choice((0.1, 0.3, 0.6)),
            tail_weight=choice((0, 0.03, 0.1, 0.3, 0.8)),
            side_weight=choice((0, 0.01, 0.05)),
            size_weight=choice((0, 0.01, 0.02, 0.06)),
            price_weight=choice((0.2, 0.4, 0.6, 0.9)),
            station_price=choice((0.03, 0.1, 0.3, 1)),
            by_operators=choice((True, True, False)),
            dives=choice((3, 6, 12)),
            retreats=choice((3, 4, 6, 12)),
        )


class Guidance:
    """A style applied to one question."""

    def __init__(
        self, space: SearchSpace, limits: ScheduleLimits, style: Style, tighten: bool = True
    ) -> None:
        self.question = space.question(limits, tighten)
        self.work = _WORK_PER_TASK * space.instance.size
        self._space, self._limits, self._style = space, limits, style
        times = space.instance.times
        after = self.question.time_before if style.backward else self.question.time_after
        longest = max(map(int.__add__, after, times)) or 1
        self._tails = [(rest + time) / longest for rest, time in zip(after, times, strict=True)]
        self._sided = [side != EITHER for side in space.instance.sides] or [False] * len(times)

    def _preferences(self) -> _native.ScheduledPreferences:
        """The order in which to try the tasks."""
        style, times = self._style, self._space.instance.times
        length = style.length / (max(times) or 1)
        priorities = [
            style.urgency * tail + length * time + style.sided * sided
            for tail, time, sided in zip(self._tails, times, self._sided, strict=True)
        ]
        if self._space.instance.rules.current:
            each = style.urgency / self._limits.cycle_time
            chains = _chains_at_home(self._space.instance, style.backward)
            priorities = [own + each * chain for own, chain in zip(priorities, chains, strict=True)]
        return _native.ScheduledPreferences(priorities, style.fit, style.price_fit)

    def exact(self, memory: int) -> _native.ScheduledExact:
        """An exact search that remembers so many bytes of states."""
        return _native.ScheduledExact(
            self.question, self._style.backward, self._preferences(), memory
        )

    def beam(self, width: int, seed: int) -> _native.ScheduledBeam:
        """A beam search."""
        instance, limits, style = self._space.instance, self._limits, self._style
        needed = max(1, instance.total_time / limits.cycle_time)
        counts_operators = limits.operators < instance.crew * limits.stations
        counts_stations = limits.stations < limits.operators or not counts_operators
        by_operators = (
            counts_operators
            and not instance.rules.positional
            and (style.by_operators or not counts_stations)
        )
        station_price = style.station_price * counts_stations
        load_size = min(instance.size, _MOST_LOAD_SIZE, instance.crew * instance.size / needed)
        has_moves = instance.objective is Objective.MOVES or limits.moves < len(
            instance.rules.current
        )
        settings = _native.ScheduledBeamSettings(
            backward=style.backward,
            width=width,
            dives=style.dives,
            retreats=round(style.retreats * load_size),
            noise=style.noise,
            seed=seed,
            by_operators=by_operators,
            station_price=station_price,
            operator_price=counts_operators * (1 - station_price / instance.crew / 2),
            move_price=_MOVE_PRICE * has_moves,
        )
        return _native.ScheduledBeam(self.question, settings, self._weights(), self._preferences())

    def _weights(self) -> list[float]:
        """In operators. Time alone would use up the tasks that are easy to place."""
        style, cycle_time, times = self._style, self._limits.cycle_time, self._space.instance.times
        longest = max(times) or 1
        weights = [
            time
            / cycle_time
            * (
                1
                + style.tail_weight * (tail - 0.5)
                + style.side_weight * sided
                + style.size_weight * time / longest
            )
            + style.size_weight * (1 + math.tanh((time / cycle_time - 0.5) / _HALF_STEP_WIDTH))
            for time, tail, sided in zip(times, self._tails, self._sided, strict=True)
        ]
        if prices := self._space.prices.get(cycle_time):
            each = style.price_weight / prices.capacity
            weights = [
                (1 - style.price_weight) * weight + each * price
                for weight, price in zip(weights, prices.weights, strict=True)
            ]
        scale = self._space.instance.total_time / cycle_time / (sum(weights) or 1)
        return [scale * weight for weight in weights]


def _chains_at_home(instance: Instance, backward: bool) -> list[int]:
    """For each task, the longest chain from it through the tasks of its station on today's line."""
    current, times = instance.rules.current, instance.times
    arcs = [
        (before, task)
        for task, predecessors in enumerate(instance.predecessors)
        for before in predecessors
        if current.get(before) == current.get(task, ())
    ]
    chains = list(times)
    for first, second in [arc[::-1] for arc in arcs] if backward else reversed(arcs):
        chains[first] = max(chains[first], times[first] + chains[second])
    return chains
