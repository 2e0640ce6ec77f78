import pytest

from benchmarks.papers.trial import Trial
from taktline import Objective
from taktline_solvers.variants.additive.instance import Instance
from taktline_solvers.variants.additive.published import priority_searches as searches
from taktline_solvers.variants.additive.published.priority import RECIPES
from tests.random_problems import random_problem

# On 4 stations the cycle time is from 100 to 199.
LINE = Instance(objective=Objective.CYCLE_TIME, times=(10,) * 40, predecessors=((),) * 40)


def tried(search, shortest, instance=LINE):
    """The trials of a heuristic that succeeds from `shortest` up, and always fills a station."""
    trials = search(instance, 4)
    cycle_times = [next(trials)]
    try:
        while True:
            cycle_times.append(
                trials.send(cycle_times[-1] if cycle_times[-1] >= shortest else None)
            )
    except StopIteration:
        return cycle_times


def test_the_lower_bound_method_counts_up():
    assert tried(searches.lower_bound_method, 103) == [100, 101, 102, 103]


def test_binary_search_halves_the_range():
    assert tried(searches.binary_search, 108) == [149, 124, 112, 106, 109, 108, 107]


def test_fibonacci_search_takes_the_paper_s_steps_and_then_halves():
    assert tried(searches.fibonacci_binary_search, 108) == [100, 101, 103, 106, 111, 109, 108, 107]


def test_the_entry_point_is_the_longest_cycle_time_that_needs_every_station():
    # 3 stations of 133 hold 399 of the 400.
    assert tried(searches.entry_binary_search, 108)[0] == 133


@pytest.mark.parametrize(
    "search",
    [searches.binary_search, searches.fibonacci_binary_search, searches.entry_binary_search],
)
def test_a_search_ends_on_the_shortest_cycle_time_that_succeeds(search):
    for shortest in range(100, 200):
        assert min(time for time in tried(search, shortest) if time >= shortest) == shortest


def test_the_coarse_search_is_short_whatever_the_digits():
    huge = Instance(objective=Objective.CYCLE_TIME, times=(2**55,) * 16, predecessors=((),) * 16)
    assert len(tried(searches.coarse_binary_search, 2**57 + 12345, huge)) <= 12


def test_every_rule_succeeds_at_the_upper_bound():
    for seed in range(150):
        instance = Trial(random_problem("cycle_time", seed, 9), with_bounds=False).instance
        for recipe in RECIPES.values():
            rule = recipe.prepare(instance)
            for stations in range(1, 6):
                rule.start(searches.cycle_time_range(instance, stations)[1], stations)
                rule.run(10**9)
                assert rule.station_count <= stations
