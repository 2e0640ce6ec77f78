"""An instance as the native search sees it, and what one lane's strategies share about it."""

from collections.abc import Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from taktline import Objective
from taktline_solvers import _native, merging
from taktline_solvers.instance import Instance
from taktline_solvers.plan import Plan

ANY_COST = 2**61


@dataclass(frozen=True)
class Limits:
    """A question to the search: is there a balance within all three?"""

    cycle_time: int
    stations: int
    cost: int

    @property
    def target(self) -> _native.Target:
        """The limits that a search can tighten as it goes."""
        return _native.Target(self.stations, self.cost)


class Core:
    """The native shop. On a straight line, tasks that must share a station are one task here."""

    def __init__(self, instance: Instance) -> None:
        # A copy, since the cache below must not keep its own key alive.
        self.instance = instance.with_stations(instance.stations)
        self.members: list[list[int]] = [[task] for task in range(instance.size)]
        self.line = self.instance
        """The instance that is searched; its tasks are the `members`."""
        if instance.together and not instance.u_shaped:
            self.members = merging.blocks(instance)
            self.line = merging.merged(instance, self.members)
        line = self.line
        nowhere = (instance.most_stations,)
        allowed: list[tuple[int, ...]] = [()] * line.size
        for task, stations in line.allowed.items():
            allowed[task] = stations or nowhere
        homes: list[list[int]] = [[]] * line.size
        if instance.homes:
            homes = [[instance.homes[t] for t in m if t in instance.homes] for m in self.members]
        self.shop = _native.Shop(
            line.graph,
            line.u_shaped,
            [
                _native.Tool(tool.cost, [_native.CANNOT if t is None else t for t in tool.times])
                for tool in line.tools
            ],
            [_native.Ceiling(ceiling.limit, ceiling.times) for ceiling in line.ceilings],
            merging.joined(line.size, line.together) if line.together else [],
            line.apart,
            allowed,
            homes,
        )

        self.cost_bound = self._cheapest_minutes()

    @property
    def worst(self) -> int:
        """An objective that some balance reaches, if there is any."""
        instance = self.instance
        match instance.objective:
            case Objective.STATIONS:
                return instance.most_stations
            case Objective.CYCLE_TIME:
                return instance.total_time
            case Objective.COST:
                return instance.size * max(tool.cost for tool in instance.tools)
            case _:
                return len(instance.homes)

    def limits(self, value: int) -> Limits:
        """What it takes to have an objective of at most `value`."""
        instance = self.instance
        moves = ANY_COST if instance.max_moves is None else min(instance.max_moves, ANY_COST)
        match instance.objective:
            case Objective.STATIONS:
                return Limits(instance.cycle_time, value, moves)
            case Objective.CYCLE_TIME:
                # Only a line of zero times can have a cycle time of 0, and 1 means the same to it.
                return Limits(max(value, 1), instance.most_stations, moves)
            case _:
                return Limits(instance.cycle_time, instance.most_stations, min(value, moves))

    def takt(self, limits: Limits, tighten: bool = True) -> _native.Takt:
        """The shop under these limits."""
        return _native.Takt(self.shop, limits.cycle_time, limits.stations, tighten)

    def plan(self, stations: list[int], tools: list[int]) -> Plan:
        """The plan with these stations of the searched tasks."""
        instance = self.instance
        if self.line is not instance:
            by_block, stations = stations, [0] * instance.size
            for block, tasks in enumerate(self.members):
                for task in tasks:
                    stations[task] = by_block[block]
        return self.sided(stations, tools)

    def sided(self, stations: Sequence[int], tools: Sequence[int] = ()) -> Plan:
        """The plan with these stations of all tasks. On a U-line, it fills the front first."""
        instance = self.instance
        back: set[int] = set()
        if instance.u_shaped:
            for task, predecessors in enumerate(instance.predecessors):
                if any(p in back or stations[p] > stations[task] for p in predecessors):
                    back.add(task)
        return Plan(tuple(stations), frozenset(back), tuple(tools) if instance.tools else ())

    def stations(self, plan: Plan) -> list[int]:
        """The station of each searched task: the inverse of `plan`."""
        return [plan.stations[tasks[0]] for tasks in self.members]

    def _cheapest_minutes(self) -> _native.CostBound:
        """A task costs at least its share of the station on which that share is cheapest."""
        line = self.line
        if not line.tools:
            return _native.CostBound()
        dearest = max(1, *(tool.cost for tool in line.tools))
        scale = 2**20
        prices = [
            min(
                (
                    scale * tool.cost * time // (dearest * line.cycle_time)
                    for tool in line.tools
                    if (time := tool.times[task]) is not None
                ),
                default=0,
            )
            for task in range(line.size)
        ]
        return _native.CostBound(prices, scale, dearest)


_CORES: WeakKeyDictionary[Instance, Core] = WeakKeyDictionary()


def core_of(instance: Instance) -> Core:
    """The instance's one core. Each lane has its own instances, so no two threads share it."""
    if instance not in _CORES:
        _CORES[instance] = Core(instance)
    return _CORES[instance]
