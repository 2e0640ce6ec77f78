"""`bbr` from nothing, against brute force: no first balance hides a load that a rule pruned."""

from fractions import Fraction

import pytest

from benchmarks.papers.trial import Trial
from taktline_solvers.portfolio.strategy import unlimited
from tests.brute_force import HAIR, most_stations, optimum
from tests.random_problems import STAFFED_KINDS, random_problem
from tests.solvers.counted_runs import run_alone, second_trial


def check_both_objectives(problem):
    best, trial = optimum(problem), Trial(problem, with_bounds=False)
    compiled = trial.compiled
    if compiled.evident_conflict():
        assert best is None
        return
    run_alone(trial, "bbr")
    assert trial.proven
    assert trial.infeasible == (best is None)
    if best is None:
        return
    assert best <= Fraction(compiled.value(trial.value)) < best + HAIR
    assert max(compiled.quick_bounds(trial.instance, unlimited).values()) <= trial.value
    if compiled.has_second_objective:
        second = run_alone(second_trial(problem, trial.value), "bbr")
        assert not second.infeasible
        assert second.proven
        assert compiled.instance.value(second.best) == trial.value
        assert compiled.second_objective(second.best) == most_stations(problem, best)
        assert max(compiled.quick_bounds(second.instance, unlimited).values()) <= second.value


@pytest.mark.parametrize("kind", STAFFED_KINDS)
def test_bbr_proves_the_true_optimum_of_both_objectives(kind):
    for seed in range(1000, 1008):
        check_both_objectives(random_problem(kind, seed, 7))
