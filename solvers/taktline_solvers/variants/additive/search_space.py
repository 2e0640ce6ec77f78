"""An instance as the native search sees it, and what one lane's strategies share about it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

from taktline import Objective
from taktline_solvers import _native
from taktline_solvers.variants.additive.features import Tie
from taktline_solvers.variants.additive.instance import Instance
from taktline_solvers.variants.additive.parts import merged
from taktline_solvers.variants.additive.plan import Plan
from taktline_solvers.variants.additive.pruning import NATIVE, holds
from taktline_solvers.variants.blocks import blocks_of, joined
from taktline_solvers.variants.features import UnknownObjectiveError

ANY_COST = 2**61


@dataclass(frozen=True)
class SearchLimits:
    """A question to the search: is there a balance within all these?"""

    cycle_time: int
    stations: int
    """Each parallel operator counts as one."""
    cost: int
    duplication: int | None = None
    counts_spare: bool = False

    @property
    def target(self) -> _native.Target:
        """The limits that a search can tighten as it goes."""
        if self.duplication is None:
            return _native.Target(self.stations, self.cost)
        return _native.Target(self.stations, self.cost, self.duplication, self.counts_spare)


class SearchSpace:
    """The native constraints. On a straight line, tasks that share a station are one task here."""

    def __init__(self, instance: Instance) -> None:
        # A copy, since the cache below must not keep its own key alive.
        self.instance = instance.changed()
        self.members: list[list[int]] = [[task] for task in range(instance.size)]
        self.line = self.instance
        """The instance that is searched; its tasks are the `members`."""
        if instance.together and not instance.u_shaped:
            self.members = blocks_of(instance.successors, instance.together)
            self.line = merged(instance, self.members)
        line = self.line
        nowhere = (instance.most_stations,)
        allowed: list[tuple[int, ...]] = [()] * line.size
        for task, stations in line.allowed.items():
            allowed[task] = stations or nowhere
        current: list[list[int]] = [[]] * line.size
        if instance.current:
            current = [
                [instance.current[t] for t in m if t in instance.current] for m in self.members
            ]
        self.constraints = _native.Constraints(
            line.graph,
            line.u_shaped,
            [
                _native.EquipmentType(
                    kind.cost, [_native.CANNOT if t is None else t for t in kind.times]
                )
                for kind in line.equipment
            ],
            [
                _native.Resource(each.limit, each.amounts, each.per_operator)
                for each in line.resources
            ],
            joined(line.size, line.together) if line.together else [],
            line.apart,
            allowed,
            current,
            _native.Pruning(**{name: holds(name, instance) for name in NATIVE}),
            _native.Machines(line.machines, line.max_machines),
            _native.Variation(
                [variance >> 64 for variance in line.variances],
                [variance % 2**64 for variance in line.variances],
                line.margin_scale,
            ),
            self._parallel(),
        )
        self.cost_bound = self._cheapest_time_bound()

    @property
    def worst(self) -> int:
        """An objective that some balance reaches, if there is any."""
        instance = self.instance
        match instance.objective:
            case Objective.STATIONS:
                return instance.most_stations
            case Objective.CYCLE_TIME:
                return instance.station_time(range(instance.size))
            case Objective.OPERATORS | Tie.DUPLICATION:
                return instance.most_operators
            case Objective.COST:
                return instance.size * max(kind.cost for kind in instance.equipment)
            case Objective.MOVES:
                return len(instance.current)
        raise UnknownObjectiveError(instance.objective)

    def limits(self, value: int) -> SearchLimits:
        """What it takes to have an objective of at most `value`."""
        instance = self.instance
        moves = ANY_COST if instance.max_moves is None else min(instance.max_moves, ANY_COST)
        match instance.objective:
            case Objective.STATIONS | Objective.OPERATORS:
                return SearchLimits(instance.cycle_time, value, moves)
            case Tie.DUPLICATION:
                spare = instance.counts_spare
                return SearchLimits(instance.cycle_time, instance.operators, moves, value, spare)
            case Objective.CYCLE_TIME:
                # Only a line of zero times can have a cycle time of 0, and 1 means the same to it.
                return SearchLimits(max(value, 1), instance.most_operators, moves)
            case Objective.COST | Objective.MOVES:
                return SearchLimits(instance.cycle_time, instance.most_operators, min(value, moves))
        raise UnknownObjectiveError(instance.objective)

    def feasibility(self, limits: SearchLimits, tighten: bool = True) -> _native.Feasibility:
        """Whether there is a balance within these limits, prepared for a search."""
        return _native.Feasibility(self.constraints, limits.cycle_time, limits.stations, tighten)

    def part(self, tasks: Sequence[int], cycle_time: int) -> "SearchSpace":
        """The searched tasks of consecutive stations, as a line of their own."""
        line = self.line
        objective = Objective.OPERATORS if line.parallel else Objective.STATIONS
        return SearchSpace(
            replace(
                merged(line, [[task] for task in tasks]),
                objective=Objective.COST if line.equipment else objective,
                cycle_time=cycle_time,
                stations=0,
                operators=0,
            )
        )

    def plan(self, stations: list[int], equipment: list[int]) -> Plan:
        """The plan with these stations of the searched tasks."""
        instance = self.instance
        if self.line is not instance:
            by_block, stations = stations, [0] * instance.size
            for block, tasks in enumerate(self.members):
                for task in tasks:
                    stations[task] = by_block[block]
        plan = sided(instance, stations)
        return replace(plan, equipment=tuple(equipment)) if instance.equipment else plan

    def stations(self, plan: Plan) -> list[int]:
        """The station of each searched task: the inverse of `plan`."""
        return [plan.stations[tasks[0]] for tasks in self.members]

    def stages(self, plan: Plan, stations: int) -> list[int]:
        """The stage of each searched task on a line of so many stations: see `Placement`."""
        return [
            2 * stations - 1 - station if task in plan.back else station
            for task, station in enumerate(self.stations(plan))
        ]

    def types(self, plan: Plan, cycle_time: int) -> list[int]:
        """The native type of each station: its equipment, or its parallel operators less one."""
        instance = self.instance
        if not instance.parallel:
            return list(plan.equipment[: plan.station_count]) or [0] * plan.station_count
        counts = (instance.operators_for(tasks, cycle_time) for tasks in plan.tasks_by_station())
        return [min(count, instance.parallel) - 1 for count in counts]

    def plan_of_stages(self, stages: Sequence[int], types: Sequence[int]) -> Plan:
        """The inverse of `stages` and `types`."""
        last = 2 * len(types) - 1
        return self.plan([min(stage, last - stage) for stage in stages], [max(0, t) for t in types])

    def _parallel(self) -> _native.Parallel:
        instance = self.instance
        needed = list(map(instance.allowed_operators, self.members)) if instance.as_needed else []
        is_limited = bool(instance.stations)
        return _native.Parallel(instance.parallel, instance.most_stations, is_limited, needed)

    def _cheapest_time_bound(self) -> _native.CostBound:
        """A task costs at least its part of the station on which that part is cheapest."""
        line = self.line
        if not line.equipment:
            return _native.CostBound()
        dearest = max(1, *(kind.cost for kind in line.equipment))
        scale = 2**20
        prices = [
            min(
                (
                    scale * kind.cost * time // (dearest * line.cycle_time)
                    for kind in line.equipment
                    if (time := kind.times[task]) is not None
                ),
                default=0,
            )
            for task in range(line.size)
        ]
        return _native.CostBound(prices, scale, dearest)


def sided(instance: Instance, stations: Sequence[int]) -> Plan:
    """The plan with these stations of all tasks. On a U-line, it fills the front first."""
    back: set[int] = set()
    if instance.u_shaped:
        for task, predecessors in enumerate(instance.predecessors):
            if any(p in back or stations[p] > stations[task] for p in predecessors):
                back.add(task)
    return Plan(tuple(stations), frozenset(back))


_SPACES: WeakKeyDictionary[Instance, SearchSpace] = WeakKeyDictionary()


def search_space(instance: Instance) -> SearchSpace:
    """The instance's one search space. Each lane has its own instances, so no thread shares it."""
    if instance not in _SPACES:
        _SPACES[instance] = SearchSpace(instance)
    return _SPACES[instance]
