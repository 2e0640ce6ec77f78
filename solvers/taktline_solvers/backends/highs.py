"""HiGHS at work on a program.

PuLP only builds the program. It would drop the start, and call any run that ends "optimal".
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Protocol

import pulp  # type: ignore[import-untyped]
from highspy import Highs, HighsCallbackEvent, HighsModelStatus, HighsSolution

from taktline_solvers.backends.formulation import Reporter, Verdict
from taktline_solvers.portfolio.strategy import DropOutError

_ABSOLUTE_ERROR = 1e-3
_RELATIVE_ERROR = 1e-6
_INFEASIBLE = (HighsModelStatus.kInfeasible, HighsModelStatus.kUnboundedOrInfeasible)


class IntegerProgram(Protocol):
    """A program with a whole objective."""

    @property
    def problem(self) -> pulp.LpProblem:
        """The variables, the constraints and the objective."""

    @property
    def start(self) -> Mapping[pulp.LpVariable, int]:
        """Values to start from."""

    def solution(self, value: Callable[[pulp.LpVariable], float]) -> object:
        """The solution that the variables' values stand for."""

    def bound(self, score: int) -> int:
        """The bound to report for a bound on the program's own objective."""


def solve(program: IntegerProgram, reporter: Reporter, *, warm: bool, presolve: bool) -> Verdict:
    """Solve to the end, or until the run is outdated."""
    builder = pulp.HiGHS(
        msg=False,
        threads=1,
        gapRel=0,
        random_seed=reporter.seed,
        presolve="choose" if presolve else "off",
    )
    builder.createAndConfigureSolver(program.problem)
    builder.buildSolverModel(program.problem)
    highs: Highs = program.problem.solverModel
    if warm:
        start = HighsSolution()
        start.col_value = [program.start.get(x, 0) for x in program.problem.variables()]
        highs.setSolution(start)

    def report_solution(values: Sequence[float]) -> None:
        reporter.found(program.solution(lambda variable: values[variable.index]))

    def report_bound(score: float) -> None:
        if math.isfinite(score):
            error = _ABSOLUTE_ERROR + _RELATIVE_ERROR * abs(score)
            reporter.proved(program.bound(math.ceil(score - error)))

    def on_progress(event: HighsCallbackEvent) -> None:
        report_bound(event.data_out.mip_dual_bound)
        if reporter.outdated.is_set():
            event.interrupt()

    highs.cbMipImprovingSolution.subscribe(
        lambda event: report_solution(list(event.data_out.mip_solution))
    )
    highs.cbMipInterrupt.subscribe(on_progress)
    highs.run()
    status = highs.getModelStatus()
    if status == HighsModelStatus.kOptimal:
        report_solution(highs.getSolution().col_value)
        report_bound(highs.getInfo().mip_dual_bound)
        return Verdict.OPTIMAL
    if reporter.outdated.is_set():
        return Verdict.INTERRUPTED
    if status in _INFEASIBLE:
        return Verdict.INFEASIBLE
    raise DropOutError(f"HiGHS ended with the status {highs.modelStatusToString(status)}")
