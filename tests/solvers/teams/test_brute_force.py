"""Each search alone, and the whole race, against brute force."""

import threading
from functools import cache

import pytest

from taktline import Options, Outcome, evaluate
from taktline_solvers import _native, analyze, solve
from taktline_solvers.portfolio.strategy import SLICE_WORK
from taktline_solvers.registry import compile_problem
from taktline_solvers.variants.teams.beam import beam_for
from taktline_solvers.variants.teams.formulation import TeamFormulation
from taktline_solvers.variants.teams.pruning import holds
from taktline_solvers.variants.teams.search_space import search_space
from tests.solvers.teams.brute_force import optimum
from tests.solvers.teams.random_lines import FEATURES, OBJECTIVES, planted, some_features

KINDS = [(), *((feature,) for feature in FEATURES), "mixed"]
every_kind = pytest.mark.parametrize("kind", KINDS, ids=lambda kind: "".join(kind) or "plain")
every_objective = pytest.mark.parametrize("objective", OBJECTIVES)


@cache
def tiny_lines(objective, kind):
    problems = [
        planted(seed, 6, 3 + seed % 4 // 3, objective, features, squeeze=0.3)[0]
        for seed in range(30 if kind == "mixed" else 6)
        for features in [some_features(seed) if kind == "mixed" else kind]
    ]
    return [(problem, optimum(problem)) for problem in problems]


def verdicts(compiled, value, memory=1 << 24):
    """Whether each exact search finds a balance of at most `value`. What it finds is checked."""
    instance, space = compiled.instance, search_space(compiled.instance)
    target = space.target(value)
    searches = [_native.TeamStationSearch(space.team, target, b) for b in space.directions(value)]
    if holds("task_search", instance) and not space.is_contradictory:
        searches.append(_native.TeamTaskSearch(space.team, target))
    for search in searches:
        while not (search.found or search.exhausted):
            search.run(2_000, memory)
    beam = beam_for(space, value, False, 10_000)
    while not beam.finished:
        beam.run(SLICE_WORK)
    for search in [*searches, beam]:
        if search.found:
            plan = space.plan(search.found)
            assert evaluate(compiled.problem, compiled.balance(plan)).valid
            assert instance.value(plan) <= value
        if search.found or search.exhausted:
            yield bool(search.found)


@every_objective
@every_kind
def test_each_search_finds_the_optimum_and_refutes_less(objective, kind):
    for problem, best in tiny_lines(objective, kind):
        compiled = compile_problem(problem)
        if best is None:
            assert set(verdicts(compiled, compiled.instance.worst)) == {False}
            continue
        value = compiled.bound_units(best)
        assert set(verdicts(compiled, value)) == {True}
        assert value == 0 or set(verdicts(compiled, value - 1)) == {False}


class Recorder:
    """Stands where the lane does, for a model that is solved in this process."""

    seed = 0

    def __init__(self):
        self.outdated = threading.Event()
        self.plan, self.bound = None, 0

    def found(self, plan):
        self.plan = plan

    def proved(self, bound):
        self.bound = bound


@every_objective
@every_kind
def test_the_constraint_model_finds_the_optimum(objective, kind):
    for problem, best in tiny_lines(objective, kind)[::2]:
        compiled, recorder = compile_problem(problem), Recorder()
        start = None if best is None else compiled.first_solution(compiled.instance, lambda: 0)
        TeamFormulation(compiled.instance).program(start, 0).solve(recorder)
        assert (recorder.plan is None) == (best is None)
        if recorder.plan:
            assert evaluate(problem, compiled.balance(recorder.plan)).valid
            assert compiled.value(compiled.instance.value(recorder.plan)) == best
            assert compiled.bound(recorder.bound) == best


@every_objective
@every_kind
@pytest.mark.parametrize("strategies", [(), ("bbr",)], ids=["race", "bbr"])
def test_a_job_ends_with_the_optimum_or_an_explanation(objective, kind, strategies):
    for seed, (problem, best) in enumerate(tiny_lines(objective, kind)):
        final = solve(problem, Options(deadline=60, lanes=1 + seed % 2, strategies=strategies))
        assert final.outcome is (Outcome.INFEASIBLE if best is None else Outcome.OPTIMAL)
        assert (final.objective, bool(final.explanation)) == (best, best is None)
        assert not any("dropped out" in notice for notice in final.notices)


@every_objective
def test_the_optimum_lies_within_the_analysis(objective):
    for problem, best in tiny_lines(objective, "mixed"):
        analysis = analyze(problem)
        if best is not None:
            assert max(analysis.bounds.values()) <= best
            stations = solve(problem, Options(deadline=60)).balance.stations
            at = {task: n for n, station in enumerate(stations, 1) for task in station.tasks}
            for task in analysis.tasks if analysis.upper_bound is not None else ():
                assert task.earliest_station <= at[task.id] <= task.latest_station


@pytest.mark.parametrize("seed", range(24))
def test_the_searches_agree_on_lines_too_long_for_brute_force(seed):
    """Here the bounds do most of the pruning. One run has no memory to remember states in."""
    features = some_features(seed) if seed % 2 else ()
    problem, _ = planted(seed, 16, 5, OBJECTIVES[seed % 3 // 2], features)
    compiled, recorder = compile_problem(problem), Recorder()
    TeamFormulation(compiled.instance).program(None, 0).solve(recorder)
    assert set(verdicts(compiled, recorder.bound, memory=0)) == {True}
    assert set(verdicts(compiled, recorder.bound - 1)) == {False}
