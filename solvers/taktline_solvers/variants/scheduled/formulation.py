"""CP-SAT as a strategy."""

from dataclasses import dataclass
from functools import partial

from taktline_solvers.backends.formulation import Formulation, Program, Reporter, Verdict
from taktline_solvers.backends.process import solve_in_child
from taktline_solvers.portfolio.strategy import Strategy
from taktline_solvers.variants.scheduled.features import SCHEDULED
from taktline_solvers.variants.scheduled.instance import Instance
from taktline_solvers.variants.scheduled.plan import Plan
from taktline_solvers.variants.scheduled.search_space import ScheduleLimits, SearchSpace

_BASE_BYTES = 110 << 20
_BYTES_PER_CHOICE = 6_000
"""For each choice of a station and an operator for a task."""


@dataclass(frozen=True)
class TimelineFormulation(Formulation[Plan]):
    """Variables that give each task a station, an operator and a start."""

    instance: Instance

    def program(self, best: Plan | None, bound: int) -> Program | None:
        instance = self.instance
        space = SearchSpace(instance)
        upper = space.worst if best is None else instance.value(best)
        limits = space.limits(upper)
        question = space.question(limits)
        if question.refuted:
            return None
        windows = [
            range(before, limits.stations - after)
            for before, after in zip(question.stations_before, question.stations_after, strict=True)
        ]
        memory = _BASE_BYTES + _BYTES_PER_CHOICE * instance.crew * sum(map(len, windows))
        solve = partial(self._solve, limits, windows, min(bound, upper), best)
        return Program(solve, upper, memory)

    def value(self, solution: Plan) -> int:
        return self.instance.value(solution)

    def _solve(
        self,
        limits: ScheduleLimits,
        windows: list[range],
        bound: int,
        best: Plan | None,
        reporter: Reporter,
    ) -> Verdict:
        """Only the child loads CP-SAT."""
        from taktline_solvers.backends import cpsat
        from taktline_solvers.variants.scheduled.cp import ConstraintProgram

        program = ConstraintProgram(self.instance, limits, windows, bound)
        if best:
            program.hint(best)
        return cpsat.solve(program.model, program.solution, reporter, {})


CPSAT = Strategy(
    "cpsat",
    "A scheduling model on CP-SAT, hinted with the best balance so far",
    lambda context: solve_in_child(context, TimelineFormulation(context.instance)),
    SCHEDULED,
    exact=True,
)
