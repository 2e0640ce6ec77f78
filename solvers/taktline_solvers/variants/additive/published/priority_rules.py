"""Priority rules as heuristics for both textbook problems."""

from collections.abc import Generator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

from taktline_solvers._native import PriorityDirection, PriorityPass, PriorityRule
from taktline_solvers.portfolio.strategy import SLICE_WORK, Slices
from taktline_solvers.variants.additive.instance import Instance
from taktline_solvers.variants.additive.plan import Plan
from taktline_solvers.variants.additive.published.priority_searches import CycleSearch

_CALL_WORK = 3_000
_AIMING = (PriorityRule.MAX_TIME_L, PriorityRule.MAX_TIME_SLACK, PriorityRule.MAX_TS_AVAIL)
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Recipe:
    """A rule, and the way to apply it."""

    rule: PriorityRule
    direction: PriorityDirection
    dynamic: bool = False
    task_oriented: bool = False

    def prepare(self, instance: Instance, seed: int = 0) -> PriorityPass:
        """The native pass for one line."""
        return PriorityPass(
            instance.graph, self.rule, self.direction, self.dynamic, self.task_oriented, seed
        )


@dataclass(frozen=True)
class Found:
    """A heuristic's balance, its stations or cycle time, and the cycle times tried for it."""

    plan: Plan
    value: int
    trials: int = 1


Finding: TypeAlias = Generator[int, None, Found]
"""Yields work, in steps that may be far shorter than a slice."""


def fewest_stations(instance: Instance, recipe: Recipe, seed: int = 0) -> Finding:
    """Apply a rule at the instance's cycle time, whatever its limit on stations.

    A rule that reckons with latest stations aims at one station below the best known: first
    Scholl and Voß's upper bound, then its own result for as long as that improves.
    """
    total, cycle_time = instance.total_time, instance.cycle_time
    known = min(
        instance.size,
        total // (cycle_time + 1 - max(instance.times)) + 1,
        2 * total // (cycle_time + 1) + 1,
    )
    rule = recipe.prepare(instance, seed)
    yield from _apply(rule, cycle_time, known - 1)
    best = Found(Plan(tuple(rule.stations)), rule.station_count)
    while recipe.rule in _AIMING and best.value < known:
        known = best.value
        yield from _apply(rule, cycle_time, known - 1)
        if rule.station_count < known:
            best = Found(Plan(tuple(rule.stations)), rule.station_count)
    return best


def shortest_cycle(
    instance: Instance, stations: int, rules: Sequence[PriorityPass], search: CycleSearch
) -> Finding:
    """Search the cycle times for one at which any of the rules keeps to the stations."""
    best: list[int] = []
    shortest = count = 0
    trials = search(instance, stations)
    with suppress(StopIteration):
        cycle_time = next(trials)
        while True:
            count += 1
            load = None
            for rule in rules:
                yield from _apply(rule, cycle_time, stations)
                if rule.station_count <= stations:
                    best = rule.stations
                    shortest = load = rule.largest_load
                    break
            cycle_time = trials.send(load)
    return Found(Plan(tuple(best)), shortest, count)


def finish(steps: Generator[int, None, _Result]) -> _Result:
    """Take all the steps at once."""
    try:
        while True:
            next(steps)
    except StopIteration as end:
        result: _Result = end.value
        return result


def sliced(steps: Slices) -> Slices:
    """Gather short steps into slices."""
    gathered = 0
    for work in steps:
        gathered += work
        if gathered >= SLICE_WORK:
            yield gathered
            gathered = 0
    yield gathered


def _apply(rule: PriorityPass, cycle_time: int, aim: int) -> Slices:
    rule.start(cycle_time, aim)
    while not rule.done:
        yield rule.run(SLICE_WORK) + _CALL_WORK
