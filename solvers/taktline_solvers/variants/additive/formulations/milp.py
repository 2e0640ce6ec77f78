"""The integer programs of the papers, in PuLP.

Equations are Pastor and Ferrer's unless they are marked B&R (Bukchin and Raviv) or Marval.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate, pairwise

from pulp import (  # type: ignore[import-untyped]
    LpAffineExpression,
    LpInteger,
    LpProblem,
    LpVariable,
    lpSum,
)

from taktline import Objective
from taktline_solvers.variants.additive.formulations.bounded_instance import BoundedInstance
from taktline_solvers.variants.additive.formulations.method import Equations
from taktline_solvers.variants.additive.plan import Plan
from taktline_solvers.variants.features import UnknownObjectiveError

_MOST_CYCLE_TIMES = 2_000
"""With more, Pastor and Ferrer found their new model no better than the initial one. With tens of
thousands, HiGHS can spend minutes on a line of seven tasks."""


class IntegerProgram:
    """The program of a bounded instance, for every objective, layout and rule."""

    def __init__(self, bounded: BoundedInstance, kind: Equations) -> None:
        self.problem = LpProblem("balance")
        self.start: dict[LpVariable, int] = {}
        """Every variable, with its value in the bounded instance's start if there is one."""
        self._bounded = bounded
        self._instance = bounded.instance
        self._kind = kind
        self._x: list[dict[int, list[LpVariable]]] = []
        """By task, then stage: one variable, or one for each equipment type able to do it."""
        self._at: list[dict[int, list[LpVariable]]] = [{} for _ in range(bounded.stations)]
        """The same variables by station, then task."""
        self._type: dict[LpVariable, int] = {}
        self._equipped: list[list[LpVariable]] = []
        self._scores: list[int] | None = None
        """The program's objective for each number of stations from `bounded.lower` up."""
        self._offset = 0

        self._add_assignment()
        self._add_precedences()
        self._add_rules()
        match self._instance.objective:
            case Objective.STATIONS if kind is Equations.MILP_MARVAL:
                objective = self._last_station()
            case Objective.STATIONS:
                objective = self._extra_stations()
            case Objective.CYCLE_TIME:
                objective = self._cycle_time()
            case Objective.COST:
                objective = self._cost()
            case Objective.MOVES:
                self._limit_loads(lambda _: bounded.cycle_time)
                self._offset = len(self._instance.current)
                objective = -self._staying()
            case other:
                raise UnknownObjectiveError(other)
        self.problem.setObjective(lpSum([objective]))

    def solution(self, value: Callable[[LpVariable], float]) -> Plan:
        """The plan of a solution."""
        stages = [max(x, key=lambda j: sum(map(value, x[j]))) for x in self._x]
        # Not `index`: PuLP's `==` makes a constraint, which counts as true.
        equipment = [max(range(len(y)), key=lambda k: value(y[k])) for y in self._equipped]
        return self._bounded.plan_of(stages, equipment)

    def bound(self, score: int) -> int:
        """The bound on the objective that a bound on the program's amounts to."""
        if self._scores is None:
            return score + self._offset
        return self._bounded.lower + bisect_left(self._scores, score)

    def _variable(self, start: int, least: int = 0, most: int = 1) -> LpVariable:
        variable = self.problem.add_variable(f"v{len(self.start):08}", least, most, LpInteger)
        self.start[variable] = int(start)
        return variable

    def _present(self, station: int, tasks: Iterable[int]) -> LpAffineExpression:
        return lpSum(x for task in tasks for x in self._at[station].get(task, ()))

    def _load(self, station: int, times: Sequence[int]) -> LpAffineExpression:
        terms = [(x, times[task]) for task, each in self._at[station].items() for x in each]
        return LpAffineExpression(terms)

    def _limit_loads(self, limit: Callable[[int], object]) -> None:
        for station in range(self._bounded.stations):
            self.problem += self._load(station, self._instance.times) <= limit(station)

    def _add_assignment(self) -> None:
        """(6) and (13); B&R (44) and (52); Marval (4)."""
        bounded, equipment, start = self._bounded, self._instance.equipment, self._bounded.start
        stages = bounded.stages_of(start) if start else [-1] * self._instance.size
        for task, domain in enumerate(bounded.domains):
            able = [k for k, kind in enumerate(equipment) if kind.times[task] is not None]
            used = start.equipment[stages[task]] if start and equipment else 0
            self._x.append({})
            for stage in domain:
                each = {
                    self._variable((stage, k) == (stages[task], used)): k
                    for k in (able if equipment else [0])
                }
                self._type.update(each)
                self._x[task][stage] = list(each)
                self._at[bounded.station(stage)].setdefault(task, []).extend(each)
            self.problem += lpSum(self._x[task].values()) == 1

    def _add_precedences(self) -> None:
        """(9) and (15); B&R (43) and (51). Marval's (3) says the same stage by stage."""
        stage = [
            LpAffineExpression([(x, j + 1) for j, each in by_stage.items() for x in each])
            for by_stage in self._x
        ]
        for later, predecessors in enumerate(self._instance.predecessors):
            for earlier in predecessors:
                if self._kind is not Equations.MILP_MARVAL:
                    self.problem += stage[earlier] <= stage[later]
                    continue
                for first in range(self._bounded.stages):
                    self.problem += self._from(earlier, first) <= self._from(later, first)

    def _from(self, task: int, first: int) -> LpAffineExpression:
        return lpSum(each for stage, each in self._x[task].items() if stage >= first)

    def _add_rules(self) -> None:
        instance = self._instance
        for station in range(self._bounded.stations):
            for group in instance.together:
                for one, other in pairwise(group):
                    self.problem += self._present(station, [one]) == self._present(station, [other])
            for group in instance.apart:
                self.problem += self._present(station, group) <= 1
            for resource in instance.resources:
                self.problem += self._load(station, resource.amounts) <= resource.limit
        for today, tasks in self._bounded.current_tasks.items():
            if today < self._bounded.stations:
                self.problem += self._present(today, tasks) <= self._bounded.most_staying(today)
        if instance.max_moves is not None and instance.max_moves < len(instance.current):
            self.problem += self._staying() >= len(instance.current) - instance.max_moves

    def _staying(self) -> LpAffineExpression:
        current, stations = self._instance.current.items(), self._bounded.stations
        return lpSum(self._present(today, [task]) for task, today in current if today < stations)

    def _last_station(self) -> LpVariable:
        """Marval (1), (2) and (5)."""
        bounded = self._bounded
        last = self._variable(bounded.upper, 0, bounded.upper)
        for by_stage in self._x:
            for stage, (x,) in by_stage.items():
                self.problem += (stage + 1) * x <= last
        self._limit_loads(lambda _: bounded.cycle_time)
        return last

    def _extra_stations(self) -> LpAffineExpression:
        """(5), (7), (8) and (12); on a U-line, B&R (41), (42), (45) and (46)."""
        bounded, instance = self._bounded, self._instance
        opened = {station: self._variable(1) for station in range(bounded.lower, bounded.stations)}
        self._limit_loads(lambda station: bounded.cycle_time * opened.get(station, 1))
        weighted = not (instance.u_shaped or instance.positional)
        if not weighted:
            for one, next_one in pairwise(opened.values()):
                self.problem += one >= next_one
        for station, y in opened.items():
            for task in self._at[station]:
                # (8) alone would let a task that takes no time use a station for nothing.
                if instance.u_shaped or not instance.times[task]:
                    self.problem += self._present(station, [task]) <= y
        if self._kind is not Equations.MILP_INITIAL and not instance.u_shaped:
            for task, latest in enumerate(bounded.latest):
                for q in range(len(opened)):
                    for x in self._x[task].get(latest - q, ()):
                        self.problem += x <= opened[bounded.stations - 1 - q]
        weights = [station + 1 if weighted else 1 for station in opened]
        self._scores = list(accumulate(weights, initial=0))
        return LpAffineExpression(list(zip(opened.values(), weights, strict=True)))

    def _cycle_time(self) -> LpVariable:
        """(10), (11) and (14)."""
        bounded = self._bounded
        cycle_time = self._variable(bounded.upper, bounded.lower, bounded.upper)
        self._limit_loads(lambda _: cycle_time)
        if self._kind is not Equations.MILP_INITIAL:
            self._add_moving_windows(cycle_time)
        return cycle_time

    def _add_moving_windows(self, cycle_time: LpVariable) -> None:
        """(16) to (19): each cycle time rules out the stages beyond its own windows.

        Only the cycle times at which a window moves need a variable, if (17) is an inequality.
        That changes neither the optimum nor the linear relaxation.
        """
        bounded = self._bounded
        needs = [
            (x, max(bounded.lower, bounded.least_cycle_time(task, stage)))
            for task, by_stage in enumerate(self._x)
            for stage, (x,) in by_stage.items()
        ]
        values: Sequence[int] = range(bounded.lower, bounded.upper + 1)
        as_printed = self._kind is Equations.MILP_NEW and len(values) <= _MOST_CYCLE_TIMES
        if not as_printed:
            values = sorted({bounded.lower, *(least for _, least in needs)})
            if len(values) > _MOST_CYCLE_TIMES and self._kind is Equations.MILP:
                return
        chosen = [self._variable(value == values[-1]) for value in values]
        total = LpAffineExpression(list(zip(chosen, values, strict=True)))
        self.problem += lpSum(chosen) == 1
        self.problem += total == cycle_time if as_printed else total <= cycle_time
        for x, least in needs:
            if too_short := bisect_left(values, least):
                self.problem += x + lpSum(chosen[:too_short]) <= 1

    def _cost(self) -> LpAffineExpression:
        """B&R (49), (50), (53) and (54)."""
        bounded, equipment = self._bounded, self._instance.equipment
        used = dict(enumerate(bounded.start.equipment if bounded.start else ()))
        for station, tasks in enumerate(self._at):
            types = [self._variable(used.get(station) == k) for k in range(len(equipment))]
            loads = [LpAffineExpression() for _ in equipment]
            for task, each in tasks.items():
                for x in each:
                    k = self._type[x]
                    if equipment[k].times[task]:
                        loads[k].addterm(x, equipment[k].times[task])
                    else:
                        self.problem += x <= types[k]
            for load, y in zip(loads, types, strict=True):
                self.problem += load <= bounded.cycle_time * y
            self.problem += lpSum(types) <= (lpSum(self._equipped[-1]) if station else 1)
            self._equipped.append(types)
        return lpSum(
            kind.cost * y
            for types in self._equipped
            for kind, y in zip(equipment, types, strict=True)
        )
