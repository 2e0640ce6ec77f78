"""The weights that tell a search which partial balances are ahead.

Idle time alone ranks them poorly: a search would use up the tasks that are easy to pack, and be
left with the rest. So a task that is hard to pack weighs more than its time.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from random import Random

from taktline_solvers import _native
from taktline_solvers.variants.additive.features import Tie
from taktline_solvers.variants.additive.search.fees import freedom_fees, idle_per_fee
from taktline_solvers.variants.additive.search_space import SearchSpace

_NEAR_HALF = (0.35, 0.65)
_MOSTLY = 0.4
_PAIRED_TASKS = 2.5
"""The most for each station, on average."""
_HALF_STEP = 0.08
_HALF_STEP_WIDTH = 0.05
_PRICE_PART = 0.3
"""The relaxation's prices come in coarse steps, and are poor weights alone."""
_EQUIPMENT_PRICE_PART = 0.7
_LIMITED_PRICE_PART = 0.6
_DUPLICATION_WEIGHT = 0.05
_URGENCY = (-1.0, 1.5)
"""What one station of lead is worth, as powers of ten of the grain."""
_BLUR = (0.5, 8.0)
_MOST_FEE = 0.005
_FLAT_FEE = 0.3
_FREEDOM_FEE = 4
_ANNEALING_FEE = 0.025
_ANNEALING_STEP = (0.1, 0.08)
"""Its height and its width."""
_MOVE_WEIGHT = 0.5
_THRIFT_FEES = (0, 0.003, 0.01, 0.03, 0.05)
_THRIFT_STEEPNESS = (0, 10, 15, 30, 100)


class Fees(Enum):
    """What is taken off each task's time, where tasks do not pair up."""

    NONE = auto()
    FLAT = auto()
    BY_FREEDOM = auto()


@dataclass(frozen=True)
class TaskWeights:
    """A weight for each task, in stations."""

    weights: list[float]
    grain: float
    """The size of a difference in weight that is a matter of taste."""
    cost_weight: float = 0.0
    """What a unit of cost, or a move, weighs against them."""

    def shaken(self, random: Random) -> "TaskWeights":
        """A copy with each weight off by up to the grain, for a search that goes another way."""
        draw, grain = random.random, self.grain
        return replace(self, weights=[weight + grain * (2 * draw() - 1) for weight in self.weights])

    def thrifty(self, random: Random, feasibility: _native.Feasibility) -> "TaskWeights":
        """A copy that saves the short tasks for later, by a drawn amount.

        Where every station must be all but full, no one amount suits all lines.
        """
        fee, steepness = (
            random.choice(_THRIFT_FEES),
            random.choice(_THRIFT_STEEPNESS) / feasibility.cycle,
        )
        pairs = zip(self.weights, feasibility.times, strict=True)
        return replace(self, weights=[w - fee * math.exp(-steepness * time) for w, time in pairs])


def task_weights(
    space: SearchSpace,
    feasibility: _native.Feasibility,
    prices: _native.Measure | None = None,
    cost_bound: _native.CostBound | None = None,
    fees: Fees = Fees.FLAT,
) -> TaskWeights:
    """The weights for one cycle time, with the help of whatever prices are known."""
    if space.line.equipment:
        return _equipment_weights(space.cost_bound, cost_bound or space.cost_bound)
    cycle_time, times = feasibility.cycle, feasibility.times
    cost_weight = _MOVE_WEIGHT if space.instance.current else 0.0
    if space.instance.objective is Tie.DUPLICATION:
        cost_weight = _DUPLICATION_WEIGHT
    parts = [time / cycle_time for time in times]
    line = space.line
    if prices and (line.parallel or line.variances or line.machines):
        pairs = zip(parts, prices.weights, strict=True)
        each = _LIMITED_PRICE_PART / prices.capacity
        parts = [(1 - _LIMITED_PRICE_PART) * part + each * price for part, price in pairs]
    if line.parallel or not pairs_up(times, cycle_time):
        # A fee for each task saves the short ones for the gaps. It must not outweigh the idle
        # time that a station can afford.
        idle = idle_per_fee(cycle_time, feasibility.stations, sum(parts) * cycle_time)
        fee = 0 if fees is Fees.NONE else min(idle / cycle_time, _MOST_FEE)
        if fees is Fees.BY_FREEDOM:
            freedoms = zip(parts, freedom_fees(line.graph), strict=True)
            weights = [part - fee * (_FLAT_FEE + _FREEDOM_FEE * free) for part, free in freedoms]
            return TaskWeights(weights, fee * _FLAT_FEE, cost_weight)
        return TaskWeights([part - fee for part in parts], fee / 2, cost_weight)
    weights = [s + _HALF_STEP * math.tanh((s - 0.5) / _HALF_STEP_WIDTH) for s in parts]
    if prices:
        each = _PRICE_PART / prices.capacity
        weights = [
            (1 - _PRICE_PART) * weight + each * price
            for weight, price in zip(weights, prices.weights, strict=True)
        ]
    return TaskWeights(weights, _MOST_FEE, cost_weight)


def guided(
    weights: TaskWeights,
    feasibility: _native.Feasibility,
    stations: Sequence[int],
    direction: _native.Direction,
    random: Random,
) -> tuple[TaskWeights, list[float]]:
    """Weights and priorities that favour the tasks which come early in a valid balance.

    That balance has met every pin, so a search that keeps near its order meets them in time too.
    """
    sign = 1 if direction is _native.Direction.FORWARD else -1
    urgency = weights.grain * 10 ** random.uniform(*_URGENCY)
    blur, cycle_time = random.uniform(*_BLUR), feasibility.cycle
    origin = max(stations) if sign > 0 else 0
    leads = [sign * (origin - station) for station in stations]
    triples = list(zip(weights.weights, feasibility.times, leads, strict=True))
    urgency = min(urgency, 1 / feasibility.stations)
    return (
        replace(
            weights, weights=[w + urgency * lead * time / cycle_time for w, time, lead in triples]
        ),
        [lead + blur * time / cycle_time for _, time, lead in triples],
    )


def annealing_weights(times: Sequence[int], cycle_time: int, with_fee: bool) -> list[float]:
    """Weights whose squared sums by station are to grow. Tasks that pair up always pay the fee."""
    parts = [time / cycle_time for time in times]
    if not pairs_up(times, cycle_time):
        return [part - with_fee * _ANNEALING_FEE for part in parts]
    step, width = _ANNEALING_STEP
    return [part + step * math.tanh((part - 0.5) / width) - _ANNEALING_FEE for part in parts]


def is_coarse(times: Sequence[int], cycle_time: int) -> bool:
    """Whether many tasks take about half the cycle time."""
    low, high = (part * cycle_time for part in _NEAR_HALF)
    return sum([low < time < high for time in times]) > _MOSTLY * len(times)


def pairs_up(times: Sequence[int], cycle_time: int) -> bool:
    """Whether the times are so coarse that most stations get one or two tasks."""
    return len(times) * cycle_time < _PAIRED_TASKS * sum(times) and is_coarse(times, cycle_time)


def _equipment_weights(plain: _native.CostBound, priced: _native.CostBound) -> TaskWeights:
    dearest = max(plain.cost, 1)
    one, other = (bound.cost / bound.weight / dearest for bound in (plain, priced))
    weights = [
        (1 - _EQUIPMENT_PRICE_PART) * one * cheap + _EQUIPMENT_PRICE_PART * other * price
        for cheap, price in zip(plain.prices, priced.prices, strict=True)
    ]
    return TaskWeights(weights, _MOST_FEE, 1 / dearest)
