"""Which combinations of objective and rules can be solved with a team."""

from taktline import InputError, Layout, Objective, Problem
from taktline_solvers.variants.combinations import Combination, checked_objective

_GENERAL = ("team", "stations", "rules", "limits", "max_machines", "current", "max_moves")
_COMBINATIONS = {
    Objective.STATIONS: Combination(("cycle_time",), _GENERAL),
    Objective.CYCLE_TIME: Combination((), _GENERAL),
    Objective.MOVES: Combination(("cycle_time", "current"), _GENERAL),
}


def objective_of(problem: Problem) -> Objective:
    """The problem's objective. A combination that is not supported is refused by name."""
    for field, words, is_given in (
        ("layout", "a U-line", problem.layout is Layout.U),
        ("smooth", "smoothing", problem.smooth),
        ("safety_factor", "a confidence", problem.safety_factor is not None),
        ("operators", "a number of operators", problem.operators),
        ("min_stations", "a range of stations", problem.min_stations),
    ):
        if is_given:
            raise InputError(f"combining a team with {words} is not supported", field)
    return checked_objective(problem, _COMBINATIONS)
