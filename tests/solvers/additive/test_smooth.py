import threading
from fractions import Fraction
from itertools import pairwise

import pytest

from benchmarks.planted import planted
from taktline import Improvement, Options, Outcome, Problem, StopReason, Task
from taktline_solvers import solve
from tests.brute_force import HAIR, least_smoothness, most_stations, optimum
from tests.random_problems import KINDS, STAFFED_KINDS, random_problem
from tests.solvers.counted_runs import race_for


def test_updates_say_that_the_smoothness_improved():
    # A greedy fill gives 10 and 6; a and d against b and c gives 8 and 8.
    tasks = [Task("a", 6), Task("b", 4), Task("c", 4), Task("d", 2)]
    updates = []
    final = solve(Problem(tasks, cycle_time=10, smooth=True), on_update=updates.append)
    assert sorted(updates[0].evaluation.loads) == [6, 10]
    assert (final.evaluation.loads, final.improved) == ((8, 8), Improvement.SMOOTHNESS)
    assert (final.outcome, final.stop_reason) == (Outcome.OPTIMAL, StopReason.PROVEN)


@pytest.mark.parametrize("kind", [k for k in KINDS if k.startswith(("stations", "cycle", "moves"))])
def test_it_finds_the_smoothest_of_the_best_balances(kind):
    for seed in range(1, 6):
        problem = random_problem(kind, seed).replace(smooth=True)
        if (best := optimum(problem)) is None:
            continue
        cancel, updates = threading.Event(), []

        def least(update, problem=problem, best=best):
            moves = best if problem.objective == "moves" else problem.max_moves
            stations = len(update.balance.stations)
            return least_smoothness(problem, stations, problem.cycle_time or best, moves)

        def watch(update, cancel=cancel, updates=updates):
            updates.append(update)
            if update.outcome is Outcome.OPTIMAL and update.evaluation.smoothness_index == (
                pytest.approx(least(update))
            ):
                cancel.set()

        final = solve(problem, Options(deadline=3), on_update=watch, cancel=cancel)
        assert cancel.is_set(), (seed, final.evaluation.smoothness_index, least(final))
        objectives = [update.objective for update in updates if update.balance]
        assert objectives == sorted(objectives, reverse=True)


@pytest.mark.parametrize("kind", STAFFED_KINDS)
def test_it_keeps_both_objectives(kind):
    for seed in range(1, 4):
        problem = random_problem(kind, seed)
        if (best := optimum(problem)) is None:
            continue
        start = solve(problem, Options(deadline=60)).balance
        updates = race_for(problem.replace(smooth=True), 12, Options(start=start))
        check_smoothing(updates)
        assert best <= Fraction(updates[-1].objective) < best + HAIR
        if problem.parallel:
            assert updates[-1].second_objective == most_stations(problem, best)


@pytest.mark.parametrize(
    "kind",
    [
        *("stations+machines+limits", "stations+u+confidence", "cycle_time+confidence"),
        *("operators+parallel", "operators+needed+models+machines+limits+confidence"),
    ],
)
def test_it_evens_out_the_loads_of_staffed_stations(kind):
    lines = (planted(f"{kind}+smooth", 14, seed, least_fill=0.7) for seed in range(8))
    assert any(check_smoothing(race_for(line.problem, turns=60)) for line in lines)


def check_smoothing(updates):
    """The number of smoothing steps, of which none may change an objective."""
    assert not [notice for notice in updates[-1].notices if "dropped out" in notice]
    steps = [pair for pair in pairwise(updates) if pair[1].improved is Improvement.SMOOTHNESS]
    for before, after in steps:
        assert after.objective == before.objective
        assert after.second_objective == before.second_objective
        assert after.evaluation.smoothness_index < before.evaluation.smoothness_index
    return len(steps)
