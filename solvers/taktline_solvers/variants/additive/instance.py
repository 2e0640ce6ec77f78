"""A problem in whole numbers, which is all that bounds and strategies see."""

import heapq
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

from taktline import Objective
from taktline_solvers import _native
from taktline_solvers.variants.additive.features import TEXTBOOK, UNRESTRICTED, Tie
from taktline_solvers.variants.additive.plan import Plan
from taktline_solvers.variants.features import Feature, UnknownObjectiveError, features_of

_PLAIN_FIELDS = ("objective", "times", "predecessors", "cycle_time", "stations", "today")
_FEATURES = {
    "u_shaped": Feature.U_LINE,
    "equipment": Feature.EQUIPMENT,
    "resources": Feature.LIMITS,
    "machines": Feature.MACHINES,
    "max_machines": Feature.MACHINES,
    "variances": Feature.VARIATION,
    "margin_scale": Feature.VARIATION,
    "parallel": Feature.PARALLEL,
    "operators": Feature.PARALLEL,
    "as_needed": Feature.AS_NEEDED,
    "counts_spare": Feature.SPARE_OPERATORS,
    "together": Feature.TOGETHER,
    "apart": Feature.APART,
    "allowed": Feature.ALLOWED_STATIONS,
    "current": Feature.CURRENT_STATIONS,
    "max_moves": Feature.CURRENT_STATIONS,
}


@dataclass(frozen=True)
class EquipmentType:
    """An equipment type. A time is None where it cannot do the task within the cycle time."""

    cost: int
    times: tuple[int | None, ...]


