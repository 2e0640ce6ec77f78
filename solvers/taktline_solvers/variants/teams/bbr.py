"""Branch, bound and remember: the exact searches.

A probe asks whether any balance has an objective of at most some value. One sits just below the
incumbent, where a no proves the optimum. Another works up from the bound.
"""

from dataclasses import dataclass

from taktline_solvers import _native
from taktline_solvers.portfolio.strategy import SLICE_WORK, DropOutError, Slices, Strategy
from taktline_solvers.variants.teams.beam import setup_work
from taktline_solvers.variants.teams.features import WITH_RULES
from taktline_solvers.variants.teams.instance import Context
from taktline_solvers.variants.teams.pruning import holds
from taktline_solvers.variants.teams.search_space import SearchSpace, search_space

_BY_TASKS = 15.0
"""The work of the search by tasks, for each unit of those by stations."""
_UPPER_WORK = 10
"""The upper probe's work for each unit of the lower one's."""
_MEMORY_PART = 0.7
"""Of the allowance, for remembered states. The rest is for the paths that are being searched."""
_QUICK_REFUTATION = 5 * SLICE_WORK
_WORTH_KEEPING = 25 * SLICE_WORK
"""A probe that has done less starts afresh when its value drops, and so branches better."""


@dataclass
class _Search:
    native: _native.TeamTaskSearch | _native.TeamStationSearch
    part: float
    work: int = 0


class Probe:
    """Searches by tasks and by stations from both ends, for any one may be by far the quickest."""

    def __init__(self, space: SearchSpace, value: int, lane: int = 0) -> None:
        self.value = value
        self.work = 0
        self.found: _native.Staffing | None = None
        self.refuted = space.is_contradictory
        self._space = space
        self._searches: list[_Search] = []
        if self.refuted:
            return
        instance, target = space.instance, space.target(value)
        if (
            holds("task_search", instance)
            and sum(instance.counts) <= _native.MOST_TASK_SEARCH_PLACES
        ):
            # Its bounds draw on the differences between members, and are poor where many are alike.
            part = _BY_TASKS * (len(instance.counts) / sum(instance.counts)) ** 2
            by_tasks = _native.TeamTaskSearch(space.team, target)
            self._searches.append(_Search(by_tasks, 1 / part if lane % 2 else part))
        self._searches += [
            _Search(_native.TeamStationSearch(space.team, target, backward), part)
            for backward, part in space.directions(value).items()
        ]

    @property
    def bytes(self) -> int:
        """The memory that it holds."""
        return sum(search.native.bytes for search in self._searches)

    def step(self, spare_memory: int) -> int:
        """Do one slice, and return its work."""
        work = 0 if self.work else setup_work(self._space) * len(self._searches)
        if not self.refuted:
            search = min(self._searches, key=lambda each: each.work / each.part)
            budget = min(SLICE_WORK, SLICE_WORK // 10 + self.work // 4)
            work += search.native.run(budget, max(0, search.native.bytes + spare_memory))
            search.work += work
            self.found, self.refuted = search.native.found, search.native.exhausted
        self.work += work
        return work

    def lower(self, value: int) -> None:
        """Go on for a lower value. What has been searched stays searched."""
        self.value = value
        for search in self._searches:
            search.native.tighten(self._space.target(value))


def run(context: Context) -> Slices:
    """Probe until the bounds meet."""
    instance, goal = context.instance, context.goal
    space = search_space(instance)
    upper: Probe | None = None
    lower: Probe | None = None
    lowest, stride, lead = 0, 0, 0
    while True:
        highest = instance.worst if goal.value is None else goal.value - 1
        lowest = max(lowest, goal.bound)
        if goal.value is None and lowest > highest:
            return goal.offer_infeasible()
        goal.offer_bound(lowest)
        if lowest > highest:
            return None
        if lower and lower.value == highest:
            upper = lower
        if upper is None or (upper.value > highest and upper.work < _WORTH_KEEPING):
            upper = Probe(space, highest, context.lane)
        elif upper.value > highest:
            upper.lower(highest)
        if lower and not lowest <= lower.value < highest:
            lower = None
        if lower is None and lowest < highest:
            lower = Probe(space, lowest + min(stride, (highest - lowest) // 2), context.lane)

        held = upper.bytes + (lower.bytes if lower else 0)
        if held > context.memory:
            raise DropOutError(f"it outgrew its {context.memory >> 20} MiB of memory")
        probe = lower if lower and lead > 0 else upper
        work = probe.step(int(context.memory * _MEMORY_PART) - held)
        lead = (
            lead + work
            if probe is upper and lower
            else max(lead - _UPPER_WORK * work, -_UPPER_WORK * work)
        )
        if probe.found:
            goal.offer(space.plan(probe.found))
        elif probe.refuted:
            lowest = probe.value + 1
            stride = 2 * stride + 1 if probe.work < _QUICK_REFUTATION else stride
        yield work


BBR = Strategy(
    "bbr",
    "Branch and bound by tasks, and by stations with remembered states",
    run,
    WITH_RULES,
    exact=True,
)
