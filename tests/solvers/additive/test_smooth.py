import threading

import pytest

from taktline import Improvement, Options, Outcome, Problem, StopReason, Task
from taktline_solvers import solve
from tests.brute_force import least_smoothness, optimum
from tests.random_problems import KINDS, random_problem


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
    for seed in range(1, 9):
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
