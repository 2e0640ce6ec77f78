"""The constraint program. Only a child process imports this, for it loads CP-SAT."""

from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise

from ortools.sat.python import cp_model

from taktline import Objective
from taktline_solvers.variants.features import UnknownObjectiveError
from taktline_solvers.variants.rules_model import add_rules
from taktline_solvers.variants.scheduled.instance import EITHER, Instance
from taktline_solvers.variants.scheduled.plan import Plan
from taktline_solvers.variants.scheduled.search_space import ScheduleLimits


class ConstraintProgram:
    """The line as one timeline with a stretch for each station, and a machine for each operator.

    Precedences and the operators' one task at a time then need no condition on the station. A
    stretch is one unit longer than the cycle, so that a task of no time belongs to one alone.
    """

    def __init__(
        self, instance: Instance, limits: ScheduleLimits, windows: list[range], bound: int
    ) -> None:
        self.model = model = cp_model.CpModel()
        self._instance, self._limits = instance, limits
        self._stretch = limits.cycle_time + 1
        self._cycle_time = model.new_int_var(instance.cycle_time or bound, limits.cycle_time, "")
        self._at = [{s: model.new_bool_var("") for s in window} for window in windows]
        self._by = [
            {o: model.new_bool_var("") for o in self._operators_for(task)}
            for task in range(instance.size)
        ]
        self._does: dict[tuple[int, int, int], cp_model.IntVar] = {}
        """By task, station and operator."""
        self._staffed: dict[tuple[int, int], cp_model.IntVar] = {}
        self._open = [model.new_bool_var("") for _ in range(limits.stations)]
        self._starts = [self._add_start(task) for task in range(instance.size)]
        self._add_precedences()
        self._add_one_task_at_a_time()
        self._add_loads()
        self._add_station_order()
        self._value = self._objective(add_rules(model, self._at, instance.rules), bound)
        model.minimize(self._value)

    def _operators_for(self, task: int) -> range:
        instance = self._instance
        side = instance.sides[task] if instance.sides else EITHER
        return range(instance.crew) if side == EITHER else range(side, side + 1)

    def _add_start(self, task: int) -> cp_model.IntVar:
        """A task lies within the cycle of its station."""
        model, at, time = self.model, self._at[task], self._instance.times[task]
        slack = self._limits.cycle_time - time
        stretches = [[s * self._stretch, s * self._stretch + slack] for s in at]
        start = model.new_int_var_from_domain(cp_model.Domain.from_intervals(stretches), "")
        model.add_exactly_one(at.values())
        model.add_exactly_one(self._by[task].values())
        for station, here in at.items():
            model.add(start >= station * self._stretch).only_enforce_if(here)
            end = station * self._stretch + self._cycle_time
            model.add(start + time <= end).only_enforce_if(here)
        return start

    def _add_precedences(self) -> None:
        times, starts = self._instance.times, self._starts
        for task, predecessors in enumerate(self._instance.predecessors):
            for before in predecessors:
                self.model.add(starts[task] >= starts[before] + times[before])

    def _add_one_task_at_a_time(self) -> None:
        model, instance = self.model, self._instance
        tasks = list(zip(self._starts, instance.times, self._by, strict=True))
        for operator in range(instance.crew):
            model.add_no_overlap(
                model.new_optional_fixed_size_interval_var(start, time, by[operator], "")
                for start, time, by in tasks
                if operator in by
            )
        whole = [model.new_fixed_size_interval_var(start, time, "") for start, time, _ in tasks]
        model.add_cumulative(whole, [1] * len(whole), instance.crew)

    def _add_loads(self) -> None:
        """Who is on the line, and that each one's tasks fit the cycle, which helps the bound."""
        model = self.model
        loads: defaultdict[tuple[int, int], list[cp_model.LinearExprT]] = defaultdict(list)
        for task, (at, by) in enumerate(zip(self._at, self._by, strict=True)):
            for station, here in at.items():
                places = {o: model.new_bool_var("") if len(by) > 1 else here for o in by}
                model.add(sum(places.values()) == here)
                for operator, does in places.items():
                    place = station, operator
                    if place not in self._staffed:
                        self._staffed[place] = model.new_bool_var("")
                        model.add_implication(self._staffed[place], self._open[station])
                    model.add_implication(does, self._staffed[place])
                    loads[place].append(self._instance.times[task] * does)
                    self._does[task, station, operator] = does
            for operator, chosen in by.items():
                model.add(sum(self._does[task, s, operator] for s in at) == chosen)
        for place, load in loads.items():
            model.add(sum(load) <= self._limits.cycle_time * self._staffed[place])
            model.add(sum(load) <= self._cycle_time)
        model.add(sum(self._staffed.values()) <= self._limits.operators)

    def _add_station_order(self) -> None:
        """The line ends at its last open station, and a crew is numbered without gaps."""
        for earlier, later in pairwise(self._open):
            self.model.add_implication(later, earlier)
        for (station, operator), staffed in self._staffed.items():
            if operator and not self._instance.sides:
                self.model.add_implication(staffed, self._staffed[station, operator - 1])

    def _objective(self, moves: cp_model.LinearExprT, bound: int) -> cp_model.IntVar:
        limits = self._limits
        total: cp_model.LinearExprT
        match self._instance.objective:
            case Objective.CYCLE_TIME:
                return self._cycle_time
            case Objective.STATIONS:
                total, most = sum(self._open), limits.stations
            case Objective.OPERATORS:
                total, most = sum(self._staffed.values()), limits.operators
            case Objective.MOVES:
                total, most = moves, limits.moves
            case other:
                raise UnknownObjectiveError(other)
        objective = self.model.new_int_var(min(bound, most), most, "")
        self.model.add(objective == total)
        return objective

    def hint(self, plan: Plan) -> None:
        """Start the search from a plan within the limits."""
        places = list(zip(plan.stations, plan.operators, strict=True))
        used = set(places)
        hints: dict[int, tuple[cp_model.IntVar, int]] = {}

        def suggest(variable: cp_model.IntVar, value: int) -> None:
            hints[variable.index] = variable, int(value)

        for task, (station, operator) in enumerate(places):
            suggest(self._starts[task], station * self._stretch + plan.starts[task])
            for number, here in self._at[task].items():
                suggest(here, number == station)
            for number, chosen in self._by[task].items():
                suggest(chosen, number == operator)
        for (task, station, operator), does in self._does.items():
            suggest(does, places[task] == (station, operator))
        for place, staffed in self._staffed.items():
            suggest(staffed, place in used)
        for number, is_open in enumerate(self._open):
            suggest(is_open, number < plan.station_count)
        suggest(self._value, self._instance.value(plan))
        suggest(self._cycle_time, self._limits.cycle_time)
        for variable, value in hints.values():
            self.model.add_hint(variable, value)

    def solution(self, value: Callable[[cp_model.IntVar], int]) -> Plan:
        """The plan with these values of the variables."""
        placements = []
        for task, (start, by) in enumerate(zip(self._starts, self._by, strict=True)):
            station, time = divmod(value(start), self._stretch)
            placements.append((task, station, next(o for o in by if value(by[o])), time))
        return self._instance.plan(placements)
