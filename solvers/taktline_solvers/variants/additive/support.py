"""Which combinations of objective, layout and rules can be solved."""

from taktline import InputError, Objective, Problem
from taktline_solvers.variants.combinations import Combination, checked_objective

MOST_TRADE_OFF_POINTS = 100

_GENERAL = ("layout=u", "rules", "models", "current", "max_moves", "smooth")
_COMBINATIONS = {
    Objective.STATIONS: Combination(("cycle_time",), _GENERAL),
    Objective.CYCLE_TIME: Combination(("stations",), _GENERAL),
    Objective.COST: Combination(("cycle_time", "equipment"), ("current", "smooth")),
    Objective.CAPACITY: Combination(("stations", "min_stations"), ("layout=u", "current")),
    Objective.MOVES: Combination(("cycle_time", "stations", "current"), _GENERAL),
}


def objective_of(problem: Problem) -> Objective:
    """The problem's objective. A combination that is not supported is refused by name."""
    objective = checked_objective(problem, _COMBINATIONS)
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
