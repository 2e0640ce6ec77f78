"""Which combinations of objective, layout and rules can be solved."""

from taktline import InputError, Objective, Problem
from taktline_solvers.variants.combinations import Combination, checked_objective

MOST_TRADE_OFF_POINTS = 100

_GENERAL = (
    *("layout=u", "rules", "models", "current", "max_moves", "smooth"),
    *("max_machines", "limits", "safety_factor"),
)
_STAFFED = (*_GENERAL, "stations", "operators", "parallel")
_COMBINATIONS = {
    Objective.STATIONS: Combination(("cycle_time",), _GENERAL),
    Objective.CYCLE_TIME: Combination((), _STAFFED),
    Objective.OPERATORS: Combination(("cycle_time", "parallel"), _STAFFED),
    Objective.COST: Combination(("cycle_time", "equipment"), ("current", "smooth")),
    Objective.CAPACITY: Combination(("stations", "min_stations"), ("layout=u", "current")),
    Objective.MOVES: Combination(("cycle_time", "current"), _STAFFED),
}
_COUNTED = {Objective.CYCLE_TIME: "shortest cycle time", Objective.MOVES: "fewest moves"}
"""These need a number of stations, or of operators."""


def objective_of(problem: Problem) -> Objective:
    """The problem's objective. A combination that is not supported is refused by name."""
    objective = checked_objective(problem, _COMBINATIONS)
    if objective in _COUNTED and not (problem.stations or problem.operators):
        raise InputError(f"{_COUNTED[objective]} needs a number of stations", "stations")
    if len(station_counts(problem)) > MOST_TRADE_OFF_POINTS:
        raise InputError(
            f"a range may have at most {MOST_TRADE_OFF_POINTS} station counts", "min_stations"
        )
    return objective


def station_counts(problem: Problem) -> range:
    """The station counts of the trade-off; none unless the objective is the best efficiency."""
    if problem.min_stations is None or problem.stations is None:
        return range(0)
    return range(problem.min_stations, problem.stations + 1)
