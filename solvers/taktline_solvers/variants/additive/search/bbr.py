"""Branch, bound and remember: the exact search.

A probe asks whether any balance has an objective of at most some value. One probe sits just below
the incumbent, where a no proves the optimum. While the gap is wider than that, another works up
from the bound: a no raises the bound, and a yes is a leap for the incumbent.

Lanes prefer different ends of the line, and all but the first put their second probe at a value of
their own within the gap. Each probe is complete on one lane, so no proof waits for another lane.
"""

import math
from collections.abc import Generator
from dataclasses import dataclass

from taktline import Objective
from taktline_solvers import _native
from taktline_solvers._native import Direction
from taktline_solvers.portfolio.strategy import SLICE_WORK, Slices, Strategy
from taktline_solvers.variants.additive.bounds.attainable import Attainable
from taktline_solvers.variants.additive.bounds.root import root_bounds
from taktline_solvers.variants.additive.context import Context
from taktline_solvers.variants.additive.features import STAFFED
from taktline_solvers.variants.additive.search.task_weights import task_weights
from taktline_solvers.variants.additive.search_space import search_space

_UPPER_WORK = 2.0
"""The upper probe's work for each unit of the lower one's."""
_NARROW = 0.003
_NARROW_UPPER_WORK = 12.0
"""Within a narrow gap, a higher bound tells little, and takes almost as long as the proof."""
_LATER_LANE_UPPER_WORK = 0.3
_GOLDEN_SECTION = 0.618
"""Its multiples spread any number of lanes evenly over the gap."""
_WORTH_KEEPING = 50 * SLICE_WORK
"""A probe that has done less starts afresh when its value drops, with tighter windows."""
_QUICK_REFUTATION = 5 * SLICE_WORK
_MEMORY_PART = 0.8
"""Of the allowance; the rest covers growth within a slice, and the allocator's waste."""
_DIRECTIONS = (Direction.FORWARD, Direction.BACKWARD)
_OWN_DIRECTION = 10
"""How much a lane prefers its own direction, when other lanes are to take the others."""
_FEW_NODES = 100
_COUNTS = (Objective.STATIONS, Objective.OPERATORS)


@dataclass
class _Search:
    exact: _native.Exact
    preference: float
    work: int = 0

    @property
    def priority(self) -> float:
        """The least goes next. A search with few open nodes is likely the nearest to its end."""
        open_nodes = self.exact.open_count + _FEW_NODES
        backlog = open_nodes / (self.exact.closed_count + _FEW_NODES)
        return self.work * open_nodes * math.sqrt(backlog) / self.preference


