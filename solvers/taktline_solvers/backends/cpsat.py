"""CP-SAT at work on a constraint program."""

import math
import threading
from collections.abc import Callable, Mapping

from ortools.sat.python import cp_model

from taktline_solvers.backends.formulation import Reporter, Verdict
from taktline_solvers.portfolio.strategy import DropOutError

_CHECK_SECONDS = 0.02
_ROUNDING = 0.01
"""Bounds are whole numbers, but come as floats that may have been scaled."""


def solve(
    program: cp_model.CpModel,
    solution: Callable[[Callable[[cp_model.IntVar], int]], object],
    reporter: Reporter,
    parameters: Mapping[str, int],
) -> Verdict:
    """Solve to the end, or until the run is outdated. `solution` reads the variables' values."""
    solver = cp_model.CpSolver()
    fixed = {"num_workers": 1, "random_seed": reporter.seed, "catch_sigint_signal": False}
    for name, value in {**parameters, **fixed}.items():
        setattr(solver.parameters, name, value)

    def report(bound: float) -> None:
        if math.isfinite(bound):
            reporter.proved(math.ceil(bound - _ROUNDING))

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            reporter.found(solution(self.value))
            report(self.best_objective_bound)

    def stop_when_outdated() -> None:
        # A request that comes before the search has begun is lost, so it is repeated.
        while not finished.wait(_CHECK_SECONDS):
            if reporter.outdated.is_set():
                solver.stop_search()

    finished = threading.Event()
    solver.best_bound_callback = report
    # A search for cores gains next to nothing from an incumbent, and would lose its cores.
    if not solver.parameters.optimize_with_core:
        threading.Thread(target=stop_when_outdated, daemon=True).start()
    status = solver.solve(program, Listener())
    finished.set()
    if status == cp_model.OPTIMAL:
        reporter.found(solution(solver.value))
        report(solver.best_objective_bound)
        return Verdict.OPTIMAL
    if reporter.outdated.is_set():
        return Verdict.INTERRUPTED
    if status == cp_model.INFEASIBLE:
        return Verdict.INFEASIBLE
    raise DropOutError(f"CP-SAT ended with the status {status.name}")
