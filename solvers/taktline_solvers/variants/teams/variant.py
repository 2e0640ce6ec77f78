"""This kind of line, as the race sees it."""

from fractions import Fraction

from taktline import Analysis, Balance, Objective, Problem, Update
from taktline.quantities import MILLION
from taktline_solvers.portfolio.strategy import Allocation, TimeLeft
from taktline_solvers.portfolio.variant import CompiledProblem, Variant
from taktline_solvers.variants.rounding import rounding_notices
from taktline_solvers.variants.teams import allocation, analysis, bounds, diagnosis
from taktline_solvers.variants.teams.bbr import BBR
from taktline_solvers.variants.teams.beam import BEAM
from taktline_solvers.variants.teams.first_balance import PRIORITY, first_plan
from taktline_solvers.variants.teams.formulation import CPSAT
from taktline_solvers.variants.teams.instance import Instance
from taktline_solvers.variants.teams.plan import Plan
from taktline_solvers.variants.teams.repair import REPAIR
from taktline_solvers.variants.teams.scaling import Scaling
from taktline_solvers.variants.teams.search_space import search_space
from taktline_solvers.variants.teams.support import objective_of

STRATEGIES = {strategy.name: strategy for strategy in (PRIORITY, BEAM, REPAIR, BBR, CPSAT)}


class TeamProblem(CompiledProblem[Instance, Plan]):
    """A problem in which each station is staffed by one member of a team."""

    def __init__(self, problem: Problem, objective: Objective) -> None:
        self.scaling = Scaling(problem, objective)
        is_time = objective is Objective.CYCLE_TIME
        self.objective_unit = Fraction(self.scaling.time_unit if is_time else MILLION)
        self.problem, self.instance, self.strategies = problem, self.scaling.instance, STRATEGIES

    def current_solution(self) -> Plan | None:
        """Today's stations, with the members who suit them best."""
        instance, today = self.instance, self.problem.current
        if len(today) < instance.size:
            return None
        stations = [today[task] - 1 for task in self.scaling.ids]
        if not instance.rules.positional:
            numbers = {station: number for number, station in enumerate(sorted({*stations}))}
            stations = [numbers[station] for station in stations]
        if (count := max(stations) + 1) > instance.stations:
            return None
        return instance.plan(stations, search_space(instance).staffed(stations, count).members)

    def first_solution(self, instance: Instance, time_left: TimeLeft) -> Plan | None:
        return first_plan(instance, time_left)

    def quick_bounds(self, instance: Instance, time_left: TimeLeft) -> dict[str, int]:
        return bounds.quick_bounds(instance, time_left)

    def allocations(self, instance: Instance, lane: int) -> dict[str, Allocation]:
        return allocation.allocations(instance, lane)

    def evident_conflict(self) -> str:
        return diagnosis.evident_conflict(self.scaling)

    def explain(self, time_left: TimeLeft) -> str:
        return diagnosis.explain(self.scaling, time_left)

    def analysis(self, first: Update | None) -> Analysis:
        return analysis.analysis_of(self, self.scaling, first)

    def notices(self) -> tuple[str, ...]:
        return rounding_notices(self.problem)

    def solution(self, balance: Balance) -> Plan:
        return self.scaling.plan(balance)

    def balance(self, solution: Plan) -> Balance:
        return self.scaling.balance(solution)


TEAMS = Variant(lambda problem: bool(problem.team), objective_of, TeamProblem, STRATEGIES)
