"""The search for the cheapest equipment, against brute force and planted balances."""

import random
from dataclasses import replace

import pytest

from benchmarks.generate import random_line, with_equipment
from benchmarks.papers.trial import Trial
from benchmarks.planted import planted
from taktline import Equipment, Options, Problem, Task
from taktline_solvers import _native, solve
from taktline_solvers._native import Aim, Direction
from taktline_solvers.variants.additive.allocation import allocations
from taktline_solvers.variants.additive.search_space import search_space
from tests.solvers.counted_runs import MILLISECOND, run_alone

NAME = "beam:priced"
COSTS = ((80, 120), (1, 40), (0, 3), (10**9, 10**9 + 9))
"""Close, far apart, sometimes free, and closer than the prices can tell."""


def small_line(seed):
    """Up to 13 tasks, some of no time, in a unit that may be far finer than the tables'."""
    draw = random.Random(seed)
    unit, density = draw.choice((1, 37, 10**8)), draw.choice((0.1, 0.25, 0.5))
    costs = COSTS[seed % len(COSTS)]
    types = [Equipment(f"E{number}", draw.randint(*costs)) for number in range(draw.randint(1, 4))]
    longest = draw.choice((6, 12, 20)) * unit
    tasks = []
    for number in range(draw.randint(8, 13)):
        able = draw.sample(types, max(1, len(types) - draw.randint(0, 2)))
        before = [str(other) for other in range(number) if draw.random() < density]
        times = {kind.name: draw.randint(0, longest) for kind in able}
        tasks.append(Task(str(number), None, before, times=times))
    return Problem(tasks, cycle_time=20 * unit, equipment=types)


def brute_force(instance):
    """The least cost, and the fewest stations that reach it, by trying every load."""
    best = {0: (0, 0)}
    for done in range(2**instance.size):
        for kind in instance.equipment if done in best else ():
            reached = best[done][0] + kind.cost, best[done][1] + 1
            loads = [(done, 0)]
            for task, time in enumerate(kind.times):
                if time is not None and not done >> task & 1:
                    before = sum(1 << other for other in instance.predecessors[task])
                    loads += [
                        (tasks | 1 << task, load + time)
                        for tasks, load in loads
                        if not before & ~tasks and load + time <= instance.cycle_time
                    ]
            for tasks, _ in loads[1:]:
                best[tasks] = min(best.get(tasks, reached), reached)
    return best[2**instance.size - 1]


def finish(sweep, budget):
    while not sweep.finished:
        sweep.run(budget)
    return sweep.best


@pytest.mark.parametrize("first", range(0, 160, 40))
def test_no_sweep_passes_the_optimum_and_a_wide_one_finds_it(first):
    """Narrow sweeps drop states, and the relaxation is cut off at any point or not run at all."""
    for seed in range(first, first + 40):
        draw, instance = random.Random(seed), Trial(small_line(seed)).instance
        optimum, count = brute_force(instance)
        pricing = _native.Pricing(search_space(instance).constraints, instance.cycle_time)
        target = optimum + draw.choice((0, 0, optimum // 4))
        branch = _native.Branch(pricing, count, _native.Prices(), target)
        branch.start_relaxation(draw.choice((0, 0.5)))
        branch.relax(draw.choice((0, MILLISECOND // 20, 100 * MILLISECOND)))
        costs = []
        for width in (1, 1, 2, 2, 3, 3, 5, 10_000):
            if draw.random() < 0.3:
                branch.start_refinement()
                branch.relax(draw.choice((MILLISECOND // 20, MILLISECOND)))
            aim = draw.choice((Aim.END, *Aim))
            direction, learning = draw.choice(list(Direction)), draw.choice((0, 1000))
            sweep = _native.Sweep(branch, direction, aim, width, learning, draw.random())
            if found := finish(sweep, draw.choice((100, MILLISECOND))):
                costs.append(found.cost)
            assert branch.bound <= optimum, seed
        assert min(costs) == branch.bound == optimum, seed


def test_it_proves_the_optimum_without_a_first_balance():
    for seed in range(40):
        trial = run_alone(Trial(small_line(seed), with_bounds=False), NAME)
        assert trial.value == trial.bound == brute_force(trial.instance)[0], seed


@pytest.mark.parametrize("seed", range(4))
def test_it_agrees_with_bbr_beyond_brute_force(seed):
    problem = with_equipment(random_line(26, seed), seed)
    ours, theirs = (run_alone(Trial(problem), name) for name in (NAME, "bbr"))
    assert ours.value == ours.bound == theirs.value


@pytest.mark.parametrize("size", [40, 65, _native.MOST_PRICED_TASKS])
def test_no_bound_passes_the_planted_balance(size):
    line = planted("cost", size, size, 0.995)
    trial = run_alone(Trial(line.problem, with_bounds=False), NAME, 200 * MILLISECOND)
    assert 0 < trial.lower_bound <= line.objective


def test_it_ends_with_a_true_bound_when_it_has_no_memory_to_widen():
    for seed in range(20):
        trial = Trial(small_line(seed))
        trial.context = replace(trial.context, memory=0)
        assert run_alone(trial, NAME).bound <= brute_force(trial.instance)[0], seed


def test_a_longer_line_is_left_to_the_other_strategies():
    problem = planted("cost", _native.MOST_PRICED_TASKS + 1, 0).problem
    assert NAME not in allocations(Trial(problem).instance, 0)
    final = solve(problem, Options(strategies=[NAME]))
    assert final.balance is not None
    assert f"The strategy {NAME} dropped out: it takes at most 128 tasks." in final.notices
