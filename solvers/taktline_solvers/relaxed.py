"""The bin-packing relaxation at the root, solved once for all strategies of a lane."""

from weakref import WeakKeyDictionary

from taktline_solvers import _native
from taktline_solvers.core import Core, Limits
from taktline_solvers.strategy import SLICE_WORK, Slices

_WORK_A_TASK = 150_000
"""The relaxation is slow just where it is weak: where loads can be made in very many ways."""
_TOOL_WORK_A_TASK = 3_000_000
_MOST_KEPT = 8
_AMPLE_FILLER = 0.3
"""With this part of the time in short tasks, the relaxation tells no more than the total time."""


class Relaxed:
    """A shop under some limits, and the prices of its relaxation once `solve` has run."""

    def __init__(self, core: Core, limits: Limits) -> None:
        self.takt = core.takt(limits)
        self.prices: _native.Measure | None = None
        self.cost_bound = core.cost_bound
        self._steps = self._solve(bool(core.line.tools))

    def solve(self) -> Slices:
        """Go on from wherever another strategy has left off."""
        # Not `yield from`: closing one strategy must not close what the others share.
        while (work := next(self._steps, None)) is not None:
            yield work

    def _solve(self, has_tools: bool) -> Slices:
        takt = self.takt
        yield takt.setup_work
        times = takt.times
        suits_tasks = _native.Relaxation.suits_tasks(takt)
        if has_tools and suits_tasks:
            relaxation = _native.Relaxation(takt, by_task=True)
            yield from _iterate(relaxation, _TOOL_WORK_A_TASK * len(times))
            if _least_cost(priced := relaxation.cost_bound()) >= self.least_cost:
                self.cost_bound = priced
        filler = sum([time for time in times if 4 * time <= takt.cycle])
        if has_tools or filler > _AMPLE_FILLER * sum(times):
            return
        for by_task in (False, True) if suits_tasks else (False,):
            if takt.bound > takt.stations:
                return
            relaxation = _native.Relaxation(takt, by_task)
            yield from _iterate(relaxation, _WORK_A_TASK * len(times))
            if relaxation.finished:
                self.prices = relaxation.measure()
                takt.add_measure(self.prices)

    @property
    def least_cost(self) -> int:
        """A bound on the cost of the tools."""
        return _least_cost(self.cost_bound)


def _iterate(relaxation: _native.Relaxation, budget: int) -> Slices:
    while budget > 0 and not relaxation.finished:
        work = relaxation.run(SLICE_WORK)
        budget -= work
        yield work


def _least_cost(bound: _native.CostBound) -> int:
    return bound.least_cost(sum(bound.prices))


_KEPT: WeakKeyDictionary[Core, dict[tuple[int, int], Relaxed]] = WeakKeyDictionary()


def relaxed(core: Core, limits: Limits) -> Relaxed:
    """The shop under these limits. A new one inherits what the nearest looser one has learnt."""
    kept = _KEPT.setdefault(core, {})
    key = limits.cycle_time, limits.stations
    found = kept.pop(key, None)
    if found is None:
        found = Relaxed(core, limits)
        if looser := [other for other in kept if other[0] >= key[0] and other[1] >= key[1]]:
            found.takt.inherit(kept[min(looser)].takt)
    kept[key] = found
    if len(kept) > _MOST_KEPT:
        del kept[next(iter(kept))]
    return found
