"""The exact search alone, with no incumbent to hide a load that a dominance rule lost."""

import random
from dataclasses import replace

import pytest

from benchmarks.traffic import endless_problem
from taktline import Objective, evaluate
from taktline_solvers import _native
from taktline_solvers._native import Direction
from taktline_solvers.variants.additive.diagnosis.conflicts import evident_conflict
from taktline_solvers.variants.additive.scaling import Scaling
from taktline_solvers.variants.additive.search_space import SearchSpace
from tests.brute_force import fewest_stations, optimum
from tests.random_problems import KINDS, random_instance, random_problem

AMPLE = 2**28


def start(space, value, direction, tighten=True, seed=0):
    limits = space.limits(value)
    # The order of the search must not matter, so it is drawn.
    draw = random.Random(seed)
    weights = [draw.random() for _ in space.line.times]
    feasibility = space.feasibility(limits, tighten)
    return _native.Exact(
        feasibility, limits.target, direction, weights, 0.5, space.cost_bound, tighten
    )


def finish(space, search, memory=AMPLE, budget=10**6):
    """The plan that the search finds, or None if it refutes its target."""
    while not (search.found or search.exhausted):
        search.run(budget, memory)
    return search.found and space.plan(search.found.stations, search.found.equipment)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if "capacity" not in kind])
def test_it_reaches_the_optimum_and_refutes_all_below(kind):
    for seed in range(25):
        problem = random_problem(kind, seed)
        scaling, best = Scaling(problem, problem.objective), optimum(problem)
        if evident_conflict(scaling):
            assert best is None
            continue
        space = SearchSpace(scaling.instance)
        value = space.worst + 1 if best is None else int(best * 10**6 / scaling.objective_unit)
        least = 1 if problem.objective in (Objective.STATIONS, Objective.CYCLE_TIME) else 0
        for direction in Direction:
            for tighten, memory in ((True, AMPLE), (False, AMPLE), (True, 0)):
                if best is not None:
                    plan = finish(space, start(space, value, direction, tighten, seed), memory)
                    assert plan, (seed, direction, tighten, memory)
                    assert evaluate(problem, scaling.balance(plan)).valid
                    assert scaling.instance.value(plan) == value
                if value > least:
                    assert not finish(space, start(space, value - 1, direction, tighten), memory)


@pytest.mark.parametrize("u_shaped", [False, True])
def test_it_decides_larger_lines(u_shaped):
    for seed in range(100):
        size, density = (13, 0.2) if u_shaped else (20, 0.15)
        instance = random_instance(seed, size, u_shaped, density)
        space, best = SearchSpace(instance), fewest_stations(instance)
        for direction in Direction:
            assert instance.value(finish(space, start(space, best, direction, seed=seed))) == best
            assert best == 1 or not finish(space, start(space, best - 1, direction), budget=1)


def test_an_enumeration_in_instalments_skips_no_load():
    # These fill their stations exactly, and the first station alone has thousands of loads.
    instalments = 0
    for seed in range(12):
        draw, cycle, times = random.Random(seed), 10**9, []
        for _ in range(3):
            cuts = [0, *sorted(draw.sample(range(cycle), 6)), cycle]
            times += map(int.__sub__, cuts[1:], cuts)
        draw.shuffle(times)
        instance = random_instance(0, len(times), density=0)
        space = SearchSpace(replace(instance, times=tuple(times), cycle_time=cycle))
        search = start(space, 3, Direction.FORWARD)
        assert space.instance.loads(finish(space, search, AMPLE * (seed % 2))) == [cycle] * 3
        instalments += search.expanded
    assert instalments > 12 * 3


def test_memory_stops_growing_at_the_cap():
    problem = endless_problem()
    space = SearchSpace(Scaling(problem, problem.objective).instance)
    sizes = []
    for cap in (2**17, AMPLE):
        search = start(
            space, space.feasibility(space.limits(400)).bound, Direction.FORWARD, tighten=False
        )
        search.run(50_000_000, cap)
        assert not search.found
        assert not search.exhausted
        sizes.append(search.bytes)
    assert sizes[0] < 2**20 < sizes[1]


def test_a_target_cannot_be_loosened():
    space = SearchSpace(random_instance(1, 8))
    with pytest.raises(ValueError, match="cannot take"):
        start(space, 7, Direction.FORWARD).tighten(space.limits(8).target)
