"""Lines of real size, each built around a balance: no bound may exceed it."""

import pytest

from taktline import Options, Outcome, Problem, Task, evaluate
from taktline.checker import objective_value
from taktline_solvers import _native, solve
from taktline_solvers.admission import admit
from taktline_solvers.portfolio.strategy import SLICE_WORK
from taktline_solvers.registry import compile_problem
from taktline_solvers.variants.teams.bbr import Probe
from taktline_solvers.variants.teams.beam import beam_for
from taktline_solvers.variants.teams.search_space import search_space
from tests.solvers.teams.random_lines import OBJECTIVES, planted, some_features

SIZES = [(20, 5), (50, 9), (100, 14), (200, 25), (200, 70)]
every_line = pytest.mark.parametrize(("size", "stations"), SIZES)
every_objective = pytest.mark.parametrize("objective", OBJECTIVES)


def lines(size, stations, objective):
    for seed in range(3):
        features = some_features(seed + size + stations) if seed else ()
        problem, balance = planted(seed, size, stations, objective, features)
        evaluation = evaluate(problem, balance)
        assert evaluation.valid
        yield problem, objective_value(problem.objective, evaluation)


@every_line
@every_objective
def test_no_search_refutes_a_planted_balance(size, stations, objective):
    for problem, known in lines(size, stations, objective):
        compiled = compile_problem(problem)
        space, value = search_space(compiled.instance), compiled.bound_units(known)
        probe, beam = Probe(space, value), beam_for(space, value, False, 3)
        while probe.work < 5 * SLICE_WORK and not (probe.found or probe.refuted):
            probe.step(1 << 24)
        beam.run(5 * SLICE_WORK)
        assert not probe.refuted
        assert not beam.exhausted
        for found in filter(None, (probe.found, beam.found)):
            assert evaluate(problem, compiled.balance(space.plan(found))).valid
            assert compiled.instance.value(space.plan(found)) <= value


@every_line
@every_objective
def test_a_job_keeps_its_bounds_below_a_planted_balance(size, stations, objective):
    for problem, known in lines(size, stations, objective):
        final = solve(problem, Options(deadline=60, search_time=0.04))
        assert final.outcome is not Outcome.INFEASIBLE
        assert final.lower_bound <= known
        assert not final.contradicted
        assert not any("dropped out" in notice for notice in final.notices)


@pytest.mark.parametrize("stations", [20, 120])
def test_a_long_line_has_a_balance_at_admission(stations):
    problem, _ = planted(0, 1000, stations, "cycle_time")
    assert evaluate(problem, admit(problem, Options()).balance).valid


def test_a_line_without_precedences_has_a_balance_at_admission_and_from_a_beam():
    """Thousands of tasks are ready at once, so that even one load takes a while to list."""
    tasks = [Task(f"t{n}", times={"A": 1 + n % 9, "B": 1 + n % 7}) for n in range(3000)]
    problem = Problem(tasks, team={"A": 500, "B": 500}, cycle_time=2000)
    assert admit(problem, Options(), lambda: 0).balance
    instance = compile_problem(problem).instance
    beam = beam_for(search_space(instance), 8, False, 1)
    beam.run(1000 * SLICE_WORK)
    assert beam.found


def test_the_search_by_tasks_goes_depth_first_without_memory():
    compiled = compile_problem(planted(1, 100, 14, "cycle_time")[0])
    space = search_space(compiled.instance)
    held = []
    for memory in (0, 1 << 30):
        search = _native.TeamTaskSearch(space.team, space.target(compiled.instance.worst))
        for _ in range(40):
            search.run(SLICE_WORK, memory)
            if search.found:
                value = compiled.instance.value(space.plan(search.found))
                search.tighten(space.target(value * 4 // 5))
        held.append(search.bytes)
    assert held[0] < 300_000 < held[1]
