"""All that is derived at the root must hold in every balance there is."""

from dataclasses import replace
from functools import cache

import pytest

from taktline_solvers import _native
from taktline_solvers.variants.additive.bounds.quick import quick_bounds
from taktline_solvers.variants.additive.bounds.root import root_bounds
from taktline_solvers.variants.additive.search_space import ANY_COST, SearchLimits, SearchSpace
from tests.brute_force import all_balances, fewest_stations
from tests.random_problems import random_instance


@cache
def cases():
    """A space, its constraints under the optimum or one station more, and all the balances."""
    found = []
    for seed in range(150):
        instance = random_instance(seed, 6)
        stations = fewest_stations(instance) + seed % 2
        space = SearchSpace(instance)
        feasibility = space.feasibility(SearchLimits(instance.cycle_time, stations, ANY_COST))
        found.append((space, feasibility, list(all_balances(replace(instance, stations=stations)))))
    return found


def heaviest(weights, balances):
    loads = {
        tuple(task for task, at in enumerate(balance) if at == station)
        for balance in balances
        for station in balance
    }
    return max(sum(weights[task] for task in load) for load in loads)


def test_raised_times_still_fit():
    for _, feasibility, balances in cases():
        assert heaviest(feasibility.times, balances) <= feasibility.cycle
    assert (
        sum(feasibility.times != list(space.line.times) for space, feasibility, _ in cases()) > 30
    )


def test_windows_hold():
    for _, feasibility, balances in cases():
        for task, stations in enumerate(zip(*balances, strict=True)):
            assert feasibility.stations_before[task] <= min(stations)
            assert feasibility.stations_after[task] <= feasibility.stations - 1 - max(stations)
    assert sum(any(feasibility.stations_before) for _, feasibility, _ in cases()) > 30


@pytest.mark.parametrize("k", [1, 2, 3, 4, "threshold"])
def test_no_load_outweighs_a_dual_feasible_function(k):
    for _, feasibility, balances in cases():
        if k == "threshold":
            measure = _native.threshold_measure(feasibility.times, feasibility.cycle)
        else:
            measure = _native.stepped_measure(feasibility.times, feasibility.cycle, k)
        assert heaviest(measure.weights, balances) <= measure.capacity


@pytest.mark.parametrize("by_task", [False, True])
@pytest.mark.parametrize("budget", [1, 10**8], ids=["stopped early", "solved"])
def test_no_load_outweighs_the_prices_of_the_relaxation(by_task, budget):
    for _, feasibility, balances in cases():
        relaxation = _native.Relaxation(feasibility, by_task)
        relaxation.run(budget)
        measure = relaxation.measure()
        assert heaviest(measure.weights, balances) <= measure.capacity


@pytest.mark.parametrize("u_shaped", [False, True])
def test_no_bound_exceeds_the_optimum(u_shaped):
    stronger = 0
    for seed in range(150):
        instance = random_instance(seed, 10, u_shaped)
        best = fewest_stations(instance)
        root = root_bounds(SearchSpace(instance), SearchLimits(instance.cycle_time, best, ANY_COST))
        list(root.solve())
        quick = max(quick_bounds(instance).values())
        assert max(quick, root.feasibility.bound) <= best
        stronger += root.feasibility.bound > quick
    assert stronger > 5


def test_tasks_of_a_half_and_a_third_share_stations():
    assert _native.stepped_measure([3, 3], 6, 1).stations == 1
    assert _native.stepped_measure([2, 2, 2], 6, 2).stations == 1
    assert _native.stepped_measure([4, 2], 6, 2).stations == 1
    assert _native.stepped_measure([4, 4, 4], 6, 1).stations == 3
    assert _native.stepped_measure([4, 4, 4, 4, 4], 11, 2).stations == 3


def test_only_what_looser_limits_learnt_is_inherited():
    space, feasibility, _ = cases()[0]
    tighter = space.feasibility(SearchLimits(feasibility.cycle, feasibility.stations - 1, ANY_COST))
    with pytest.raises(ValueError, match="looser"):
        feasibility.inherit(tighter)
