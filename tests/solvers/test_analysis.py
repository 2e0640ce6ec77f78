import pytest

from taktline import Problem, Task
from taktline_solvers import analyze, solve
from tests.random_problems import KINDS, random_problem

DIAMOND = [Task("d", 2, ["b", "c"]), Task("a", 4), Task("b", 5, ["a"]), Task("c", 1, ["a"])]


def test_the_unlimited_case():
    analysis = analyze(Problem(DIAMOND))
    assert (analysis.total_work, analysis.critical_path_time) == (12, 11)
    assert analysis.critical_path == ("a", "b", "d")
    assert analysis.order_strength == pytest.approx(5 / 6)  # only b and c are unordered
    assert [(t.id, t.earliest_start, t.latest_start, t.slack) for t in analysis.tasks] == [
        ("d", 9, 9, 0),
        ("a", 0, 0, 0),
        ("b", 4, 4, 0),
        ("c", 4, 8, 4),
    ]
    assert analysis.lower_bound is analysis.tasks[0].earliest_station is None


def test_bounds_and_windows():
    analysis = analyze(Problem(DIAMOND, cycle_time=6))
    # b shares a station with neither a nor d.
    assert analysis.bounds == {"capacity": 2, "halves": 2, "thirds": 2, "heads_and_tails": 3}
    windows = {task.id: (task.earliest_station, task.latest_station) for task in analysis.tasks}
    assert windows == {"a": (1, 2), "b": (2, 2), "c": (1, 3), "d": (2, 3)}


def test_an_impossible_line_is_explained():
    assert "task b fits no station" in analyze(Problem(DIAMOND, cycle_time=4)).explanation


@pytest.mark.parametrize("kind", KINDS)
def test_the_best_balance_keeps_to_the_bounds_and_windows(kind):
    for seed in range(15):
        problem = random_problem(kind, seed)
        analysis, final = analyze(problem), solve(problem)
        if final.balance is None:
            assert analysis.upper_bound is None
            continue
        assert max(analysis.lower_bound, *analysis.bounds.values(), 0) <= final.objective
        windows = {task.id: task for task in analysis.tasks if task.earliest_station}
        for number, station in enumerate(final.balance.stations, 1):
            for task in filter(None, map(windows.get, station.tasks + station.back_tasks)):
                assert task.earliest_station <= number <= task.latest_station
