"""This kind of line, as the race sees it."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from taktline import Analysis, Balance, Objective, Problem, Update
from taktline_solvers.portfolio.strategy import Allocation, TimeLeft
from taktline_solvers.portfolio.variant import CompiledProblem, Variant
from taktline_solvers.variants.rounding import rounding_notices
from taktline_solvers.variants.scheduled.allocation import allocations
from taktline_solvers.variants.scheduled.analysis import analysis_of
from taktline_solvers.variants.scheduled.bbr import BBR
from taktline_solvers.variants.scheduled.beam import BEAM
from taktline_solvers.variants.scheduled.bounds import quick_bounds
from taktline_solvers.variants.scheduled.diagnosis import evident_conflict, explain
from taktline_solvers.variants.scheduled.first_balance import (
    PRIORITY,
    first_plan,
    scheduled_as_it_stands,
)
from taktline_solvers.variants.scheduled.formulation import CPSAT
from taktline_solvers.variants.scheduled.instance import Instance
from taktline_solvers.variants.scheduled.plan import Plan
from taktline_solvers.variants.scheduled.scaling import Scaling
from taktline_solvers.variants.scheduled.segments import SEGMENTS
from taktline_solvers.variants.scheduled.straight import STRAIGHT, first_straight_plan
from taktline_solvers.variants.scheduled.support import objective_of

STRATEGIES = {each.name: each for each in (PRIORITY, BEAM, SEGMENTS, STRAIGHT, BBR, CPSAT)}


class ScheduledProblem(CompiledProblem[Instance, Plan]):
    """A two-sided line, or one with crews."""

    def __init__(self, problem: Problem, objective: Objective) -> None:
        self.scaling = Scaling(problem, objective)
        self.problem = problem
        self.instance = self.scaling.instance
        self.strategies = STRATEGIES
        is_time = objective is Objective.CYCLE_TIME
        self.objective_unit = Fraction(self.scaling.time_unit if is_time else 10**6)
        self.has_second_objective = problem.second_objective is not None
        self._second = problem.second_objective or objective

    def balance(self, solution: Plan) -> Balance:
        return self.scaling.balance(solution)

    def solution(self, balance: Balance) -> Plan:
        return self.scaling.plan(balance)

    def notices(self) -> tuple[str, ...]:
        return rounding_notices(self.problem)

    def evident_conflict(self) -> str:
        return evident_conflict(self.scaling)

    def explain(self, time_left: TimeLeft) -> str:
        return explain(self.scaling, time_left)

    def current_solution(self) -> Plan | None:
        numbers = self.scaling.numbers
        today = {numbers[task]: station - 1 for task, station in self.problem.current.items()}
        return scheduled_as_it_stands(self.instance, today)

    def first_solution(self, instance: Instance, time_left: TimeLeft) -> Plan | None:
        return first_plan(instance, time_left, first_straight_plan(instance, time_left))

    def quick_bounds(self, instance: Instance, time_left: TimeLeft) -> dict[str, int]:
        return quick_bounds(instance, time_left)

    def allocations(self, instance: Instance, lane: int) -> dict[str, Allocation]:
        return allocations(instance, lane)

    def analysis(self, first: Update | None) -> Analysis:
        return analysis_of(self, self.scaling, first)

    def second_value(self, solution: Plan) -> int:
        return self.instance.measure(self._second, solution)

    def second_objective(self, solution: Plan) -> Decimal:
        return Decimal(self.second_value(solution))

    def tie_break(self, value: int) -> Instance:
        instance = self.instance
        if instance.objective is Objective.MOVES:
            limit: dict[str, object] = {"rules": replace(instance.rules, max_moves=value)}
        else:
            limit = {instance.objective.value: max(1, value)}
        return instance.changed(objective=self._second, straight=None, **limit)


SCHEDULED = Variant(lambda problem: problem.scheduled, objective_of, ScheduledProblem, STRATEGIES)
