"""The constraint model. Only a child process imports this, for it loads CP-SAT."""

from collections.abc import Callable
from itertools import pairwise

from ortools.sat.python import cp_model

from taktline import Objective
from taktline_solvers.variants.features import UnknownObjectiveError
from taktline_solvers.variants.rules_model import Placements, add_rules
from taktline_solvers.variants.teams.instance import Instance
from taktline_solvers.variants.teams.plan import Plan


class ConstraintProgram:
    """Tasks go to places on the team, and the places take distinct positions along the line.

    A member with a count of two has two places. A load is then linear in the choices.
    """

    def __init__(self, instance: Instance, lower: int, upper: int) -> None:
        self.model = model = cp_model.CpModel()
        self._instance = instance
        self._members = [m for m, count in enumerate(instance.counts) for _ in range(count)]
        self._objective = model.new_int_var(lower, upper, "objective")
        model.minimize(self._objective)
        places, longest = range(len(self._members)), instance.cycle_time or upper
        self._positions = [model.new_int_var(0, places[-1], "") for _ in places]
        self._stations = [
            model.new_int_var(0, instance.stations - 1, "") for _ in range(instance.size)
        ]
        self._does = [
            {p: model.new_bool_var("") for p in places if self._time(p, task) <= longest}
            for task in range(instance.size)
        ]
        self._add_order()
        self._add_assignment()
        self._add_loads()
        moves = add_rules(model, self._placements(), instance.rules)
        match instance.objective:
            case Objective.STATIONS:
                self._add_station_count()
            case Objective.MOVES:
                model.add(self._objective == moves)
            case other if other is not Objective.CYCLE_TIME:
                raise UnknownObjectiveError(other)

    def _time(self, place: int, task: int) -> int:
        return self._instance.times[self._members[place]][task]

    def _add_order(self) -> None:
        self.model.add_all_different(self._positions)
        for one, other in pairwise(range(len(self._members))):
            if self._members[one] == self._members[other]:
                self.model.add(self._positions[one] < self._positions[other])
        for task, predecessors in enumerate(self._instance.predecessors):
            for before in predecessors:
                self.model.add(self._stations[before] <= self._stations[task])

    def _add_assignment(self) -> None:
        for station, choices in zip(self._stations, self._does, strict=True):
            self.model.add_exactly_one(choices.values())
            for place, does in choices.items():
                self.model.add(station == self._positions[place]).only_enforce_if(does)

    def _add_loads(self) -> None:
        for place in range(len(self._members)):
            tasks = [task for task, choices in enumerate(self._does) if place in choices]
            load = cp_model.LinearExpr.weighted_sum(
                [self._does[task][place] for task in tasks], [self._time(place, t) for t in tasks]
            )
            self.model.add(load <= (self._instance.cycle_time or self._objective))

    def _placements(self) -> Placements:
        """Unless numbers matter, a place on the team stands for its station."""
        if not self._instance.rules.positional:
            return self._does
        placements = [self._indicators(each, self._instance.stations) for each in self._stations]
        # It follows from the rest that whoever staffs a station does the tasks that stay there.
        for place, position in enumerate(self._positions):
            staffs = self._indicators(position, len(self._positions))
            for task, (today,) in self._instance.rules.current.items():
                if today in placements[task]:
                    does = self._does[task].get(place, False)
                    self.model.add_bool_or(~placements[task][today], ~staffs[today], does)
        return placements

    def _indicators(self, variable: cp_model.IntVar, values: int) -> dict[int, cp_model.IntVar]:
        equals = [self.model.new_bool_var("") for _ in range(values)]
        self.model.add_map_domain(variable, equals)
        return dict(enumerate(equals))

    def _add_station_count(self) -> None:
        """The second limit follows from the first, and gives the linear relaxation a grip."""
        for station in self._stations:
            self.model.add(station < self._objective)
        working = [self.model.new_bool_var("") for _ in self._members]
        for choices in self._does:
            for place, does in choices.items():
                self.model.add_implication(does, working[place])
        self.model.add(sum(working) <= self._objective)

    def hint(self, plan: Plan) -> None:
        """Start from a valid plan."""
        free = list(enumerate(self._members))
        order = [free.pop([m for _, m in free].index(member))[0] for member in plan.members]
        for position, place in enumerate(order + [place for place, _ in free]):
            self.model.add_hint(self._positions[place], position)
        for task, station in enumerate(plan.stations):
            self.model.add_hint(self._stations[task], station)
            for place, does in self._does[task].items():
                self.model.add_hint(does, place == order[station])
        self.model.add_hint(self._objective, self._instance.value(plan))

    def solution(self, value: Callable[[cp_model.IntVar], int]) -> Plan:
        """The plan that these values of the variables make."""
        order = sorted(zip(map(value, self._positions), self._members, strict=True))
        return self._instance.plan([*map(value, self._stations)], [member for _, member in order])
