"""Annealing, the relaxation as a strategy, and lanes that divide a long line among them."""

import random
from dataclasses import replace

import pytest

from benchmarks.generate import random_line
from benchmarks.lanes import simulate
from benchmarks.papers.trial import Trial
from benchmarks.planted import planted
from benchmarks.suites import Case
from taktline import Options, Outcome, Problem, Task, evaluate
from taktline_solvers import _native
from taktline_solvers.admission import admit
from taktline_solvers.portfolio.strategy import unlimited
from taktline_solvers.portfolio.update_log import MemoryLog
from taktline_solvers.race import run_lane
from taktline_solvers.variants.additive.search import annealing
from taktline_solvers.variants.additive.search.stretches import Stretch, stretch_of
from taktline_solvers.variants.additive.search_space import search_space
from tests.solvers.counted_runs import MILLISECOND, run_alone


def started(problem):
    trial = Trial(problem)
    trial.offer(trial.compiled.first_solution(trial.instance, unlimited))
    return trial


def paired_line(stations, seed, reach):
    """One or two tasks in each of so many stations, with predecessors among the last few."""
    draw, tasks = random.Random(seed), []
    for _ in range(stations):
        long = draw.randint(501, 700)
        for time in [long, 1000 - long - draw.randint(0, 40)][: 1 + (draw.random() < 0.85)]:
            before = draw.sample(tasks[-reach:], min(len(tasks), 2))
            tasks.append(Task(str(len(tasks)), time, [task.id for task in before]))
    return Problem(tasks, cycle_time=1000)


@pytest.mark.parametrize(
    "features", ["", "+together+apart", "+models+limits", "+machines", "+confidence"]
)
def test_annealing_keeps_every_state_valid(features):
    for seed, size in enumerate((8, 40, 300)):
        trial = started(planted(f"stations{features}", size, seed).problem)
        space = search_space(trial.instance)
        weights = [time / trial.instance.cycle_time for time in space.line.times]
        alone = range(space.line.size)
        search = _native.Annealing(space.constraints, trial.instance.cycle_time, alone, weights, 1)
        for temperature in (1, 0.1, 0.01, 0):
            search.run(2 * MILLISECOND, temperature)
            balance = trial.compiled.balance(space.plan(search.stations, []))
            assert evaluate(trial.compiled.problem, balance).valid
            assert search.station_count == len(balance.stations) < space.line.size


@pytest.mark.parametrize("limits", [{}, {"cycle_time": None, "stations": 300}])
def test_annealing_and_the_relaxation_close_in_on_a_planted_balance(limits):
    # Each station has a task above half the cycle time, so that 300 stations are the fewest.
    trial = started(paired_line(300, 0, 12).replace(**limits))
    planted_value, first = 1000 if limits else 300, trial.value
    run_alone(trial, "relaxation", 150 * MILLISECOND)
    run_alone(trial, "annealing", 300 * MILLISECOND)
    assert trial.bound <= planted_value
    assert trial.value < first
    assert trial.value <= 1.01 * planted_value


@pytest.mark.parametrize("limits", [{}, {"cycle_time": None, "stations": 299}])
def test_the_relaxation_knows_that_tasks_far_apart_cannot_pair(limits):
    # By their times, the tasks of 40 would join those of 60. But a task of 100 lies between.
    tasks = [Task(str(number), 60) for number in range(200)]
    tasks.append(Task("middle", 100, [task.id for task in tasks]))
    tasks += [Task(str(number), 40, ["middle"]) for number in range(200, 398)]
    problem = Problem(tasks, cycle_time=100).replace(**limits)
    trial = run_alone(Trial(problem, with_bounds=False), "relaxation")
    assert trial.lower_bound == (120 if limits else 300)


def test_gains_in_two_stretches_add_up():
    stations = [0, 1, 2, 3, 4, 5]
    left, right = Stretch(stations, 0, 3), Stretch(stations, 3, 6)
    latest = left.merged([0, 0, 1], stations)
    assert latest == [0, 0, 1, 2, 3, 4]
    assert right.merged([7, 9, 9], latest) == [0, 0, 1, 2, 3, 3]
    # A balance whose station spans the cut gives up that station's tasks in the stretch.
    assert right.merged([7, 9, 9], [0, 0, 1, 1, 2, 3]) == [0, 0, 1, 2, 3, 3]


def test_one_lane_of_three_comes_to_every_stretch():
    stations = list(range(90))
    at_once = [stretch_of(stations, 3, lane, 5).tasks for lane in range(3)]
    assert sorted(task for tasks in at_once for task in tasks) == stations
    in_turn = {task for turn in range(9) for task in stretch_of(stations, 3, 1, turn).tasks}
    assert in_turn == set(stations)


def test_lanes_on_stretches_merge_valid_balances(monkeypatch):
    monkeypatch.setattr(annealing, "_LEAST_STRETCH", 100)
    case = Case("paired", paired_line(220, 1, 12))
    result = simulate(case, Options(lanes=4, strategies=["annealing"]), 30 * MILLISECOND)
    assert (result.faults, result.remarks) == ([], [])
    assert result.objective < result.trace[0][1] - 4


@pytest.mark.parametrize("lane", range(4))
def test_any_one_lane_proves_the_optimum_when_the_others_never_come(lane):
    problem = random_line(40, 2).replace(cycle_time=None, stations=13)
    options = Options(lanes=4)
    finals = []
    for number, each in ((lane, options), (0, replace(options, lanes=1))):
        log = MemoryLog(admit(problem, each))
        assert not log.latest().final
        run_lane(problem, each, log, number)
        finals.append((log.latest().outcome, log.latest().objective))
    assert finals[0] == finals[1]
    assert finals[0][0] is Outcome.OPTIMAL
