"""Which fields of a problem go with which objective. The rest is refused by name."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any

from taktline import InputError, Layout, Objective, Problem

_OBJECTIVES = {
    Objective.STATIONS: "fewest stations",
    Objective.CYCLE_TIME: "shortest cycle time",
    Objective.COST: "equipment selection",
    Objective.CAPACITY: "best line efficiency",
    Objective.MOVES: "fewest moves",
    Objective.OPERATORS: "fewest operators",
}
_FIELDS = {
    "cycle_time": "a cycle time",
    "stations": "a number of stations",
    "min_stations": "a range of stations",
    "equipment": "equipment types",
    "models": "mixed models",
    "layout=u": "a U-line",
    "rules": "shop-floor rules",
    "current": "the station of each task on today's line",
    "max_moves": "a limit on moves",
    "smooth": "smoothing",
    "parallel": "parallel operators",
    "operators": "a number of operators",
    "max_machines": "a limit on machine types",
    "limits": "limits on amounts",
    "safety_factor": "a confidence",
    "team": "a team",
    "crew": "crews",
    "layout=two-sided": "a two-sided line",
}
_KNOWN_RULES = ("together", "apart", "allowed_stations")


@dataclass(frozen=True)
class Combination:
    """The fields that one objective needs, and those that it may have as well."""

    needs: tuple[str, ...]
    takes: tuple[str, ...] = ()


def checked_objective(problem: Problem, combinations: Mapping[Objective, Combination]) -> Objective:
    """The problem's objective, if it has all that this needs and nothing that it cannot take."""
    objective = problem.objective
    if objective is None:
        if problem.cycle_time is None:
            raise InputError("give a cycle time or a number of stations", "cycle_time")
        raise InputError(
            "give a cycle time or a number of stations, not both, unless you minimise moves",
            "stations",
        )
    name = _OBJECTIVES.get(objective, objective)
    if objective not in combinations:
        raise InputError(f"{name} is not supported on this kind of line", "minimize")
    if problem.max_moves is not None and not problem.current:
        raise InputError(f"{_FIELDS['max_moves']} needs {_FIELDS['current']}", "current")
    combination, given = combinations[objective], list(given_fields(problem))
    for field in given:
        if field not in combination.needs + combination.takes:
            words = _FIELDS.get(field, field)
            raise InputError(f"{name} with {words} is not supported", field.partition("=")[0])
    for field in combination.needs:
        if field not in given:
            raise InputError(f"{name} needs {_FIELDS[field]}", field)
    return objective


def given_fields(problem: Problem) -> Iterator[str]:
    """Every field that is set, so that one that is added later is refused until it is listed."""
    for name in _set_fields(problem):
        if name == "layout" and problem.layout is not Layout.STRAIGHT:
            yield f"layout={problem.layout}"
        elif name not in ("line", "minimize", "layout"):
            yield name
    yield from (f"rules.{name}" for name in _set_fields(problem.rules) if name not in _KNOWN_RULES)


def _set_fields(value: Any) -> Iterator[str]:
    for field in fields(value):
        content = getattr(value, field.name)
        if content or (content == 0 and content is not False):
            yield field.name
