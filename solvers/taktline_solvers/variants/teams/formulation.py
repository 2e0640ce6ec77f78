"""CP-SAT as a strategy."""

from dataclasses import dataclass
from functools import partial

from taktline_solvers.backends.formulation import Formulation, Program, Reporter, Verdict
from taktline_solvers.backends.process import solve_in_child
from taktline_solvers.portfolio.strategy import DropOutError, Strategy
from taktline_solvers.variants.teams.features import WITH_RULES
from taktline_solvers.variants.teams.instance import Instance
from taktline_solvers.variants.teams.plan import Plan

_BASE_BYTES = 110 << 20
_BYTES_PER_CHOICE = 12_000
_LARGEST = 2**40
"""CP-SAT reports its bounds as floats, which must be exact."""


def model_bytes(instance: Instance) -> int:
    """About how much memory the child process needs."""
    choices = sum(instance.counts) + instance.stations * instance.rules.positional
    return _BASE_BYTES + _BYTES_PER_CHOICE * instance.size * choices


@dataclass(frozen=True)
class TeamFormulation(Formulation[Plan]):
    """Variables that give each task a member, and each member a position."""

    instance: Instance

    def program(self, best: Plan | None, bound: int) -> Program:
        upper = self.instance.worst if best is None else self.value(best)
        if upper > _LARGEST:
            raise DropOutError("the times have too many digits for it")
        solve = partial(self._solve, min(bound, upper), upper, best)
        return Program(solve, upper, model_bytes(self.instance))

    def value(self, solution: Plan) -> int:
        return self.instance.value(solution)

    def _solve(self, lower: int, upper: int, best: Plan | None, reporter: Reporter) -> Verdict:
        """Only the child loads CP-SAT."""
        from taktline_solvers.backends import cpsat
        from taktline_solvers.variants.teams.cp import ConstraintProgram

        program = ConstraintProgram(self.instance, lower, upper)
        if best:
            program.hint(best)
        return cpsat.solve(program.model, program.solution, reporter, {})


CPSAT = Strategy(
    "cpsat",
    "A model of tasks, members and their order on CP-SAT, hinted with the best balance so far",
    lambda context: solve_in_child(context, TeamFormulation(context.instance)),
    WITH_RULES,
    exact=True,
)
