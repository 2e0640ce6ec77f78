"""Lines too large for brute force, built around a legal balance that no bound may pass."""

from itertools import product

import pytest

from benchmarks.papers.trial import Trial
from benchmarks.planted import Planted, planted
from taktline import Options, Outcome, evaluate
from taktline_solvers.admission import admit
from taktline_solvers.variants.additive import pruning
from taktline_solvers.variants.additive.features import STAFFED
from tests.solvers.counted_runs import MILLISECOND, race_for, run_alone, second_trial

GOALS = (
    *("stations", "cycle_time", "moves"),
    *("operators+parallel", "operators+needed", "cycle_time+parallel"),
    *("moves+parallel", "moves+needed"),
)
WITHOUT_RULES = ("cost", "cost+smooth", "capacity", "capacity+u")
FEATURES = ("u", "rules", "models", "max_moves", "machines", "limits", "confidence")
STRAIGHT = "+".join(FEATURES[1:])
KINDS = (
    *GOALS,
    *WITHOUT_RULES,
    *map("+".join, product(GOALS, (*FEATURES, STRAIGHT, f"u+smooth+{STRAIGHT}"))),
    *(f"{goal}+station_limit" for goal in GOALS if "+" in goal),
)
"""Every objective with each feature that it takes, and with all of them."""

FULL = 0.995
"""With stations so full, the planted balance is one of very few optimal ones."""


def lines_of(kind):
    """Small full lines, on which a search reaches a proof, and a large one with room to spare."""
    size = (50, 100, 200)[KINDS.index(kind) % 3]
    return [planted(kind, 20, 0, FULL), planted(kind, 30, 1, FULL), planted(kind, size, 2)]


def check_bbr(line, work):
    """Without a first balance, and so with nothing to hide a pruned load."""
    trial = run_alone(Trial(line.problem), "bbr", work)
    assert not trial.infeasible, "passes the planted balance"
    assert trial.compiled.bound(trial.bound) <= line.objective, "passes the planted balance"
    if trial.compiled.has_second_objective:
        plan = trial.compiled.solution(line.balance)
        second = run_alone(second_trial(line.problem, trial.instance.value(plan)), "bbr", work)
        assert not second.infeasible, "passes the planted balance"
        assert second.bound <= second.instance.value(plan), "passes the planted balance"


@pytest.mark.parametrize("kind", KINDS)
def test_no_bound_passes_the_planted_balance(kind):
    for line in lines_of(kind):
        problem = line.problem
        for update in race_for(problem, turns=12):
            assert update.outcome is not Outcome.INFEASIBLE
            assert not update.contradicted
            assert not [notice for notice in update.notices if "dropped out" in notice]
            assert (update.lower_bound or 0) <= line.objective
            if update.second_proven and update.objective == line.objective:
                assert update.second_objective >= len(line.balance.stations)
        if problem.min_stations:
            # The race splits a range into one problem for each number of stations.
            count = len(line.balance.stations)
            problem = problem.replace(minimize=None, min_stations=None, stations=count)
            line = Planted(problem, line.balance, line.objective / count)
        check_bbr(line, 20 * MILLISECOND)


@pytest.mark.parametrize(
    ("rule", "kind"),
    [
        ("heads_and_tails", "cycle_time+u"),
        ("counting_measures", "operators+parallel"),
        ("raised_times", "operators+parallel"),
        ("forced_task", "stations+rules"),
        ("forced_task", "moves"),
        ("attainable_values", "cycle_time+parallel"),
    ],
)
def test_a_pruning_rule_is_caught_where_it_is_not_valid(monkeypatch, rule, kind):
    def check_lines():
        for seed in range(12):
            check_bbr(planted(kind, 20, seed, FULL), 20 * MILLISECOND)

    check_lines()
    monkeypatch.setitem(pruning.PRUNING, rule, STAFFED)
    with pytest.raises(AssertionError, match=r"passes the planted balance|a bound of"):
        check_lines()


@pytest.mark.parametrize("goal", GOALS + WITHOUT_RULES)
def test_admission_gives_a_balance_with_no_time_at_all(goal):
    """To keep pins or a limit on moves, or to fit barely enough stations, takes a search."""
    features = ["u", "together", "apart", "models", "machines", "limits", "confidence"]
    for kind in (goal, *(f"{goal}+{each}" for each in features if goal in GOALS)):
        problem = planted(kind, 100, 0).problem
        limits = {name: getattr(problem, name) for name in ("stations", "operators")}
        problem = problem.replace(**{name: most and 2 * most for name, most in limits.items()})
        first = admit(problem, Options(), lambda: 0)
        assert first.balance is not None, kind
        assert evaluate(problem, first.balance).valid
        assert first.lower_bound <= first.objective


def test_the_same_seed_gives_the_same_line_and_an_unknown_feature_is_refused():
    kind = f"moves+needed+u+{STRAIGHT}"
    assert planted(kind, 40, 1) == planted(kind, 40, 1) != planted(kind, 40, 2)
    with pytest.raises(ValueError, match="unknown features: colour"):
        planted("stations+colour", 20, 0)
