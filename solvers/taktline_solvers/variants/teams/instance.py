"""A problem in whole numbers, which is all that bounds and strategies see."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

from taktline import Objective
from taktline_solvers._native import CANNOT
from taktline_solvers.portfolio import strategy
from taktline_solvers.variants.features import Feature, UnknownObjectiveError, features_of
from taktline_solvers.variants.station_rules import StationRules
from taktline_solvers.variants.teams.plan import Plan

_PLAIN_FIELDS = ("objective", "times", "counts", "predecessors", "cycle_time", "stations", "rules")


def longest_load(times: Iterable[Sequence[int]]) -> int:
    """The largest sum of one member's times."""
    return max(sum(row) - CANNOT * row.count(CANNOT) for row in times)


@dataclass(frozen=True, kw_only=True, eq=False)
class Instance:
    """Tasks are numbered from 0 so that each comes after its predecessors."""

    objective: Objective
    times: tuple[tuple[int, ...], ...]
    """By member and task; `CANNOT` for a task that a member cannot do."""
    counts: tuple[int, ...]
    """How many stations each member may staff. Members with the same times are one."""
    predecessors: tuple[tuple[int, ...], ...]
    cycle_time: int = 0
    """At least 1 where it is given, and 0 where it is to be minimised."""
    stations: int
    """The most stations: no more than can be staffed, or than some best balance needs."""
    rules: StationRules = field(default_factory=StationRules)

    @property
    def size(self) -> int:
        """The number of tasks."""
        return len(self.predecessors)

    @cached_property
    def features(self) -> frozenset[str]:
        """The objective, the team, and each kind of rule."""
        return features_of(self, _PLAIN_FIELDS, {}) | self.rules.features | {Feature.TEAM}

    @cached_property
    def shortest_times(self) -> tuple[int, ...]:
        """Each task's time with the member who is quickest at it."""
        return tuple(map(min, zip(*self.times, strict=True)))

    @cached_property
    def worst(self) -> int:
        """An objective that some balance reaches, if there is any."""
        match self.objective:
            case Objective.STATIONS:
                return self.stations
            case Objective.CYCLE_TIME:
                return longest_load(self.times)
            case Objective.MOVES:
                return len(self.rules.current)
        raise UnknownObjectiveError(self.objective)

    def plan(self, stations: Sequence[int], members: Sequence[int]) -> Plan:
        """The plan without the empty stations that nothing forces."""
        kept = range(max(stations) + 1) if self.rules.positional else sorted({*stations})
        numbers = {station: number for number, station in enumerate(kept)}
        return Plan(tuple(numbers[s] for s in stations), tuple(members[s] for s in kept))

    def loads(self, plan: Plan) -> list[int]:
        """The load of each station."""
        loads = [0] * len(plan.members)
        for task, station in enumerate(plan.stations):
            loads[station] += self.times[plan.members[station]][task]
        return loads

    def value(self, plan: Plan) -> int:
        """The objective of a valid plan."""
        match self.objective:
            case Objective.STATIONS:
                return len(plan.members)
            case Objective.CYCLE_TIME:
                return max(self.loads(plan))
            case Objective.MOVES:
                return self.rules.moves(plan.stations)
        raise UnknownObjectiveError(self.objective)


Context: TypeAlias = strategy.Context[Instance, Plan]
