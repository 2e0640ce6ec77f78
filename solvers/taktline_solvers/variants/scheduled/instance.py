"""A problem in whole numbers, which is all that bounds and strategies see."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, TypeAlias

from taktline import Objective, Problem
from taktline_solvers import _native
from taktline_solvers.portfolio import strategy
from taktline_solvers.variants.features import UnknownObjectiveError, features_of
from taktline_solvers.variants.scheduled.features import CREWS, TWO_SIDED
from taktline_solvers.variants.scheduled.plan import Plan
from taktline_solvers.variants.station_rules import StationRules

LEFT, RIGHT, EITHER = 0, 1, -1
"""The operator that a task needs on a two-sided line."""

Placement: TypeAlias = tuple[int, int, int, int]
"""A task, its station, its operator and its start."""

_PLAIN_FIELDS = (
    *("objective", "times", "predecessors", "crew", "sides", "cycle_time"),
    *("stations", "operators", "rules", "straight"),
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Instance:
    """Tasks are numbered from 0 so that each comes after its predecessors."""

    objective: Objective
    times: tuple[int, ...]
    predecessors: tuple[tuple[int, ...], ...]
    crew: int
    """The most operators at a station."""
    sides: tuple[int, ...] = ()
    """For each task; empty unless the line is two-sided."""
    cycle_time: int = 0
    """At least 1 where it is given, and 0 where it is to be minimised."""
    stations: int = 0
    """The most stations allowed, and 0 where they are not limited."""
    operators: int = 0
    """The most operators allowed, and 0 where they are not limited."""
    rules: StationRules = field(default_factory=StationRules)
    straight: Problem | None = None
    """The problem with one operator per station, where its balances serve this one well."""

    @property
    def size(self) -> int:
        """The number of tasks."""
        return len(self.times)

    @cached_property
    def features(self) -> frozenset[str]:
        """The objective, the kind of station and the kinds of rule."""
        kind = TWO_SIDED if self.sides else CREWS
        return kind | self.rules.features | features_of(self, _PLAIN_FIELDS, {})

    @cached_property
    def total_time(self) -> int:
        """The sum of all task times."""
        return sum(self.times)

    @cached_property
    def graph(self) -> _native.Graph:
        """The precedences with their transitive closure."""
        return _native.Graph(self.times, self.predecessors)

    @cached_property
    def most_operators(self) -> int:
        """A number of operators that no balance exceeds."""
        return min(self.operators or self.size, self.size)

    @cached_property
    def most_stations(self) -> int:
        """A number of stations that is enough for some best balance, if there is any."""
        enough = self.most_operators + self.rules.last_named_station + 1
        return min(self.stations or enough, enough)

    def side_times(self, side: int) -> list[int]:
        """The times of the tasks that only the operator of this side can do."""
        return [time for time, own in zip(self.times, self.sides, strict=False) if own == side]

    def changed(self, **changes: Any) -> "Instance":
        """A copy with other limits or rules, which shares the closure."""
        copy = replace(self, **changes)
        vars(copy)["graph"] = self.graph
        return copy

    def measure(self, objective: Objective, plan: Plan) -> int:
        """The value of a valid plan in any objective."""
        match objective:
            case Objective.STATIONS:
                return plan.station_count
            case Objective.OPERATORS:
                return plan.operator_count
            case Objective.CYCLE_TIME:
                return max(map(int.__add__, plan.starts, self.times))
            case Objective.MOVES:
                return self.rules.moves(plan.stations)
        raise UnknownObjectiveError(objective)

    def value(self, plan: Plan) -> int:
        """The objective of a valid plan."""
        return self.measure(self.objective, plan)

    def plan(self, placements: Iterable[Placement]) -> Plan:
        """The plan in which each operator keeps this order, and no task could start sooner.

        It has no empty station that nothing forces, and a crew's operators have no gaps in their
        numbers.
        """
        times, size = self.times, self.size
        stations, operators, starts = [-1] * size, [0] * size, [0] * size
        number, last = -1, None
        free: dict[int, int] = {}
        places: dict[int, int] = {}
        for task, station, operator, _ in sorted(
            placements, key=lambda each: (each[1], each[3], times[each[0]] > 0, each[0])
        ):
            if station != last:
                number, last = station if self.rules.positional else number + 1, station
                free, places = {}, {}
            start = free.get(operator, 0)
            for before in self.predecessors[task]:
                if stations[before] == number:
                    start = max(start, starts[before] + times[before])
            free[operator] = start + times[task]
            stations[task], starts[task] = number, start
            operators[task] = operator if self.sides else places.setdefault(operator, len(places))
        return Plan(tuple(stations), tuple(operators), tuple(starts))

    def __getstate__(self) -> dict[str, object]:
        """A child process derives the rest again, and has no use for the straight line."""
        return {each.name: getattr(self, each.name) for each in fields(self)} | {"straight": None}


Context: TypeAlias = strategy.Context[Instance, Plan]
