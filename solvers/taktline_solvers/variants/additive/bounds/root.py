"""The bin-packing relaxation at the root, solved once for all strategies of a lane."""

from collections.abc import Sequence
from weakref import WeakKeyDictionary

from taktline_solvers import _native
from taktline_solvers.portfolio.strategy import SLICE_WORK, Slices
from taktline_solvers.variants.additive.instance import Instance
from taktline_solvers.variants.additive.pruning import holds
from taktline_solvers.variants.additive.search_space import SearchLimits, SearchSpace

_WORK_PER_TASK = 150_000
"""The relaxation is slow just where it is weak: where loads can be made in very many ways."""
_EQUIPMENT_WORK_PER_TASK = 3_000_000
_LIMITED_WORK_PER_TASK = 1_000_000
_LEAST_WORTH = 0.99
_MOST_KEPT = 8
_AMPLE_FILLER = 0.3


class RootBounds:
    """A feasibility problem, and the prices of its relaxation once `solve` has run."""

    def __init__(self, space: SearchSpace, limits: SearchLimits) -> None:
        self.feasibility = space.feasibility(limits)
        self.prices: _native.Measure | None = None
        self.cost_bound = space.cost_bound
        self._steps = self._solve(space.line, holds("relaxation", space.instance))

    def solve(self) -> Slices:
        """Go on from wherever another strategy has left off."""
        # Not `yield from`: closing one strategy must not close what the others share.
        while (work := next(self._steps, None)) is not None:
            yield work

    def _solve(self, line: Instance, is_valid: bool) -> Slices:
        feasibility, has_equipment = self.feasibility, bool(line.equipment)
        yield feasibility.setup_work
        if not is_valid or feasibility.bound > feasibility.stations:
            return
        times = feasibility.times
        suits_tasks = _native.Relaxation.suits_tasks(feasibility)
        if has_equipment and suits_tasks:
            relaxation = _native.Relaxation(feasibility, by_task=True)
            yield from _iterate(relaxation, _EQUIPMENT_WORK_PER_TASK * len(times))
            if _least_cost(priced := relaxation.cost_bound()) >= self.least_cost:
                self.cost_bound = priced
        if has_equipment:
            return
        is_limited = bool(line.variances or line.machines or line.resources)
        if not has_ample_filler(times, feasibility.cycle):
            yield from self._add_prices(False, _WORK_PER_TASK)
        elif not is_limited:
            return
        if suits_tasks:
            yield from self._add_prices(
                True, _LIMITED_WORK_PER_TASK if is_limited else _WORK_PER_TASK
            )

    def _add_prices(self, by_task: bool, work_per_task: int) -> Slices:
        feasibility = self.feasibility
        if feasibility.bound > feasibility.stations:
            return
        relaxation = _native.Relaxation(feasibility, by_task)
        yield from _iterate(relaxation, work_per_task * len(feasibility.times))
        if relaxation.finished:
            prices = relaxation.measure()
            # Where the best loads were too hard to find, the prices say less than the times.
            worth = sum(prices.weights) * feasibility.cycle / prices.capacity
            if worth >= _LEAST_WORTH * sum(feasibility.times) or not by_task:
                self.prices = prices
            feasibility.add_measure(prices)

    @property
    def least_cost(self) -> int:
        """A bound on the cost of the equipment."""
        return _least_cost(self.cost_bound)


def has_ample_filler(times: Sequence[int], cycle_time: int) -> bool:
    """With so much of the time in short tasks, the relaxation tells no more than the total time."""
    return sum([time for time in times if 4 * time <= cycle_time]) > _AMPLE_FILLER * sum(times)


def _iterate(relaxation: _native.Relaxation, budget: int) -> Slices:
    while budget > 0 and not relaxation.finished:
        work = relaxation.run(SLICE_WORK)
        budget -= work
        yield work


def _least_cost(bound: _native.CostBound) -> int:
    return bound.least_cost(sum(bound.prices))


_KEPT: WeakKeyDictionary[SearchSpace, dict[tuple[int, int], RootBounds]] = WeakKeyDictionary()


def root_bounds(space: SearchSpace, limits: SearchLimits) -> RootBounds:
    """The bounds under these limits. New ones inherit what the nearest looser ones have learnt."""
    kept = _KEPT.setdefault(space, {})
    key = limits.cycle_time, limits.stations
    found = kept.pop(key, None)
    if found is None:
        found = RootBounds(space, limits)
        if looser := [other for other in kept if other[0] >= key[0] and other[1] >= key[1]]:
            found.feasibility.inherit(kept[min(looser)].feasibility)
    kept[key] = found
    if len(kept) > _MOST_KEPT:
        del kept[next(iter(kept))]
    return found
