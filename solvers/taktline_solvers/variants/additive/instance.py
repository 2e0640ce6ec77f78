"""A problem in whole numbers, which is all that bounds and strategies see."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

from taktline import Objective
from taktline_solvers import _native
from taktline_solvers.variants.additive.features import TEXTBOOK, UNRESTRICTED
from taktline_solvers.variants.additive.plan import Plan
from taktline_solvers.variants.features import Feature, UnknownObjectiveError, features_of

_PLAIN_FIELDS = ("objective", "times", "predecessors", "cycle_time", "stations")
_FEATURES = {
    "u_shaped": Feature.U_LINE,
    "equipment": Feature.EQUIPMENT,
    "resources": Feature.RESOURCES,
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


@dataclass(frozen=True, kw_only=True, eq=False)
class Instance:
    """Tasks are numbered from 0 so that each comes after its predecessors; stations from 0.

    No strategy meets the objective `CAPACITY`: the race splits it into one `CYCLE_TIME` instance
    for each number of stations.
    """

    objective: Objective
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

    @property
    def size(self) -> int:
        """The number of tasks."""
        return len(self.times)

    @cached_property
    def features(self) -> frozenset[str]:
        """The objective, and all in which this differs from the textbook problem."""
        return features_of(self, _PLAIN_FIELDS, _FEATURES)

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

    def with_stations(self, stations: int) -> "Instance":
        """A copy with another limit on the stations, which shares the closure."""
        copy = replace(self, stations=stations)
        vars(copy)["graph"] = self.graph
        return copy

    def loads(self, plan: Plan) -> list[int]:
        """The load of each station."""
        loads = [0] * plan.station_count
        for task, station in enumerate(plan.stations):
            times = self.equipment[plan.equipment[station]].times if self.equipment else self.times
            loads[station] += times[task] or 0
        return loads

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
                return max(self.loads(plan))
        raise UnknownObjectiveError(self.objective)

    def __getstate__(self) -> dict[str, object]:
        """A child process derives the rest again."""
        return {field.name: getattr(self, field.name) for field in fields(self)}
