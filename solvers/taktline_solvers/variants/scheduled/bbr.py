"""Branch, bound and remember: the exact search.

A probe asks whether any balance has an objective of at most some value. One probe sits just below
the incumbent, where a no proves the optimum. While the gap is wider than that, another works up
from the bound.
"""

from taktline_solvers import _native
from taktline_solvers.portfolio.strategy import SLICE_WORK, Slices, Strategy
from taktline_solvers.variants.scheduled.features import SCHEDULED
from taktline_solvers.variants.scheduled.guidance import Guidance, Style
from taktline_solvers.variants.scheduled.instance import Context
from taktline_solvers.variants.scheduled.search_space import search_space

_MEMORY_PARTS = 5
"""Two probes in two directions each, and one part for the stacks and for growth."""
_QUICK_REFUTATION = 10 * SLICE_WORK
_OWN_DIRECTION = 8
"""How much a lane prefers its own direction, when other lanes are to take the other."""


class _Probe:
    """Searches from both ends, since one is often a thousand times faster than the other."""

    def __init__(self, context: Context, value: int) -> None:
        self.value = value
        self.work = 0
        self.refuted = False
        self._context = context
        self._slices = self._search()

    def step(self) -> int:
        """Do one slice, offer what it finds, and return its work."""
        work = next(self._slices, 0)
        self.work += work
        return work

    def _search(self) -> Slices:
        context = self._context
        space = search_space(context.instance)
        limits = space.limits(self.value)
        question = space.question(limits)
        yield question.setup_work
        if not question.refuted:
            yield from space.relax(limits.cycle_time)
        turns: list[_native.ScheduledExact] = []
        for backward in (False, True) if space.has_far_end(limits) else (False,):
            style = Style.drawn(context.random, backward) if context.lane > 1 else Style(backward)
            guidance = Guidance(space, limits, style)
            exact = guidance.exact(context.memory // _MEMORY_PARTS)
            is_own = context.lanes > 1 and context.lane % 2 == backward
            turns += [exact] * (_OWN_DIRECTION if is_own else 1)
            yield guidance.work
        while True:
            for exact in turns:
                work = exact.run(min(SLICE_WORK, SLICE_WORK // 10 + self.work // 4))
                if found := exact.found:
                    context.goal.offer(context.instance.plan(found))
                self.refuted = exact.exhausted
                yield work


def run(context: Context) -> Slices:
    """Probe until the bounds meet."""
    space, goal = search_space(context.instance), context.goal
    upper: _Probe | None = None
    lower: _Probe | None = None
    refuted, stride = -1, 0
    lead = 0
    """How far the upper probes' work is ahead of the lower ones'."""
    while True:
        highest = space.worst if goal.value is None else goal.value - 1
        lowest = max(goal.bound, refuted + 1)
        if lowest > highest and goal.value is None:
            return goal.offer_infeasible()
        goal.offer_bound(lowest)
        if lowest > highest:
            return None
        if upper is None or upper.value > highest:
            upper = lower if lower and lower.value == highest else _Probe(context, highest)
        if lower is None or not lowest <= lower.value < highest:
            value = lowest + min(stride, (highest - lowest) // 2)
            lower = _Probe(context, value) if value < highest else None
        probe = lower if lower and lead > 0 else upper
        work = probe.step()
        lead = min(lead, 0) + work if probe is upper else lead - work
        if probe.refuted:
            refuted = probe.value
            stride = 2 * stride + 1 if probe.work < _QUICK_REFUTATION else stride // 2
        yield work


BBR = Strategy(
    "bbr",
    "Branch, bound and remember over the schedules of each station, from both ends",
    run,
    SCHEDULED,
    exact=True,
)
