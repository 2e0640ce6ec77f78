"""`bbr` from nothing, so that no first balance hides a load that a rule pruned."""

from fractions import Fraction

import pytest

from benchmarks.papers.trial import Trial
from benchmarks.planted import planted
from taktline_solvers.portfolio.strategy import unlimited
from taktline_solvers.variants.additive.pruning import PRUNING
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


def proven_values(problem):
    trial = run_alone(Trial(problem, with_bounds=False), "bbr")
    if not trial.compiled.has_second_objective:
        return trial.value
    return trial.value, run_alone(second_trial(problem, trial.value), "bbr").value


@pytest.mark.parametrize("goal", ["stations", "operators+parallel", "operators+needed"])
@pytest.mark.parametrize("features", ["confidence", "limits+confidence", "machines+limits+rules"])
def test_pruning_changes_no_optimum_of_lines_too_long_for_brute_force(monkeypatch, goal, features):
    problems = [planted(f"{goal}+{features}", 13, seed, 0.7).problem for seed in range(20)]
    pruned = list(map(proven_values, problems))
    for rule in PRUNING:
        monkeypatch.setitem(PRUNING, rule, frozenset())
    assert list(map(proven_values, problems)) == pruned


@pytest.mark.parametrize(
    "kind", ["cycle_time+together+apart+machines", "cycle_time+u+together+limits"]
)
def test_rules_on_states_and_ends_change_no_shortest_cycle_time(monkeypatch, kind):
    problems = [planted(kind, 18, seed, 0.9).problem for seed in range(20)]
    pruned = list(map(proven_values, problems))
    for rule in ("dominant_states", "idle_ends"):
        monkeypatch.setitem(PRUNING, rule, frozenset())
    assert list(map(proven_values, problems)) == pruned