@dataclass(frozen=True)
class Resource:
    """The `amounts` of a station's tasks sum to at most `limit`, as under a model's ceiling."""

    limit: int
    amounts: tuple[int, ...]
    per_operator: bool = False
    """Parallel operators multiply the limit, as they do a ceiling."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Instance:
    """Tasks are numbered from 0 so that each comes after its predecessors; stations from 0.

    No strategy meets the objective `CAPACITY`: the race splits it into one `CYCLE_TIME` instance
    for each number of stations.
    """

    objective: Objective | Tie
    times: tuple[int, ...]
    """With equipment, each task's shortest time; with product models, its weighted time."""
    predecessors: tuple[tuple[int, ...], ...]
    cycle_time: int = 0
    """At least 1 where it is given, and 0 where it is to be minimised."""
    stations: int = 0
    """The most stations allowed, and 0 where they are not limited."""
    u_shaped: bool = False
    equipment: tuple[EquipmentType, ...] = ()
    resources: tuple[Resource, ...] = ()
    together: tuple[tuple[int, ...], ...] = ()
    apart: tuple[tuple[int, ...], ...] = ()
    allowed: Mapping[int, tuple[int, ...]] = field(default_factory=dict)
    """The stations, ascending, of each task that may not go everywhere."""
    current: Mapping[int, int] = field(default_factory=dict)
    """Today's station of each task that has one; empty unless moves are limited or minimised."""
    max_moves: int | None = None
    today: Mapping[int, int] = field(default_factory=dict)
    """Like `current`, but also where moves are free. It is only somewhere to start from."""
    machines: tuple[tuple[int, ...], ...] = ()
    """The machine types of each task, ascending: none or one, unless tasks were merged."""
    max_machines: int = 0
    variances: tuple[int, ...] = ()
    """A station's margin is the root of its tasks' sum of these, over `margin_scale`."""
    margin_scale: int = 1
    parallel: int = 0
    """The most operators at a station; 0 on a line that does not count operators."""
    as_needed: bool = False
    """A station has no more operators than one of its tasks needs alone."""
    operators: int = 0
    """With `parallel`, the most in all, and 0 where they are not limited."""
    counts_spare: bool = False
    """Under `DUPLICATION`, each of the `operators` that is not used counts too."""

    @property
    def size(self) -> int:
        """The number of tasks."""
        return len(self.times)

    @cached_property
    def features(self) -> frozenset[str]:
        """The objective, and all in which this differs from the textbook problem."""
        limited = {Feature.STATION_LIMIT} if self.parallel and self.stations else set()
        return features_of(self, _PLAIN_FIELDS, _FEATURES) | limited

    @cached_property
    def total_time(self) -> int:
        """The sum of all task times."""
        return sum(self.times)

    @cached_property
    def successors(self) -> tuple[tuple[int, ...], ...]:
        """The direct successors of each task."""
        successors: list[list[int]] = [[] for _ in self.times]
        for task, predecessors in enumerate(self.predecessors):
            for before in predecessors:
                successors[before].append(task)
        return tuple(map(tuple, successors))

    @cached_property
    def graph(self) -> _native.Graph:
        """The precedences with their transitive closure."""
        return _native.Graph(self.times, self.predecessors)

    @property
    def order_strength(self) -> float:
        """The part of all pairs of tasks whose order the precedences fix."""
        pairs = self.size * (self.size - 1) // 2
        return sum(self.graph.count_before) / pairs if pairs else 0.0

    @property
    def positional(self) -> bool:
        """Whether a station's number matters, so that an empty station cannot be dropped."""
        return bool(self.allowed or self.current)

    @property
    def restricted(self) -> bool:
        """Whether anything but precedence and the cycle time makes a load illegal."""
        return not self.features <= UNRESTRICTED

    @property
    def simple(self) -> bool:
        """Whether this is the textbook problem: SALBP-1 or SALBP-2."""
        return self.features <= TEXTBOOK

    @cached_property
    def most_stations(self) -> int:
        """A number of stations that is enough for some best balance, if there is any."""
        named = [stations[-1] for stations in self.allowed.values()] + [*self.current.values()]
        enough = self.size + max(named, default=-1) + 1
        return min(self.stations, enough) if self.stations else enough

    @property
    def most_operators(self) -> int:
        """The same for the operators of the whole line."""
        enough = max(1, self.parallel) * self.most_stations
        return min(self.operators or enough, enough)

    @property
    def is_filled_forward(self) -> bool:
        """Whether a search can fill the stations only from the first one on."""
        return self.u_shaped or bool(self.parallel and self.positional)

    def changed(self, **changes: Any) -> "Instance":
        """A copy with other limits or another objective, which shares the closure."""
        copy = replace(self, **changes)
        vars(copy)["graph"] = self.graph
        return copy

    def loads(self, plan: Plan) -> list[int]:
        """The load of each station."""
        loads = [0] * plan.station_count
        for task, station in enumerate(plan.stations):
            times = self.equipment[plan.equipment[station]].times if self.equipment else self.times
            loads[station] += times[task] or 0
        return loads

    def cheapest_equipment(self, tasks: Sequence[int]) -> int:
        """The cheapest type that can do some tasks within the cycle time; any if none can."""

        def rank(number: int) -> tuple[bool, int]:
            kind = self.equipment[number]
            times = [kind.times[task] for task in tasks]
            return None in times or sum(filter(None, times)) > self.cycle_time, kind.cost

        return min(range(len(self.equipment)), key=rank)

    def station_time(self, tasks: Sequence[int]) -> int:
        """The load of some tasks with its margin, rounded up."""
        load = sum([self.times[task] for task in tasks])
        if self.variances and (variance := sum([self.variances[task] for task in tasks])):
            return load + math.isqrt(variance - 1) // self.margin_scale + 1
        return load

    def operators_for(self, tasks: Sequence[int], cycle_time: int) -> int:
        """The fewest parallel operators who can do some tasks, allowed or not."""
        count = -(-self.station_time(tasks) // cycle_time)
        for each in self.resources:
            if each.per_operator and each.limit:
                count = max(count, -(-sum([each.amounts[task] for task in tasks]) // each.limit))
        return max(count, 1) if tasks else 0

    def allowed_operators(self, tasks: Sequence[int]) -> int:
        """The most operators that a station with these tasks may have."""
        if self.as_needed:
            return max((self.operators_for([task], self.cycle_time) for task in tasks), default=0)
        return max(1, self.parallel)

    def staffing(self, plan: Plan) -> list[int]:
        """The fewest parallel operators at each station with whom a plan has its value."""
        cycle_time = self.cycle_time or max(1, self._shortest_cycle_time(plan))
        return [self.operators_for(tasks, cycle_time) for tasks in plan.tasks_by_station()]

    def _shortest_cycle_time(self, plan: Plan) -> int:
        """With parallel operators, each further one goes to the slowest station."""
        if not (self.parallel or self.variances):
            return max(self.loads(plan))
        slowest = []
        for tasks in filter(None, plan.tasks_by_station()):
            time = self.station_time(tasks)
            count = self.operators_for(tasks, time + 1) if self.parallel else 1
            slowest.append((-time // count, time, count))
        heapq.heapify(slowest)
        for _ in range(self.most_operators - sum(count for *_, count in slowest)):
            _, time, count = slowest[0]
            if count >= self.parallel:
                break
            heapq.heapreplace(slowest, (-time // (count + 1), time, count + 1))
        return -slowest[0][0]

    def value(self, plan: Plan) -> int:
        """The objective of a valid plan."""
        match self.objective:
            case Objective.STATIONS:
                return plan.station_count if self.positional else len(set(plan.stations))
            case Objective.COST:
                return sum(self.equipment[plan.equipment[s]].cost for s in set(plan.stations))
            case Objective.MOVES:
                return sum(plan.stations[task] != today for task, today in self.current.items())
            case Objective.CYCLE_TIME:
                return self._shortest_cycle_time(plan)
            case Objective.OPERATORS:
                return sum(self.staffing(plan))
            case Tie.DUPLICATION:
                operators = self.operators if self.counts_spare else sum(self.staffing(plan))
                return operators - len(set(plan.stations))
        raise UnknownObjectiveError(self.objective)

    def __getstate__(self) -> dict[str, object]:
        """A child process derives the rest again."""
        return {field.name: getattr(self, field.name) for field in fields(self)}