class _Probe:
    """Searches in several directions, since one is often a thousand times faster than another."""

    def __init__(self, context: Context, value: int) -> None:
        self.value = value
        self.work = 0
        self.refuted = False
        self.searches: list[_Search] = []
        self._context = context
        self._space = search_space(context.instance)
        self._setup = self._set_up()

    def _set_up(self) -> Generator[int, None, None]:
        space, goal = self._space, self._context.goal
        limits = space.limits(self.value)
        root = root_bounds(space, limits)
        for work in root.solve():
            if space.instance.objective in _COUNTS:
                goal.offer_bound(min(root.feasibility.bound, self.value + 1))
            yield work
        feasibility = root.feasibility
        if space.instance.objective in _COUNTS:
            goal.offer_bound(min(feasibility.bound, self.value + 1))
        if space.instance.objective is Objective.COST:
            goal.offer_bound(root.least_cost)
        weights = task_weights(space, feasibility, root.prices, root.cost_bound)
        if self._context.lane > 1:
            weights = weights.shaken(self._context.random)
        self.searches = [
            _Search(
                _native.Exact(
                    feasibility,
                    limits.target,
                    direction,
                    weights.weights,
                    weights.cost_weight,
                    root.cost_bound,
                    learning=root.prices is not None,
                ),
                preference,
            )
            for direction, preference in self._directions().items()
        ]

    def _directions(self) -> dict[Direction, float]:
        context = self._context
        # Numbered from the back, a generous number of stations would all be used.
        if context.instance.is_filled_forward or (
            context.instance.positional and not context.goal.best
        ):
            return {Direction.FORWARD: 1}
        preferences = dict.fromkeys(_DIRECTIONS, 1.0)
        if context.lanes > 1:
            preferences[_DIRECTIONS[context.lane % len(_DIRECTIONS)]] = _OWN_DIRECTION
        return preferences

    @property
    def bytes(self) -> int:
        return sum(search.exact.bytes for search in self.searches)

    def step(self, spare_memory: int) -> int:
        """Do one slice, offer what it finds, and return its work."""
        work = next(self._setup, None)
        if work is None:
            search = min(self.searches, key=lambda each: each.priority)
            budget = min(SLICE_WORK, SLICE_WORK // 10 + self.work // 4)
            work = search.exact.run(budget, max(0, search.exact.bytes + spare_memory))
            search.work += work
            for other in self.searches:
                if other is not search:
                    other.exact.learn_from(search.exact)
            if found := search.exact.found:
                self._context.goal.offer(self._space.plan(found.stations, found.equipment))
            else:
                self.refuted = search.exact.exhausted
        self.work += work
        return work

    def lowered(self, value: int) -> "_Probe":
        """A probe for a lower value: this one, if what it has searched stays searched."""
        old, new = self._space.limits(self.value), self._space.limits(value)
        renumbered = self._space.instance.positional and new.stations != old.stations
        if new.cycle_time != old.cycle_time or renumbered or not self.searches:
            return _Probe(self._context, value)
        if new.stations != old.stations and self.work < _WORTH_KEEPING:
            return _Probe(self._context, value)
        self.value = value
        for search in self.searches:
            search.exact.tighten(new.target)
        return self


def run(context: Context) -> Slices:
    """Probe until the bounds meet."""
    space, goal = search_space(context.instance), context.goal
    attainable = Attainable(space.line, space.worst if goal.value is None else goal.value)
    upper: _Probe | None = None
    lower: _Probe | None = None
    refuted, stride = -1, 0
    lead = 0.0
    """How far the upper probes are ahead of their part of the work."""
    while True:
        highest = space.worst if goal.value is None else attainable.at_most(goal.value - 1)
        if goal.value is None and max(goal.bound, refuted + 1) > highest:
            return goal.offer_infeasible()
        lowest = attainable.at_least(max(goal.bound, refuted + 1))
        goal.offer_bound(lowest)
        if lowest > highest:
            return None
        if lower and lower.value == highest:
            upper = lower
        if upper is None:
            upper = _Probe(context, highest)
        elif upper.value > highest:
            upper = upper.lowered(highest)
        if lower and not lowest <= lower.value < highest:
            lower = None
        if lower is None and lowest < highest:
            offset = min(stride, (highest - lowest) // 2)
            if context.lane:
                offset = int((highest - lowest) * (context.lane * _GOLDEN_SECTION % 1))
            lower = _Probe(context, attainable.at_most(lowest + offset))

        probe = lower if lower and lead > 0 else upper
        spare = int(context.memory * _MEMORY_PART) - upper.bytes - (lower.bytes if lower else 0)
        work = probe.step(spare)
        ratio = _UPPER_WORK if highest - lowest > _NARROW * highest else _NARROW_UPPER_WORK
        ratio = _LATER_LANE_UPPER_WORK if context.lane else ratio
        if lower:
            lead += work if probe is upper else -ratio * work
        if probe.refuted:
            refuted = probe.value
            stride = 2 * stride + 1 if probe.work < _QUICK_REFUTATION else stride
        yield work


STRATEGIES = (
    Strategy(
        "bbr",
        "Branch, bound and remember from both ends, with bin-packing bounds",
        run,
        STAFFED,
        exact=True,
    ),
)
