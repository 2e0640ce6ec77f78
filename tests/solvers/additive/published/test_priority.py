import random
from dataclasses import replace

import pytest

from benchmarks.generate import random_line
from benchmarks.papers.trial import Trial
from taktline import Objective, Problem, Task
from taktline_solvers.portfolio.strategy import SLICE_WORK
from taktline_solvers.variants.additive.first_balance import first_plan
from taktline_solvers.variants.additive.instance import Instance
from taktline_solvers.variants.additive.published import priority
from taktline_solvers.variants.additive.published.priority import RECIPES
from taktline_solvers.variants.additive.published.priority_rules import fewest_stations, finish
from tests.random_problems import random_problem


def line(times, predecessors, cycle_time):
    return Instance(
        objective=Objective.STATIONS, times=times, predecessors=predecessors, cycle_time=cycle_time
    )


def stations_by(name, instance):
    return finish(fewest_stations(instance, RECIPES[name])).plan.stations


def plain_static_rule(instance, rule):
    """A forward, station-oriented pass, written straight from the paper."""
    times, graph = instance.times, instance.graph
    direct = [len(after) for after in instance.successors]
    keys = {
        "maxtime": zip(times, direct, strict=True),
        "maxpw": zip(map(sum, zip(times, graph.time_after, strict=True)), direct, strict=True),
        "maxf": zip(graph.count_after, times, strict=True),
        "maxif": zip(direct, times, strict=True),
    }
    key = list(keys[rule])
    stations, station, room = {}, 0, instance.cycle_time
    while len(stations) < instance.size:
        fitting = [
            task
            for task, before in enumerate(instance.predecessors)
            if task not in stations and times[task] <= room and stations.keys() >= set(before)
        ]
        if fitting:
            task = max(fitting, key=key.__getitem__)
            stations[task] = station
            room -= times[task]
        else:
            station, room = station + 1, instance.cycle_time
    return tuple(stations[task] for task in range(instance.size))


@pytest.mark.parametrize("rule", ["maxtime", "maxpw", "maxf", "maxif"])
def test_a_static_rule_takes_the_most_urgent_task_that_fits(rule):
    draw = random.Random(rule)
    for _ in range(30):
        # Arcs join neighbouring layers alone, so that none is implied by others.
        layers = [range(start, start + 7) for start in range(0, 70, 7)]
        before = [()] * 7 + [tuple(draw.sample(up, 2)) for up in layers[:-1] for _ in up]
        instance = line(tuple(draw.randint(0, 20) for _ in before), tuple(before), 30)
        assert stations_by(f"{rule}-f", instance) == plain_static_rule(instance, rule)


def test_a_backward_rule_fills_the_last_station_first():
    chain = line((4, 4, 4), ((), (0,), (1,)), 8)
    assert stations_by("maxtime-f", chain) == (0, 0, 1)
    assert stations_by("maxtime-b", chain) == (0, 1, 1)


def test_a_bidirectional_rule_leaves_the_idle_time_in_the_middle():
    chain = line((6, 4, 1, 4, 6), ((), (0,), (1,), (2,), (3,)), 10)
    assert stations_by("maxtime-bi", chain) == (0, 0, 1, 2, 2)


def test_the_two_ends_share_their_last_station_if_it_holds_both():
    assert stations_by("maxtime-bi", line((3, 1, 4), ((), (0,), (1,)), 8)) == (0, 0, 0)


def test_a_task_oriented_rule_opens_a_station_for_the_most_urgent_task():
    # Task 0 leaves room for 3, which releases 4 for the second station. Task by task, 1 and 2
    # have filled that station before 3 has its turn.
    instance = line((7, 5, 4, 2, 5), ((), (), (1,), (), (3,)), 10)
    assert stations_by("maxtime-f", instance) == (0, 1, 2, 0, 1)
    assert stations_by("maxtime-f-task", instance) == (0, 1, 1, 0, 2)


def test_a_dynamic_rule_counts_only_the_unassigned_tasks():
    # Task 0 goes first. It then still outweighs from the back what is left at the front, unless
    # the rule is dynamic: then the ends tie, and the front takes its task.
    chain = line((10, 3, 4, 4), ((), (0,), (1,), (2,)), 10)
    assert stations_by("maxpw-bi", chain) == (0, 1, 2, 2)
    assert stations_by("maxpw-bi-dynamic", chain) == (0, 1, 1, 2)


@pytest.mark.parametrize("strategy", priority.STRATEGIES, ids=lambda strategy: strategy.name)
def test_every_variant_finds_a_valid_balance_unaided(strategy):
    problems = [random_line(70, 1), random_line(70, 2).replace(cycle_time=None, stations=9)]
    problems += [
        random_problem(kind, seed) for kind in ("stations", "cycle_time") for seed in range(8)
    ]
    for problem in problems:
        trial = Trial(problem, with_bounds=False)
        if strategy.supports(trial.instance):
            assert trial.run(strategy.run).best is not None


def test_marval_s_greedy_goes_back_to_a_station_with_room_but_not_past_a_predecessor():
    tasks = [Task("a", 7), Task("b", 6), Task("c", 3, ["a", "b"]), Task("d", 3, ["c"])]
    trial = Trial(Problem([*tasks, Task("e", 2, ["a"])], cycle_time=10), with_bounds=False)
    balance = trial.compiled.balance(trial.run("priority:marval").best)
    assert [set(station.tasks) for station in balance.stations] == [{"a"}, {"b", "c"}, {"d", "e"}]
    trial = Trial(Problem([*tasks[:3], Task("e", 2, ["a"])], cycle_time=10), with_bounds=False)
    balance = trial.compiled.balance(trial.run("priority:marval").best)
    assert [set(station.tasks) for station in balance.stations] == [{"a", "e"}, {"b", "c"}]


def test_the_first_plan_holds_times_of_59_bits():
    times = (2**57, 2**57 - 1, 2**57 + 1, 2**57 - 2)
    chain = line(times, ((), (0,), (1,), (2,)), 2**58 - 1)
    assert first_plan(chain).stations == (0, 0, 1, 1)
    free = replace(chain, objective=Objective.CYCLE_TIME, cycle_time=0, stations=2)
    assert free.value(first_plan(free)) == 2**58 - 1


def test_there_is_no_first_plan_beyond_the_limits():
    instance = line((5, 5, 5), ((), (), ()), 9)
    assert first_plan(replace(instance, stations=3)).station_count == 3
    assert first_plan(replace(instance, stations=2)) is None
    assert first_plan(replace(instance, cycle_time=4)) is None


@pytest.mark.parametrize("kind", ["stations", "cycle_time"])
def test_the_first_plan_of_a_u_line_is_never_worse_than_the_straight_one(kind):
    for seed in range(60):
        straight = Trial(random_problem(kind, seed, 12)).instance
        bent = replace(straight, u_shaped=True)
        assert bent.value(first_plan(bent)) <= straight.value(first_plan(straight))


def test_a_long_pass_comes_in_slices():
    size = 4000
    wide = line(tuple(range(1, size + 1)), ((),) * size, 3 * size)
    steps = list(fewest_stations(wide, RECIPES["maxtsavail-bi-dynamic"]))
    assert len(steps) > 10
    assert max(steps) < 2 * SLICE_WORK
