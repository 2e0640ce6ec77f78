"""The rules and searches for lines whose stations must be almost exactly full."""

import math
import random
from dataclasses import replace
from itertools import combinations

import pytest

from benchmarks.papers.trial import Trial
from benchmarks.planted import planted
from taktline_solvers import _native
from taktline_solvers._native import Direction
from taktline_solvers.variants.additive.pruning import PRUNING
from taktline_solvers.variants.additive.search.fees import fitted_fees, idle_per_fee
from taktline_solvers.variants.additive.search_space import SearchSpace
from tests.brute_force import fewest_stations
from tests.random_problems import random_instance
from tests.solvers.counted_runs import MILLISECOND, run_alone

AMPLE = 2**28


def with_fillers(seed, size, u_shaped=False):
    """Long tasks that leave gaps, and short ones that can fill them in many ways."""
    draw = random.Random(seed)
    instance = random_instance(seed, size, u_shaped, draw.choice([0.12, 0.2, 0.3]))
    times = [draw.randint(*draw.choice([(0, 6), (20, 45), (20, 90)])) for _ in range(size)]
    return replace(instance, times=tuple(times), cycle_time=100)


def decide(space, stations, memory=AMPLE):
    """Both ends in turns of one node. Whether each finds a balance, and the nodes of both."""
    limits = space.limits(stations)
    feasibility = space.feasibility(limits)
    forward, backward = searches = [
        _native.Exact(
            feasibility, limits.target, end, feasibility.times, 0, space.cost_bound, False
        )
        for end in Direction
    ]
    answers = {}
    while len(answers) < 2:
        for search, other in ((forward, backward), (backward, forward)):
            if search not in answers:
                search.run(1, memory)
                if not space.instance.u_shaped:
                    other.learn_from(search)
                if search.found or search.exhausted:
                    answers[search] = bool(search.found)
    return list(answers.values()), sum(search.expanded for search in searches)


@pytest.mark.parametrize(("u_shaped", "size", "count"), [(False, 18, 120), (True, 12, 40)])
def test_searches_that_learn_from_each_other_agree_with_brute_force(u_shaped, size, count):
    for seed in range(count):
        instance = with_fillers(seed, size, u_shaped)
        space, best = SearchSpace(instance), fewest_stations(instance)
        for memory in (AMPLE, 0):
            assert decide(space, best, memory)[0] == [True, True], seed
            assert decide(space, best - 1, memory)[0] == [False, False], seed


@pytest.mark.parametrize("rule", ["idle_ends", "dominant_states"])
def test_a_rule_saves_nodes_and_changes_no_answer(monkeypatch, rule):
    def decisions():
        for seed in range(40):
            instance = with_fillers(seed, 36)
            fewest = math.ceil(instance.total_time / 100)
            for cycle_time in range(100, 104):
                yield decide(SearchSpace(replace(instance, cycle_time=cycle_time)), fewest)

    answers, nodes = zip(*decisions(), strict=True)
    monkeypatch.setitem(PRUNING, rule, frozenset())
    plain_answers, plain_nodes = zip(*decisions(), strict=True)
    assert answers == plain_answers
    assert [False, False] in answers
    assert sum(nodes) < sum(plain_nodes)


def test_a_search_learns_only_from_the_other_end():
    space = SearchSpace(with_fillers(0, 12))
    limits = space.limits(12)
    feasibility = space.feasibility(limits)
    one, other = (
        _native.Exact(feasibility, limits.target, Direction.FORWARD, [], 0, space.cost_bound, False)
        for _ in range(2)
    )
    with pytest.raises(ValueError, match="another question"):
        one.learn_from(other)


def test_the_shares_of_tasks_are_those_of_all_loads_counted_one_by_one():
    times, odds = [0, 2, 3, 3, 5, 9, 11], [0.5, 0.1, 2.0, 0.3, 1.0, 0.7, 4.0]
    chances = {
        load: math.prod(odds[task] for task in load) * 0.25 ** (10 - time)
        for size in range(len(times) + 1)
        for load in combinations(range(len(times)), size)
        if (time := sum(times[task] for task in load)) <= 10
    }
    shares = [
        sum(chance for load, chance in chances.items() if task in load) / sum(chances.values())
        for task in range(len(times))
    ]
    assert _native.load_shares(times, 10, odds, 0.25) == pytest.approx(shares)
    assert _native.load_shares([3], 1000, [1.0], 0.25) == []


def test_under_the_fitted_fees_every_task_is_drawn_equally_often():
    line = planted("stations", 60, 0, least_fill=0.998)
    space, stations = SearchSpace(Trial(line.problem).instance), int(line.objective)
    feasibility, fees = space.feasibility(space.limits(stations)), []

    def fit():
        fees.extend((yield from fitted_fees(feasibility)))

    list(fit())
    times, cycle_time = feasibility.times, feasibility.cycle
    idle_odds = math.exp(-1 / idle_per_fee(cycle_time, stations, sum(times)))
    shares = _native.load_shares(times, cycle_time, [math.exp(-fee) for fee in fees], idle_odds)
    assert shares == pytest.approx([1 / stations] * len(times), rel=0.05)


@pytest.mark.parametrize("kind", ["stations", "stations+u"])
def test_a_narrow_beam_that_retreats_finds_more_planted_balances(kind):
    def finds(seed, retreats):
        line = planted(kind, 100, seed, least_fill=0.99)
        trial = Trial(line.problem)
        space = SearchSpace(trial.instance)
        limits = space.limits(int(line.objective))
        feasibility = space.feasibility(limits)
        settings = _native.BeamSettings(
            direction=Direction.FORWARD, width=3, children=12, load_work=20_000, retreats=retreats
        )
        times = feasibility.times
        beam = _native.Beam(feasibility, limits.target, settings, times, times, space.cost_bound)
        while not beam.finished:
            beam.run(MILLISECOND)
        if beam.best:
            trial.offer(space.plan(beam.best.stations, beam.best.equipment))
        return trial.objective <= line.objective

    without, with_retreats = ({s for s in range(20) if finds(s, count)} for count in (0, 8))
    assert without < with_retreats


@pytest.mark.parametrize("kind", ["stations", "stations+u", "cycle_time"])
def test_restarts_find_a_planted_balance_of_full_stations(kind):
    line = planted(kind, 100, 0, least_fill=0.998)
    trial = Trial(line.problem)
    run_alone(trial, "beam:restarts", 2000 * MILLISECOND, lambda t: t.objective <= line.objective)
    assert trial.objective <= line.objective
