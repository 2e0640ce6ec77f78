"""An instance as the native searches see it: tasks that must share a station are one task."""

from collections.abc import Sequence
from functools import cached_property
from weakref import WeakKeyDictionary, proxy

from taktline import Objective
from taktline_solvers import _native
from taktline_solvers.portfolio.strategy import SLICE_WORK
from taktline_solvers.variants.blocks import blocks_of
from taktline_solvers.variants.features import UnknownObjectiveError
from taktline_solvers.variants.teams.instance import Instance
from taktline_solvers.variants.teams.plan import Plan
from taktline_solvers.variants.teams.pruning import NATIVE, holds

_NO_PRUNING = dict.fromkeys(
    (
        *("maximal_loads", "jackson", "raised_times", "forced_task"),
        *("fewer_stations", "heads_and_tails", "measures"),
    ),
    False,
)
"""The switches of the searches for additive lines, which `Constraints` carries."""
_MOST_PREFERENCE = 12.0


class SearchSpace:
    """The native model of an instance, and the way between its answers and plans."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.blocks = [[task] for task in range(instance.size)]
        times: Sequence[Sequence[int]] = instance.times
        predecessors: Sequence[Sequence[int]] = instance.predecessors
        rules = instance.rules
        if rules.together:
            successors: list[list[int]] = [[] for _ in predecessors]
            for task, earlier in enumerate(predecessors):
                for before in earlier:
                    successors[before].append(task)
            self.blocks = blocks = blocks_of(successors, rules.together)
            block_of = {task: number for number, block in enumerate(blocks) for task in block}
            predecessors = [
                sorted({block_of[p] for task in block for p in predecessors[task]} - {number})
                for number, block in enumerate(blocks)
            ]
            times = [
                [min(_native.CANNOT, sum(map(row.__getitem__, block))) for block in blocks]
                for row in times
            ]
            rules = rules.merged(blocks)
        tasks, nowhere = range(len(self.blocks)), (instance.stations,)
        constraints = _native.Constraints(
            _native.Graph([0] * len(tasks), predecessors),
            False,
            [],
            [_native.Resource(each.limit, each.amounts) for each in rules.limits],
            [],
            rules.apart,
            [rules.allowed[t] or nowhere if t in rules.allowed else () for t in tasks],
            [rules.current.get(task, ()) for task in tasks],
            _native.Pruning(**_NO_PRUNING),
            _native.Machines(rules.machines, rules.max_machines or 0),
        )
        self.is_contradictory = not all(rules.allowed.values())
        """Whether some tasks must share a station and cannot."""
        pruning = _native.TeamPruning(**{name: holds(name, instance) for name in NATIVE})
        self.team = _native.Team(constraints, times, instance.counts, pruning)

    def target(self, value: int) -> _native.TeamTarget:
        """What it takes to have an objective of at most `value`."""
        instance = self.instance
        moves = len(instance.rules.current)
        if instance.rules.max_moves is not None:
            moves = min(moves, instance.rules.max_moves)
        match instance.objective:
            case Objective.STATIONS:
                return _native.TeamTarget(instance.cycle_time, value, moves)
            case Objective.CYCLE_TIME:
                return _native.TeamTarget(value, instance.stations, moves)
            case Objective.MOVES:
                return _native.TeamTarget(instance.cycle_time, instance.stations, min(value, moves))
        raise UnknownObjectiveError(instance.objective)

    def directions(self, value: int) -> dict[bool, float]:
        """Whether to search backward, each answer with the part of the work that it deserves.

        The end with fewer ways to fill its first station is often far quicker to search from.
        """
        if not self.is_reversible:
            return {False: 1.0}
        forward, backward = (
            1 + self.team.first_loads(self.target(value), back, SLICE_WORK // 2)
            for back in (False, True)
        )
        ratio = min(max(backward / forward, 1 / _MOST_PREFERENCE), _MOST_PREFERENCE)
        return {False: ratio / (1 + ratio), True: 1 / (1 + ratio)}

    @cached_property
    def is_reversible(self) -> bool:
        """Whether a search may start at the end of the line."""
        return holds("backward", self.instance) and not self.is_contradictory

    def plan(self, staffing: _native.Staffing) -> Plan:
        """A native balance as a plan."""
        stations = [0] * self.instance.size
        for block, station in zip(self.blocks, staffing.stations, strict=True):
            for task in block:
                stations[task] = station
        return self.instance.plan(stations, staffing.members)

    def staffed(self, stations: Sequence[int], count: int) -> _native.Staffing:
        """These stations of the tasks, within the first `count`, with the best members for them."""
        by_block = [min(stations[block[0]], count - 1) for block in self.blocks]
        return _native.Staffing(by_block, self.team.best_members(by_block, count))


_SPACES: WeakKeyDictionary[Instance, SearchSpace] = WeakKeyDictionary()


def search_space(instance: Instance) -> SearchSpace:
    """The instance's one search space, which lasts as long as the instance."""
    if instance not in _SPACES:
        _SPACES[instance] = SearchSpace(proxy(instance))
    return _SPACES[instance]
