"""CP-SAT at work on a model."""

import math
import threading

from ortools.sat.python import cp_model

from taktline import Objective
from taktline_solvers.models.cp_model import ConstraintModel
from taktline_solvers.models.frame import Frame
from taktline_solvers.models.round import Round, Verdict
from taktline_solvers.strategy import DropOutError

_CHECK_SECONDS = 0.02
_CONFLICTS_PER_TRIAL = 1_000
_ROUNDING = 0.01
"""Bounds are whole numbers, but come as floats that may have been scaled."""


def solve(frame: Frame, attempt: Round) -> Verdict:
    """Solve to the end, or until the round is outdated."""
    model = ConstraintModel(frame, attempt.method.model)
    solver = cp_model.CpSolver()
    _configure(solver, frame.instance.objective, attempt.seed)

    def report(bound: float) -> None:
        if math.isfinite(bound):
            attempt.proved(math.ceil(bound - _ROUNDING))

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            attempt.found(model.plan(self.value))
            report(self.best_objective_bound)

    def stop_when_outdated() -> None:
        # A request that comes before the search has begun is lost, so it is repeated.
        while not finished.wait(_CHECK_SECONDS):
            if attempt.outdated.is_set():
                solver.stop_search()

    finished = threading.Event()
    solver.best_bound_callback = report
    # A search for cores gains next to nothing from an incumbent, and would lose its cores.
    if not solver.parameters.optimize_with_core:
        threading.Thread(target=stop_when_outdated, daemon=True).start()
    status = solver.solve(model.model, Listener())
    finished.set()
    if status == cp_model.OPTIMAL:
        attempt.found(model.plan(solver.value))
        report(solver.best_objective_bound)
        return Verdict.OPTIMAL
    if attempt.outdated.is_set():
        return Verdict.INTERRUPTED
    if status == cp_model.INFEASIBLE:
        return Verdict.INFEASIBLE
    raise DropOutError(f"CP-SAT ended with the status {status.name}")


def _configure(solver: cp_model.CpSolver, objective: Objective, seed: int) -> None:
    """Presolve and probing cost these models more than they give. So does the linear relaxation,
    except that it is the only source of a bound on a cost."""
    parameters = solver.parameters
    parameters.num_workers = 1
    parameters.random_seed = seed
    parameters.catch_sigint_signal = False
    parameters.cp_model_presolve = False
    parameters.cp_model_probing_level = 0
    parameters.symmetry_level = 0
    parameters.linearization_level = int(objective is Objective.COST)
    if objective is Objective.MOVES:
        parameters.optimize_with_core = True
        parameters.core_minimization_level = 1  # a thorough one costs more than it saves
    if objective is Objective.CYCLE_TIME:
        parameters.binary_search_num_conflicts = _CONFLICTS_PER_TRIAL
