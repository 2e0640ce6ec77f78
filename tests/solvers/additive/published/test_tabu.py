from dataclasses import asdict, replace

import pytest

from benchmarks.generate import random_line
from benchmarks.papers.trial import Trial
from taktline import Problem, Task
from taktline_solvers._native import Graph, TabuConflict, TabuSearch, TabuSettings
from taktline_solvers.variants.additive.first_balance import first_plan
from taktline_solvers.variants.additive.plan import Plan
from taktline_solvers.variants.additive.published import tabu
from taktline_solvers.variants.additive.published.priority_rules import finish
from tests.brute_force import optimum
from tests.random_problems import random_problem

SALBP_1 = random_line(60, 5)
SALBP_2 = SALBP_1.replace(cycle_time=None, stations=20)


def searched(settings, seed=1, budget=10**12, stations=20):
    instance = Trial(SALBP_2.replace(stations=stations)).instance
    native = TabuSettings(**asdict(replace(settings, iterations=4000)))
    search = TabuSearch(instance.graph, first_plan(instance).stations, stations, native, seed)
    while not search.done:
        search.run(budget, 0)
    return search


def on_several_lines(settings):
    return [searched(settings, stations=stations) for stations in range(10, 30, 2)]


def outcome(search):
    record = search.record
    return (*search.best_stations, record.best_iteration, record.aspirations, record.conflicts)


@pytest.mark.parametrize("name", tabu.VARIANTS)
def test_a_search_keeps_its_books_and_repeats_itself_however_it_is_sliced(name):
    settings = tabu.VARIANTS[name][1]
    search, trial = searched(settings), Trial(SALBP_2)
    trial.offer(Plan(tuple(search.best_stations)))
    assert trial.value == search.best_cycle_time
    assert outcome(searched(settings, budget=1)) == outcome(search)


def test_every_option_changes_the_search():
    settings = {settings for _, settings in tabu.VARIANTS.values()}
    outcomes = {tuple(map(outcome, on_several_lines(each))) for each in settings}
    assert len(outcomes) == len(settings)


def test_ties_are_drawn_by_the_seed_only_where_they_are_not_the_paper_s():
    first, even = tabu.Settings(), tabu.Settings(even_ties=True)
    assert outcome(searched(first, 1)) == outcome(searched(first, 2))
    assert outcome(searched(even, 1)) != outcome(searched(even, 2))


def test_tabu_search_leaves_the_local_optimum_at_which_descent_stops():
    descent = searched(tabu.VARIANTS["descent"][1])
    assert descent.record.iterations < 100
    assert searched(tabu.Settings()).best_cycle_time < descent.best_cycle_time


def test_each_conflict_handling_leaves_fewer_conflicts_than_the_last():
    c1, c2, c3 = (searched(tabu.Settings(conflict=each)).record.conflicts for each in TabuConflict)
    assert c1 > c2 > c3


def test_without_aspiration_no_tabu_move_is_made():
    assert any(search.record.aspirations for search in on_several_lines(tabu.Settings()))
    plain = tabu.Settings(aspiration=False)
    assert not any(search.record.aspirations for search in on_several_lines(plain))


@pytest.mark.parametrize("kind", ["stations", "cycle_time"])
def test_the_search_reaches_the_optimum_of_tiny_lines(kind):
    for seed in range(40):
        problem = random_problem(kind, seed)
        best = float(optimum(problem))
        assert Trial(problem).run("tabu").objective == pytest.approx(best, rel=1e-9)


def test_the_default_variant_starts_again_from_a_better_incumbent(monkeypatch):
    better, trial = Trial(SALBP_2).run("tabu:s15-gap"), Trial(SALBP_2)
    starts = []
    monkeypatch.setattr(
        tabu, "TabuSearch", lambda *given: starts.append(given[1]) or TabuSearch(*given)
    )
    trial.offer(first_plan(trial.instance))
    slices = tabu.STRATEGIES[0].run(trial.context)
    next(slices)
    trial.offer(better.best)
    next(slices)
    assert starts == [first_plan(trial.instance).stations, better.best.stations]


def test_fewest_stations_are_reached_through_the_shortest_cycle():
    # Longest first packs 5+4, 4+3+2 and 2; 5+3+2 and 4+4+2 need no third station.
    problem = Problem([Task(str(i), t) for i, t in enumerate([5, 4, 4, 3, 2, 2])], cycle_time=10)
    assert Trial(problem).run("priority:maxtime-f").objective == 3
    for name in ("tabu", "tabu:priotabu", "tabu:eurtabu"):
        assert Trial(problem).run("priority:maxtime-f").run(name).objective == 2


def test_a_search_stops_at_the_lower_bound():
    trial = Trial(Problem([Task(str(i), 1) for i in range(4)], stations=2))
    search = finish(tabu.shorten(trial.context, Plan((0, 0, 0, 0)), 2, tabu.Settings()))
    assert (trial.value, search.record.iterations) == (2, 2)


@pytest.mark.parametrize("start", [[1, 0], [0, 2], [-1, 0], [0]])
def test_a_start_that_is_no_balance_is_refused(start):
    with pytest.raises(ValueError, match="the start must"):
        TabuSearch(Graph([1, 1], [[], [0]]), start, 2, TabuSettings(**asdict(tabu.Settings())), 0)
