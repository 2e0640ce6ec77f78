"""Every heuristic must find a good balance on its own, from none or from a poor one."""

from dataclasses import replace
from functools import cache

import pytest

from benchmarks.papers.trial import Trial
from benchmarks.planted import planted
from taktline import Balance, Objective, Station
from taktline_solvers.registry import compile_problem
from taktline_solvers.variants.additive.variant import STRATEGIES
from tests.solvers.counted_runs import MILLISECOND, run_alone

LIMITS = "apart+models+machines+limits+confidence"
KINDS = (
    *("stations", "cycle_time", "stations+u", "cycle_time+u", "cost", "moves"),
    *("stations+rules", "cycle_time+u+rules", "stations+max_moves", f"stations+{LIMITS}"),
    *("operators+parallel", f"operators+needed+{LIMITS}", "cycle_time+parallel+confidence"),
)
NEED_A_START = ("beam:windows", "annealing")
HEURISTICS = [name for name, each in STRATEGIES.items() if not each.exact and name != "relaxation"]


@cache
def line_of(kind):
    return planted(kind, 24, 0, least_fill=0.7)


def poor_balance(line):
    """A station for each task. Where the stations are limited, the last takes all that is left."""
    stations = line.balance.stations
    if line.problem.objective is Objective.CYCLE_TIME:
        ids = [task.id for task in line.problem.line.in_order()]
        few = sum(station.operators for station in stations) - 1
        return Balance([*([task] for task in ids[:few]), ids[few:]])
    return Balance(
        Station([task], equipment=station.equipment)
        for station in stations
        for task in station.tasks
    )


def check_heuristic(name):
    lines = [line_of(kind) for kind in KINDS]
    lines = [
        each for each in lines if STRATEGIES[name].supports(compile_problem(each.problem).instance)
    ]
    assert lines
    for line in lines:
        trial, aim = Trial(line.problem), 1.5 * float(line.objective)
        if name in NEED_A_START:
            trial.offer(trial.compiled.solution(poor_balance(line)))
        assert trial.objective > aim
        run_alone(trial, name, 1000 * MILLISECOND, lambda trial, aim=aim: trial.objective <= aim)
        assert trial.objective <= aim, "it found no good balance"
        assert trial.lower_bound <= line.objective


@pytest.mark.parametrize("name", HEURISTICS)
def test_a_heuristic_finds_a_good_balance_on_its_own(name):
    check_heuristic(name)


@pytest.mark.parametrize("name", ["beam", *NEED_A_START])
def test_a_heuristic_that_does_nothing_is_caught(monkeypatch, name):
    def idle(context):
        while True:
            yield MILLISECOND

    monkeypatch.setitem(STRATEGIES, name, replace(STRATEGIES[name], run=idle))
    with pytest.raises(AssertionError, match="it found no good balance"):
        check_heuristic(name)
