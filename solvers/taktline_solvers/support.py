"""Which combinations of objective, layout and rules can be solved. The rest is refused by name."""

from taktline import InputError, Layout, Objective, Problem

MOST_TRADE_OFF_POINTS = 100

_NAMES = {
    Objective.STATIONS: "fewest stations",
    Objective.CYCLE_TIME: "shortest cycle time",
    Objective.COST: "equipment selection",
    Objective.CAPACITY: "best line efficiency",
    Objective.MOVES: "fewest moves",
}
_FIELDS = {
    "cycle_time": "a cycle time",
    "stations": "a number of stations",
    "min_stations": "a range of stations",
    "equipment": "equipment types",
    "models": "mixed models",
    "layout": "a U-line",
    "rules": "shop-floor rules",
    "current": "the station of each task on today's line",
    "max_moves": "a limit on moves",
    "smooth": "smoothing",
}
_NEEDS = {
    Objective.STATIONS: ("cycle_time",),
    Objective.CYCLE_TIME: ("stations",),
    Objective.COST: ("cycle_time", "equipment"),
    Objective.CAPACITY: ("stations", "min_stations"),
    Objective.MOVES: ("cycle_time", "stations", "current"),
}
_GENERAL = ("layout", "rules", "models", "current", "max_moves", "smooth")
_TAKES = {
    Objective.STATIONS: _GENERAL,
    Objective.CYCLE_TIME: _GENERAL,
    Objective.COST: ("current", "smooth"),
    Objective.CAPACITY: ("layout", "current"),
    Objective.MOVES: _GENERAL,
}


def objective_of(problem: Problem) -> Objective:
    """The problem's objective, if it has all that this needs and nothing that it cannot take."""
    objective = problem.objective
    if objective is None:
        if problem.cycle_time is None:
            raise InputError("give a cycle time or a number of stations", "cycle_time")
        raise InputError(
            "give a cycle time or a number of stations, not both, unless you minimise moves",
            "stations",
        )
    given = {field for field in _FIELDS if getattr(problem, field)}
    if problem.layout is Layout.STRAIGHT:
        given.remove("layout")
    if problem.max_moves is not None:
        given.add("max_moves")
        if not problem.current:
            raise InputError(f"{_FIELDS['max_moves']} needs {_FIELDS['current']}", "current")
    for field, words in _FIELDS.items():
        if field in given and field not in _NEEDS[objective] + _TAKES[objective]:
            raise InputError(f"{_NAMES[objective]} with {words} is not supported", field)
    for field in _NEEDS[objective]:
        if field not in given:
            raise InputError(f"{_NAMES[objective]} needs {_FIELDS[field]}", field)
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
