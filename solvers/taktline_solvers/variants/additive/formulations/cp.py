"""Bukchin and Raviv's CP models. The numbers in brackets are their equations.

A task's stage `x_i` is held as the literals `x_i = j` and `x_i <= j`, and the number of stations as
the literals `m > j`. CP-SAT reasons on these in any case, and is faster for being given them.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr
from ortools.sat.python.cp_model_helper import Literal

from taktline import Objective
from taktline_solvers.variants.additive.features import Tie
from taktline_solvers.variants.additive.formulations.bounded_instance import BoundedInstance
from taktline_solvers.variants.additive.formulations.cp_stations import add_station_limits
from taktline_solvers.variants.additive.formulations.distances import distances
from taktline_solvers.variants.additive.formulations.method import Equations
from taktline_solvers.variants.additive.formulations.packing import Packing, packing
from taktline_solvers.variants.additive.plan import Plan
from taktline_solvers.variants.features import UnknownObjectiveError

_CONFLICTS_PER_TRIAL = 1_000


class ConstraintProgram:
    """The constraint program of a bounded instance, for every objective, layout and rule.

    Every variable is made with its value in the start, so that the hint is complete.
    """

    def __init__(self, bounded: BoundedInstance, kind: Equations) -> None:
        self.model = CpModel()
        self._bounded = bounded
        self._instance = instance = bounded.instance
        self._kind = kind
        self._start = bounded.start or Plan((0,) * instance.size)
        self._true = self._integer(1, 1, 1)
        self._ladders: list[list[Literal]] = []
        """By task: whether it is done within the first 0, 1, 2, ... stages of its domain."""
        self._takes: list[dict[int, IntVar]] = []
        """By task, then stage: whether the task is there."""
        self._at: list[dict[int, list[IntVar]]] = [{} for _ in range(bounded.stations)]
        """The same variables by station, then task: two where it may be on either side."""
        self._open = [self._true] * bounded.stations
        self._equipped: list[list[IntVar]] = []
        self._cycle_time: IntVar | int = instance.cycle_time or bounded.cycle_time

        self._add_assignment()
        self._add_precedences()
        self._add_rules()
        moves = self._add_departures()
        match instance.objective:
            case Objective.STATIONS:
                self.model.minimize(self._add_station_count(bounded.lower))
            case Objective.CYCLE_TIME:
                self._cycle_time = self._integer(bounded.lower, bounded.upper, bounded.upper)
                self.model.minimize(self._cycle_time)
            case Objective.COST:
                self._add_station_count(1)
                self.model.minimize(self._add_equipment())
            case Objective.MOVES:
                self.model.minimize(moves)
            case Objective.OPERATORS | Tie.DUPLICATION:
                pass  # they are stated with the operators' variables
            case other:
                raise UnknownObjectiveError(other)
        add_station_limits(self.model, bounded, self._at, self._cycle_time)
        if kind is Equations.CP and not instance.parallel:
            self._add_progress(instance.times, self._cycle_time)
            if instance.objective is Objective.MOVES and (known := packing(bounded)):
                self._add_packing(known)

    def solution(self, value: Callable[[IntVar], int]) -> Plan:
        """The plan of a solution."""
        stages = [next(j for j, x in takes.items() if value(x)) for takes in self._takes]
        equipment = [sum(k * value(y) for k, y in enumerate(types)) for types in self._equipped]
        return self._bounded.plan_of(stages, equipment)

    @property
    def parameters(self) -> dict[str, int]:
        """Presolve and probing cost these programs more than they give. So does the linear
        relaxation, except that it is the only source of a bound on a cost."""
        objective = self._instance.objective
        parameters: dict[str, int] = {
            "cp_model_presolve": False,
            "cp_model_probing_level": 0,
            "symmetry_level": 0,
            "linearization_level": int(objective in (Objective.COST, Objective.OPERATORS)),
        }
        if objective is Objective.MOVES:
            # A thorough minimization of the cores costs more than it saves.
            parameters.update(optimize_with_core=True, core_minimization_level=1)
        if objective is Objective.CYCLE_TIME:
            parameters.update(binary_search_num_conflicts=_CONFLICTS_PER_TRIAL)
        return parameters

    def _integer(self, least: int, most: int, start: int) -> IntVar:
        variable = self.model.new_int_var(least, most, "")
        if self._bounded.start:
            self.model.add_hint(variable, start)
        return variable

    def _boolean(self, start: bool) -> IntVar:
        return self._integer(0, 1, int(start))

    def _by(self, task: int, stage: int) -> Literal:
        """Whether the task is at this stage or an earlier one."""
        return self._ladders[task][bisect_right(self._bounded.domains[task], stage)]

    def _present(self, station: int, tasks: Iterable[int]) -> list[IntVar]:
        return [x for task in tasks for x in self._at[station].get(task, ())]

    def _load(self, station: int, times: Sequence[int | None]) -> LinearExpr:
        terms = [(x, times[task] or 0) for task, sides in self._at[station].items() for x in sides]
        return LinearExpr.weighted_sum([x for x, _ in terms], [time for _, time in terms])

    def _add_assignment(self) -> None:
        """(5), (14), (20) and (26)."""
        model, bounded = self.model, self._bounded
        starts = bounded.stages_of(self._start)
        for task, (domain, start) in enumerate(zip(bounded.domains, starts, strict=True)):
            takes = {stage: self._boolean(start == stage) for stage in domain}
            ladder: list[Literal] = [~self._true]
            for stage, x in takes.items():
                before = ladder[-1]
                by = self._true if stage == domain[-1] else self._boolean(start <= stage)
                model.add_implication(before, by)
                model.add_bool_and(by, ~before).only_enforce_if(x)
                model.add_bool_or(x, before, ~by)
                ladder.append(by)
                self._at[bounded.station(stage)].setdefault(task, []).append(x)
            model.add_exactly_one(takes.values())
            self._ladders.append(ladder)
            self._takes.append(takes)

    def _add_precedences(self) -> None:
        """(4), or the distances (4'')."""
        bounded = self._bounded
        for earlier, later, distance in distances(bounded):
            for stage in bounded.domains[later]:
                if stage - distance >= bounded.domains[earlier][-1]:
                    break
                self.model.add_implication(
                    self._by(later, stage), self._by(earlier, stage - distance)
                )

    def _add_station_count(self, least: int) -> LinearExpr:
        """(3) and (24), or the stronger (9); on a U-line, (18). Returns the count."""
        model, bounded, instance = self.model, self._bounded, self._instance
        count = self._start.station_count
        for station in range(max(1, least), bounded.stations):
            is_open = self._open[station] = self._boolean(station < count)
            model.add_implication(is_open, self._open[station - 1])
            for task in range(instance.size):
                if instance.u_shaped:
                    returning = ~self._by(task, bounded.stages - 1 - station)
                    model.add_bool_or(is_open, self._by(task, station - 1), returning)
                elif bounded.windows:
                    after = bounded.stations - 1 - bounded.latest[task]
                    model.add_bool_or(is_open, self._by(task, station - 1 - after))
                elif not instance.successors[task]:
                    model.add_bool_or(is_open, self._by(task, station - 1))
        return LinearExpr.sum(self._open)

    def _add_progress(self, times: Sequence[int], limit: IntVar | int) -> None:
        """The work up to each station fits those stations, and the rest fits the others.

        The loads imply this, but only here does idle time spent early count against the end.
        """
        bounded, instance = self._bounded, self._instance
        for station in range(bounded.stations - 1):
            tasks = range(instance.size)
            unsure = [t for t, each in enumerate(bounded.domains) if each[0] <= station < each[-1]]
            done = LinearExpr.weighted_sum(
                [self._by(t, station) for t in unsure], [times[t] for t in unsure]
            )
            done += sum(
                [
                    time
                    for time, each in zip(times, bounded.domains, strict=True)
                    if each[-1] <= station
                ]
            )
            if instance.u_shaped:
                late = [~self._by(task, bounded.stages - 2 - station) for task in tasks]
                done += LinearExpr.weighted_sum(late, times)
            rest = self._open[station + 1 :]
            room = LinearExpr.sum(rest) * limit if isinstance(limit, int) else limit * len(rest)
            self.model.add(done <= (station + 1) * limit)
            self.model.add(sum(times) - done <= room)

    def _add_packing(self, known: Packing) -> None:
        """What one station wastes of the relaxation's prices, no other station can.

        Where tasks pair up, the cycle time leaves several stations to spare and the prices one.
        """
        model, bounded = self.model, self._bounded
        self._add_progress(known.weights, known.capacity)
        loads = [0] * bounded.stations
        for weight, station in zip(known.weights, self._start.stations, strict=True):
            loads[station] += weight
        spare = bounded.stations * known.capacity - sum(known.weights)
        wastes = [
            self._integer(0, max(0, min(spare, known.capacity)), known.capacity - load)
            for load in loads
        ]
        model.add(LinearExpr.sum(wastes) == spare)
        for station, waste in enumerate(wastes):
            model.add(self._load(station, known.weights) + waste == known.capacity)
            for task, sides in self._at[station].items():
                if station not in known.windows[task]:
                    model.add_bool_and([~x for x in sides])

    def _add_equipment(self) -> LinearExpr:
        """(23), (25) and (27). Returns the cost, (22)."""
        model, equipment = self.model, self._instance.equipment
        used = dict(enumerate(self._start.equipment))
        for station, is_open in enumerate(self._open):
            types = [self._boolean(used.get(station) == k) for k in range(len(equipment))]
            choices = list(zip(equipment, types, strict=True))
            model.add_exactly_one(*types, ~is_open)
            for kind, y in choices:
                load = self._load(station, kind.times)
                model.add(load <= self._cycle_time).only_enforce_if(y)
            for task, (x,) in self._at[station].items():
                model.add_bool_or(~x, *(y for kind, y in choices if kind.times[task] is not None))
            self._equipped.append(types)
        chosen = [y for types in self._equipped for y in types]
        return LinearExpr.weighted_sum(chosen, [kind.cost for kind in equipment] * len(self._open))

    def _add_rules(self) -> None:
        model, instance = self.model, self._instance
        for station in range(self._bounded.stations):
            for group in instance.together:
                for one, other in pairwise(self._present(station, [task]) for task in group):
                    model.add(LinearExpr.sum(one) == LinearExpr.sum(other))
            for group in instance.apart:
                model.add_at_most_one(self._present(station, group))

    def _add_departures(self) -> LinearExpr:
        """A count of the tasks that leave each of today's stations. Returns the moves.

        These counts, each with a lower bound of its own, make the search for cores effective.
        """
        bounded, most = self._bounded, self._instance.max_moves
        counts = []
        for today, tasks in bounded.current_tasks.items():
            start = sum(self._start.stations[task] != today for task in tasks)
            counts.append(self._integer(bounded.least_leaving(today), len(tasks), start))
            staying = self._present(today, tasks) if today < bounded.stations else []
            self.model.add(counts[-1] + LinearExpr.sum(staying) == len(tasks))
        moves = LinearExpr.sum(counts)
        if most is not None and most < len(self._instance.current):
            self.model.add(moves <= most)
        return moves
