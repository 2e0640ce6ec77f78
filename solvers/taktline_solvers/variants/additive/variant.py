"""This kind of line, as the race sees it."""

from dataclasses import replace
from decimal import Decimal

from taktline import Analysis, Balance, Evaluation, Objective, Problem, Update
from taktline_solvers.portfolio.strategy import Allocation, TimeLeft
from taktline_solvers.portfolio.variant import CompiledProblem, Variant
from taktline_solvers.variants.additive import first_balance
from taktline_solvers.variants.additive.allocation import allocations
from taktline_solvers.variants.additive.analysis import analysis_of
from taktline_solvers.variants.additive.bounds.quick import ceil_div, quick_bounds
from taktline_solvers.variants.additive.diagnosis.conflicts import evident_conflict
from taktline_solvers.variants.additive.diagnosis.explanation import explain
from taktline_solvers.variants.additive.features import Tie
from taktline_solvers.variants.additive.formulations import strategies as formulations
from taktline_solvers.variants.additive.instance import Instance
from taktline_solvers.variants.additive.plan import Plan
from taktline_solvers.variants.additive.published import cpsat, milp, tabu
from taktline_solvers.variants.additive.published import priority as priority_rules
from taktline_solvers.variants.additive.scaling import Scaling
from taktline_solvers.variants.additive.search import (
    annealing,
    bbr,
    beam,
    priced_beam,
    relaxation,
    repair,
    restarts,
    segments,
)
from taktline_solvers.variants.additive.search.smooth import SMOOTH
from taktline_solvers.variants.additive.search_space import sided
from taktline_solvers.variants.additive.support import objective_of, station_counts
from taktline_solvers.variants.features import UnknownObjectiveError
from taktline_solvers.variants.rounding import rounding_notices

_MODULES = (
    first_balance,
    priority_rules,
    beam,
    segments,
    restarts,
    priced_beam,
    annealing,
    repair,
    tabu,
    relaxation,
    bbr,
    formulations,
    cpsat,
    milp,
)
STRATEGIES = {strategy.name: strategy for module in _MODULES for strategy in module.STRATEGIES}


class AdditiveProblem(CompiledProblem[Instance, Plan]):
    """A problem whose loads add up."""

    def __init__(self, problem: Problem, objective: Objective) -> None:
        self.scaling = Scaling(problem, objective)
        self.problem = problem
        self.instance = self.scaling.instance
        self.strategies = STRATEGIES
        self.objective_unit = self.scaling.objective_unit
        self.station_counts = station_counts(problem)
        self.smoothing = SMOOTH if problem.smooth and SMOOTH.supports(self.instance) else None
        self.has_second_objective = bool(self.instance.parallel)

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
        instance = self.instance
        if len(instance.today) < instance.size:
            return None
        plan = sided(instance, [instance.today[task] for task in range(instance.size)])
        if not instance.equipment:
            return plan
        types = (instance.cheapest_equipment(tasks) for tasks in plan.tasks_by_station())
        return replace(plan, equipment=tuple(types))

    def first_solution(self, instance: Instance, time_left: TimeLeft) -> Plan | None:
        return first_balance.first_plan(instance, time_left)

    def quick_bounds(self, instance: Instance, time_left: TimeLeft) -> dict[str, int]:
        return quick_bounds(instance, time_left)

    def allocations(self, instance: Instance, lane: int) -> dict[str, Allocation]:
        return allocations(instance, lane)

    def analysis(self, first: Update | None) -> Analysis:
        return analysis_of(self, self.scaling, first)

    def with_stations(self, count: int) -> tuple[Instance, int]:
        return self.instance.changed(stations=count), ceil_div(self.instance.total_time, count)

    def station_count(self, solution: Plan) -> int:
        return len(set(solution.stations))

    def second_value(self, solution: Plan) -> int:
        instance = self.instance
        if not instance.parallel:
            return 0
        is_counted = instance.objective is Objective.OPERATORS
        operators = instance.value(solution) if is_counted else instance.most_operators
        return operators - self.station_count(solution)

    def second_objective(self, solution: Plan) -> Decimal:
        return Decimal(self.station_count(solution))

    def tie_break(self, value: int) -> Instance:
        instance = self.instance
        ties = instance.changed(
            objective=Tie.DUPLICATION, operators=instance.most_operators, counts_spare=True
        )
        match instance.objective:
            case Objective.OPERATORS:
                return ties.changed(operators=value, counts_spare=False)
            case Objective.CYCLE_TIME:
                return ties.changed(cycle_time=max(value, 1))
            case Objective.MOVES:
                return ties.changed(max_moves=value)
        raise UnknownObjectiveError(instance.objective)

    def could_be_smoother(self, evaluation: Evaluation) -> bool:
        """False if the loads are as even as whole units allow. Stations must be alike."""
        loads = evaluation.loads
        if self.instance.equipment or self.instance.parallel:
            return evaluation.smoothness_index > 0 and len(loads) > 1
        return max(loads) - min(loads) > self.scaling.time(1)


ADDITIVE = Variant(lambda problem: True, objective_of, AdditiveProblem, STRATEGIES)
