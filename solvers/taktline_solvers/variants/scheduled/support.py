"""Which combinations of objective and rules can be solved."""

from taktline import InputError, Objective, Problem
from taktline_solvers.variants.combinations import Combination, checked_objective

_GENERAL = (
    *("layout=two-sided", "crew", "stations", "operators"),
    *("rules", "limits", "max_machines", "current", "max_moves"),
)
_COMBINATIONS = {
    Objective.STATIONS: Combination(("cycle_time",), _GENERAL),
    Objective.OPERATORS: Combination(("cycle_time",), _GENERAL),
    Objective.CYCLE_TIME: Combination((), _GENERAL),
    Objective.MOVES: Combination(("cycle_time", "current"), _GENERAL),
}


def objective_of(problem: Problem) -> Objective:
    """The problem's objective. A combination that is not supported is refused by name."""
    if problem.smooth:
        kind = "with crews" if problem.crew else "on a two-sided line"
        raise InputError(f"smoothing {kind} is not supported", "smooth")
    objective = checked_objective(problem, _COMBINATIONS)
    is_limited = problem.stations or problem.operators
    if objective in (Objective.CYCLE_TIME, Objective.MOVES) and not is_limited:
        name = "fewest moves" if objective is Objective.MOVES else "shortest cycle time"
        raise InputError(f"{name} needs a number of stations or of operators", "stations")
    return objective
