"""HiGHS at work on a program.

PuLP only builds the model. It would drop the start, and call any run that ends "optimal".
"""

import math
from collections.abc import Sequence

import pulp  # type: ignore[import-untyped]
from highspy import Highs, HighsCallbackEvent, HighsModelStatus, HighsSolution

from taktline_solvers.models.frame import Frame
from taktline_solvers.models.method import Model
from taktline_solvers.models.milp_model import IntegerProgram
from taktline_solvers.models.round import Round, Verdict
from taktline_solvers.strategy import DropOutError

_ABSOLUTE_ERROR = 1e-3
_RELATIVE_ERROR = 1e-6
_INFEASIBLE = (HighsModelStatus.kInfeasible, HighsModelStatus.kUnboundedOrInfeasible)


def solve(frame: Frame, attempt: Round) -> Verdict:
    """Solve to the end, or until the round is outdated."""
    program = IntegerProgram(frame, attempt.method.model)
    # Most of the false optima and infeasibilities reported against HiGHS come from its presolve,
    # so the model that ends jobs in the default race does without.
    presolve = "off" if attempt.method.model is Model.MILP else "choose"
    builder = pulp.HiGHS(
        msg=False, threads=1, gapRel=0, random_seed=attempt.seed, presolve=presolve
    )
    builder.createAndConfigureSolver(program.problem)
    builder.buildSolverModel(program.problem)
    highs: Highs = program.problem.solverModel
    if frame.start:
        start = HighsSolution()
        start.col_value = [program.start.get(x, 0) for x in program.problem.variables()]
        highs.setSolution(start)

    def report_plan(values: Sequence[float]) -> None:
        attempt.found(program.plan(lambda variable: values[variable.index]))

    def report_bound(score: float) -> None:
        if math.isfinite(score):
            error = _ABSOLUTE_ERROR + _RELATIVE_ERROR * abs(score)
            attempt.proved(program.bound(math.ceil(score - error)))

    def on_progress(event: HighsCallbackEvent) -> None:
        report_bound(event.data_out.mip_dual_bound)
        if attempt.outdated.is_set():
            event.interrupt()

    highs.cbMipImprovingSolution.subscribe(
        lambda event: report_plan(list(event.data_out.mip_solution))
    )
    highs.cbMipInterrupt.subscribe(on_progress)
    highs.run()
    status = highs.getModelStatus()
    if status == HighsModelStatus.kOptimal:
        report_plan(highs.getSolution().col_value)
        report_bound(highs.getInfo().mip_dual_bound)
        return Verdict.OPTIMAL
    if attempt.outdated.is_set():
        return Verdict.INTERRUPTED
    if status in _INFEASIBLE:
        return Verdict.INFEASIBLE
    raise DropOutError(f"HiGHS ended with the status {highs.modelStatusToString(status)}")
