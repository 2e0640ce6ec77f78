"""Tiny lines whose answers can be checked in the head."""

from decimal import Decimal

import pytest

from taktline import (
    Balance,
    InputError,
    Options,
    Outcome,
    Problem,
    Rules,
    ScheduledTask,
    Station,
    Task,
)
from taktline_solvers import analyze, solve
from taktline_solvers.admission import admit

OPTIONS = Options(deadline=60, lanes=1)
CHAIN = [Task("a", 4, side="left"), Task("b", 4, ["a"], side="right"), Task("c", 4, ["b"])]
LOOSE = [Task(name, 5, side="left", machine=name, amounts={"space": 2}) for name in "abcd"]


def two_sided(tasks, **limits):
    return Problem(tasks, layout="two-sided", **limits)


def both(problem):
    update = solve(problem, OPTIONS)
    assert update.outcome is Outcome.OPTIMAL
    assert update.second_proven
    return update.objective, update.second_objective


def test_an_operator_waits_for_the_other_side():
    # The loads are 8 and 4, but the chain takes 12.
    assert both(two_sided(CHAIN, stations=1)) == (12, 2)
    assert both(two_sided(CHAIN, cycle_time=8)) == (2, 2)


def test_an_operator_may_have_to_leave_a_ready_task_for_later():
    # The left operator must stand idle for 1, or `long` holds up b and with it c.
    tasks = [
        Task("a", 1, side="right"),
        Task("b", 1, ["a"], side="left"),
        Task("c", 5, ["b"], side="right"),
        Task("long", 5, side="left"),
    ]
    assert both(two_sided(tasks, stations=1)) == (7, 2)


def test_a_crew_can_need_fewer_operators_than_the_straight_line():
    # Only a + e and b + c + d fill two operators, and each of them needs a task of the other.
    tasks = [
        Task("a", 5),
        Task("b", 3),
        Task("c", 4),
        Task("d", 3, ["a", "c"]),
        Task("e", 5, ["c"]),
    ]
    assert solve(Problem(tasks, cycle_time=10), OPTIONS).objective == 3
    assert both(Problem(tasks, cycle_time=10, crew=2)) == (2, 1)


def test_a_crew_takes_the_fewest_stations_that_its_operators_allow():
    assert both(Problem(LOOSE, cycle_time=5, crew=3)) == (4, 2)
    assert both(Problem(LOOSE, operators=2, crew=3)) == (10, 1)


def test_a_station_before_a_pin_stays_empty_and_has_no_operator():
    problem = two_sided(CHAIN, cycle_time=12, rules=Rules(allowed_stations={"a": [2]}))
    update = solve(problem, OPTIONS)
    assert [station.operators for station in update.balance.stations] == [0, 2]


def test_a_start_may_wait_longer_than_it_must():
    starts = {"a": (1, "0.25"), "b": (2, "4.5"), "c": (1, "8.75")}
    schedule = [ScheduledTask(task, *place) for task, place in starts.items()]
    start = Balance([Station(list(starts), schedule=schedule)])
    first = admit(two_sided(CHAIN, stations=1), Options(start=start))
    assert (first.objective, first.strategy) == (12, "start")


def test_decimals_are_exact():
    tasks = [Task("a", "0.1"), Task("b", "0.2", ["a"]), Task("c", "0.3")]
    assert both(two_sided(tasks, stations=1)) == (Decimal("0.3"), 2)


def test_a_line_of_no_time_has_one_operator():
    assert both(Problem([Task("a", 0), Task("b", 0, ["a"])], stations=2, crew=2)) == (0, 1)


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (two_sided(CHAIN, cycle_time=3), "task a fits no station: 4 against a cycle time of 3"),
        (
            Problem(LOOSE, cycle_time=6, crew=2, operators=3),
            "the tasks take 20 in all, too much for 3 operators with 6 each",
        ),
        (
            two_sided(LOOSE, cycle_time=9, stations=2, minimize="stations"),
            "the tasks on the left side take 20, too much for 2 stations of 9",
        ),
        (
            Problem(CHAIN, cycle_time=10, crew=2, rules=Rules(together=[["a", "c"]])),
            "a and c share a station, so b between them must too, "
            "but a, b and c follow one another and take 12, too much for 1 station of 10",
        ),
        (
            two_sided(LOOSE, cycle_time=9, rules=Rules(allowed_stations={"a": [1], "b": [1]})),
            "a and b are pinned to station 1, but the tasks on the left side take 10",
        ),
        (
            two_sided(CHAIN, stations=3, rules=Rules(allowed_stations={"a": [2], "c": [1]})),
            "a must come before c",
        ),
        (
            Problem(LOOSE, cycle_time=9, crew=3, operators=3, rules=Rules(apart=[["a", "b"]])),
            "no balance keeps to the precedences, a cycle time of 9, crews of at most 3 and "
            "at most 3 operators",
        ),
        (
            two_sided(
                LOOSE,
                stations=2,
                rules=Rules(together=[["c", "d"]], apart=[["a", "b"]]),
                limits={"space": 4},
            ),
            "these rules cannot all hold: c and d share a station; a and b must be apart; "
            "a station has at most 4 of space",
        ),
    ],
)
def test_a_line_without_a_balance_is_told_why(problem, words):
    update = solve(problem, OPTIONS)
    assert update.outcome is Outcome.INFEASIBLE
    assert words in update.explanation


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (two_sided(CHAIN, cycle_time=9, smooth=True), "smoothing on a two-sided line"),
        (Problem(CHAIN, crew=2, stations=3, min_stations=1), "best line efficiency"),
        (Problem(CHAIN, crew=2, minimize="cycle_time"), "needs a number of stations or of"),
        (two_sided(CHAIN), "give a cycle time or a number of stations"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(problem, words):
    with pytest.raises(InputError, match=words):
        solve(problem, OPTIONS)


def test_a_strategy_of_another_kind_of_line_is_refused():
    with pytest.raises(InputError, match=r"tabu does not support .* a two-sided line"):
        solve(two_sided(CHAIN, cycle_time=9), Options(strategies=["tabu"]))


def test_the_analysis_knows_that_operators_wait():
    analysis = analyze(two_sided(CHAIN, cycle_time=8))
    assert (analysis.total_work, analysis.critical_path) == (12, ("a", "b", "c"))
    assert (analysis.bounds["capacity"], analysis.bounds["windows"]) == (1, 2)
    windows = [(task.earliest_station, task.latest_station) for task in analysis.tasks]
    assert windows == [(1, 1), (1, 2), (2, 2)]
    assert analyze(Problem(CHAIN, crew=2)).critical_path_time == 12
