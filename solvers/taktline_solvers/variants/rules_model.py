"""`StationRules` in a constraint model. Only a child process imports this, for it loads CP-SAT."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from ortools.sat.python import cp_model

from taktline_solvers.variants.station_rules import StationRules

Placements = Sequence[Mapping[int, cp_model.IntVar]]
"""For each task, and each station that it may go to, whether it does. Exactly one holds."""


def add_rules(model: cp_model.CpModel, at: Placements, rules: StationRules) -> cp_model.LinearExprT:
    """Add every rule and limit to the model, and return the number of moves."""
    for task, stations in rules.allowed.items():
        model.add_bool_and([~here for s, here in at[task].items() if s not in stations])
    for group in rules.together:
        for one, other in pairwise(group):
            for station in at[one].keys() | at[other].keys():
                model.add(at[one].get(station, 0) == at[other].get(station, 0))
    for group in rules.apart:
        for placed in _by_station(at, group):
            model.add_at_most_one(placed.values())
    for limit in rules.limits:
        for placed in _by_station(at, range(len(at))):
            model.add(sum(limit.amounts[t] * here for t, here in placed.items()) <= limit.limit)
    if rules.max_machines is not None:
        for placed in _by_station(at, range(len(at))):
            needs = [(kind, here) for task, here in placed.items() for kind in rules.machines[task]]
            has = {kind: model.new_bool_var("") for kind in sorted({kind for kind, _ in needs})}
            for kind, here in needs:
                model.add_implication(here, has[kind])
            model.add(sum(has.values()) <= rules.max_machines)
    moves = sum(1 - at[task].get(s, 0) for task, today in rules.current.items() for s in today)
    if rules.max_moves is not None:
        model.add(moves <= min(rules.max_moves, sum(map(len, rules.current.values()))))
    return moves


def _by_station(at: Placements, tasks: Iterable[int]) -> Iterable[dict[int, cp_model.IntVar]]:
    stations: defaultdict[int, dict[int, cp_model.IntVar]] = defaultdict(dict)
    for task in tasks:
        for station, here in at[task].items():
            stations[station][task] = here
    return stations.values()
