"""Each search alone, and the whole race, against brute force."""

import threading
from functools import cache
from random import Random

import pytest

from taktline import Options, Outcome, StopReason, evaluate
from taktline_solvers import solve
from taktline_solvers.backends.messages import Kind
from taktline_solvers.backends.solver_run import SolverRun
from taktline_solvers.portfolio.strategy import SLICE_WORK
from taktline_solvers.registry import compile_problem
from taktline_solvers.variants.scheduled import pruning
from taktline_solvers.variants.scheduled.formulation import TimelineFormulation
from taktline_solvers.variants.scheduled.guidance import Guidance, Style
from taktline_solvers.variants.scheduled.search_space import SearchSpace
from tests.solvers.scheduled.brute_force import optimum
from tests.solvers.scheduled.random_lines import FEATURES, KINDS, OBJECTIVES, tiny_problem

MIXES = ("plain", *FEATURES, "mixed")
every_kind = pytest.mark.parametrize("kind", KINDS)
every_mix = pytest.mark.parametrize("mix", MIXES)


def problems(kind, mix, count, size=6):
    for seed in range(count):
        features = {"plain": (), "mixed": tuple(Random(seed).sample(FEATURES, 3))}.get(mix, (mix,))
        yield tiny_problem(kind, OBJECTIVES[seed % len(OBJECTIVES)], features, seed, size)


@cache
def solved(kind, mix):
    return [(problem, optimum(problem)) for problem in problems(kind, mix, 12)]


def questions(problem, best):
    """The compiled problem, and each of its instances with its optimum."""
    compiled = compile_problem(problem)
    value = best and compiled.bound_units(best[0])
    yield compiled, compiled.instance, value
    if best and compiled.has_second_objective:
        yield compiled, compiled.tie_break(value), best[1]


def exact_value(compiled, instance, backward, memory=1 << 20):
    """The optimum by the native search alone, which starts without a bound or a balance."""
    space, best = SearchSpace(instance), None
    value = space.worst
    while value >= 0:
        limits = space.limits(value)
        list(space.relax(limits.cycle_time))
        search = Guidance(space, limits, Style.drawn(Random(value), backward)).exact(memory)
        while not (search.found or search.exhausted):
            search.run(SLICE_WORK // 100)
        if search.exhausted:
            break
        plan = instance.plan(search.found)
        assert evaluate(compiled.problem, compiled.balance(plan)).valid
        best = instance.value(plan)
        value = min(value, best) - 1
    return best


def cpsat_value(compiled, instance):
    messages = []
    run = SolverRun(
        TimelineFormulation(instance),
        lambda *message: messages.append(message),
        threading.Event(),
        0,
    )
    assert run.solve(None, 0, 1 << 30)
    plans = [plan for kind, plan in messages if kind is Kind.SOLUTION]
    assert all(evaluate(compiled.problem, compiled.balance(plan)).valid for plan in plans)
    return instance.value(plans[-1]) if plans else None


def figures(update):
    assert not update.contradicted
    assert not [notice for notice in update.notices if "dropped out" in notice]
    if update.outcome is Outcome.INFEASIBLE:
        assert update.explanation
        return None
    return update.objective, update.second_objective


@every_kind
@every_mix
def test_the_native_search_finds_the_optimum_from_either_end(kind, mix):
    for problem, best in solved(kind, mix):
        for compiled, instance, value in questions(problem, best):
            assert exact_value(compiled, instance, backward=False) == value
            assert exact_value(compiled, instance, backward=True) == value


@every_kind
@every_mix
def test_the_constraint_program_finds_the_optimum(kind, mix):
    for problem, best in solved(kind, mix)[:4]:
        for compiled, instance, value in questions(problem, best):
            assert cpsat_value(compiled, instance) == value


@every_kind
@every_mix
@pytest.mark.parametrize("strategies", [(), ("bbr",)], ids=["race", "bbr"])
def test_a_job_proves_both_objectives(kind, mix, strategies):
    for problem, best in solved(kind, mix):
        update = solve(problem, Options(deadline=60, lanes=1, strategies=strategies))
        assert figures(update) == best
        assert update.stop_reason is StopReason.PROVEN


@every_kind
def test_cpsat_alone_ends_a_job_from_its_child_process(kind):
    problem = tiny_problem(kind, "cycle_time", ("apart",), {"two-sided": 1, "crew": 1}[kind], 7)
    update = solve(problem, Options(deadline=60, lanes=1, strategies=["cpsat"]))
    assert figures(update) == optimum(problem)
    assert update.stop_reason is StopReason.PROVEN


@every_kind
@every_mix
def test_no_pruning_rule_and_no_lack_of_memory_changes_an_optimum(kind, mix, monkeypatch):
    """These lines are too long for brute force, and long enough for states to recur."""
    lines = [compile_problem(problem) for problem in problems(kind, mix, 8, size=9)]
    values = [exact_value(line, line.instance, backward=False) for line in lines]
    assert [exact_value(line, line.instance, True, memory=0) for line in lines] == values
    monkeypatch.setattr(pruning, "PRUNING", dict.fromkeys(pruning.PRUNING, frozenset()))
    assert [exact_value(line, line.instance, backward=False) for line in lines] == values
