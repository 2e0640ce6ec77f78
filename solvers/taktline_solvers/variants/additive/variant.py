"""This kind of line, as the race sees it."""

from taktline import Analysis, Balance, Evaluation, Objective, Problem, Update
from taktline_solvers.portfolio.strategy import Allocation, TimeLeft
from taktline_solvers.portfolio.variant import CompiledProblem, Variant
from taktline_solvers.variants.additive import first_balance
from taktline_solvers.variants.additive.allocation import allocations
from taktline_solvers.variants.additive.analysis import analysis_of
from taktline_solvers.variants.additive.bounds.quick import ceil_div, quick_bounds
from taktline_solvers.variants.additive.diagnosis.conflicts import evident_conflict
from taktline_solvers.variants.additive.diagnosis.explanation import explain
from taktline_solvers.variants.additive.formulations import strategies as formulations
from taktline_solvers.variants.additive.instance import Instance
from taktline_solvers.variants.additive.plan import Plan
from taktline_solvers.variants.additive.published import cpsat, milp, tabu
from taktline_solvers.variants.additive.published import priority as priority_rules
from taktline_solvers.variants.additive.scaling import Scaling
from taktline_solvers.variants.additive.search import bbr, beam, segments
from taktline_solvers.variants.additive.search.smooth import SMOOTH
from taktline_solvers.variants.additive.search_space import search_space
from taktline_solvers.variants.additive.support import objective_of, station_counts

_MODULES = (first_balance, priority_rules, beam, segments, tabu, bbr, formulations, cpsat, milp)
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

    def balance(self, solution: Plan) -> Balance:
        return self.scaling.balance(solution)

    def solution(self, balance: Balance) -> Plan:
        return self.scaling.plan(balance)

    def notices(self) -> tuple[str, ...]:
        return self.scaling.notices()

    def evident_conflict(self) -> str:
        return evident_conflict(self.scaling)

    def explain(self, time_left: TimeLeft) -> str:
        return explain(self.scaling, time_left)

    def current_solution(self) -> Plan | None:
        instance = self.instance
        if len(instance.current) < instance.size:
            return None
        return search_space(instance).sided([instance.current[t] for t in range(instance.size)])

    def first_solution(self, instance: Instance, time_left: TimeLeft) -> Plan | None:
        return first_balance.first_plan(instance, time_left)

    def quick_bounds(self, instance: Instance, time_left: TimeLeft) -> dict[str, int]:
        return quick_bounds(instance, time_left)

    def allocations(self, instance: Instance, lane: int) -> dict[str, Allocation]:
        return allocations(instance, lane)

    def analysis(self, first: Update | None) -> Analysis:
        return analysis_of(self, self.scaling, first)

    def with_stations(self, count: int) -> tuple[Instance, int]:
        return self.instance.with_stations(count), ceil_div(self.instance.total_time, count)

    def station_count(self, solution: Plan) -> int:
        return len(set(solution.stations))

    def could_be_smoother(self, evaluation: Evaluation) -> bool:
        """False if the loads are as even as whole units allow. Equipment can change the total."""
        loads = evaluation.loads
        if self.instance.equipment:
            return evaluation.smoothness_index > 0 and len(loads) > 1
        return max(loads) - min(loads) > self.scaling.time(1)


ADDITIVE = Variant(lambda problem: True, objective_of, AdditiveProblem, STRATEGIES)
