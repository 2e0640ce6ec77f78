import math
import random
from decimal import Decimal
from fractions import Fraction

import pytest

from taktline import Balance, Problem, ProductModel, Station, Task, evaluate
from taktline.checker.variation import time_with_margin
from tests.staffed_lines import CAB, CASES, SEWING, SKILLS, result_of, scheduled


def kinds(tasks, stations, /, **fields):
    violations = evaluate(Problem(tasks, **fields), Balance(stations)).violations
    return [(each.kind, each.station) for each in violations]


def test_the_figures_of_parallel_operators():
    result = result_of(*CASES["parallel"])
    figures = result.evaluation
    assert (figures.operators, result.objective, result.second_objective) == ((3, 0, 1), 4, 2)
    assert (figures.idle_time, figures.efficiency) == (6 + 4, 30 / 40)
    assert figures.smoothness_index == pytest.approx(math.sqrt(3 * 2**2 + 4**2))
    assert figures.machines == (("overlock", "press"), (), ("press",))
    assert figures.machines_needed == {"overlock": 3, "press": 4}
    assert figures.amounts == {"space": (Decimal("3.5"), 0, 1)}
    assert figures.margins == (5, 0, 0)
    assert figures.overrun_chances == pytest.approx((0.1150697, 0, 0))  # 1.2 deviations to spare


def test_the_figures_of_schedules_go_by_operator():
    result = result_of(*CASES["crew"])
    figures = result.evaluation
    assert (figures.operators, result.objective, result.second_objective) == ((2, 1), 3, 2)
    assert (figures.idle_time, figures.efficiency) == (Decimal("9.5"), 14.5 / 24)
    assert figures.smoothness_index == pytest.approx(math.sqrt(3.5**2 + 3**2 + 3**2))
    assert figures.machines_needed == {"drill": 2}
    two_sided = result_of(*CASES["two-sided"])
    assert (two_sided.objective, two_sided.second_objective) == (2, 3)


def test_a_team_works_at_its_members_times():
    figures = result_of(*CASES["team"]).evaluation
    assert (figures.loads, figures.cycle_time, figures.total_operators) == ((4, 0, 3, 2), 4, 4)


def test_data_that_nothing_asks_about_gives_only_the_chances():
    bare = [Task(task.id, task.time, task.predecessors) for task in SEWING]
    balance = Balance([list("abc")])
    with_data, without = (evaluate(Problem(t, cycle_time=30), balance) for t in (SEWING, bare))
    assert vars(with_data) == vars(without) | {"overrun_chances": (0.5,)}


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"parallel": 3}, "10"),
        ({"parallel": 3, "safety_factor": 1}, "11.666667"),  # (30 + 5) / 3, rounded up
    ],
)
def test_a_free_cycle_time_is_shared_by_the_operators(fields, expected):
    problem = Problem(SEWING, operators=3, **fields)
    figures = evaluate(problem, Balance([Station(list("abc"), operators=3)]))
    assert (figures.valid, figures.cycle_time) == (True, Decimal(expected))


def test_a_free_cycle_time_includes_waiting():
    problem, balance = CASES["crew"]
    assert evaluate(problem.replace(cycle_time=None), balance).cycle_time == Decimal("7.5")


@pytest.mark.parametrize(
    ("operators", "fields", "expected"),
    [
        (3, {"parallel": 3}, []),
        (2, {"parallel": 3}, [("cycle_time", 1)]),
        (3, {"parallel": 2}, [("operators", 1)]),
        (3, {}, [("cycle_time", 1), ("operators", 1)]),
        (0, {"parallel": 3}, [("cycle_time", 1), ("operators", 1)]),
        (3, {"parallel": 3, "operators": 3}, [("operators", None)]),
        (3, {"parallel": "needed"}, [("operators", 1)]),  # a needs exactly 2
        (3, {"parallel": "needed", "safety_factor": 1}, []),  # and 3 with its margin
        (3, {"parallel": 3, "safety_factor": "1.2"}, []),  # 24 + 1.2 * 5 is exactly 30
        (3, {"parallel": 3, "safety_factor": "1.200001"}, [("confidence", 1)]),
        (3, {"parallel": 3, "max_machines": 1}, [("machines", 1)]),
        (3, {"parallel": 3, "limits": {"space": "3.5"}}, []),
        (3, {"parallel": 3, "limits": {"space": "3.499999"}}, [("limit", 1)]),
    ],
)
def test_parallel_stations(operators, fields, expected):
    stations = [Station(["a", "b"], operators=operators), ["c"]]
    assert kinds(SEWING, stations, cycle_time=10, **fields) == expected


def test_operators_multiply_a_ceiling_and_may_be_needed_for_it():
    tasks = [Task("a", times={"X": 2, "Y": 14})]
    fields = {"cycle_time": 10, "models": [ProductModel("X", 1), ProductModel("Y", 1, 7)]}
    assert kinds(tasks, [["a"]], parallel=2, **fields) == [("model_ceiling", 1)]
    assert kinds(tasks, [Station(["a"], operators=2)], parallel="needed", **fields) == []


def test_the_margin_is_the_least_whole_number_that_passes_on_squares():
    def passes(time):
        return time >= load and (time - load) ** 2 * 10**12 >= factor**2 * variance

    draw = random.Random(1)
    for _ in range(2000):
        load = Fraction(draw.randrange(10 ** draw.randint(1, 18)), draw.choice((1, 1, 3, 7)))
        variance = draw.randrange(10 ** draw.randint(1, 18)) ** 2 + draw.choice((0, 0, 1))
        factor = draw.choice((0, 1_000_000, 1_644_854))
        time = time_with_margin(load, variance, factor)
        assert passes(time)
        assert not passes(time - 1)


@pytest.mark.parametrize(
    ("members", "expected"),
    [
        (("B", "A"), []),
        (("A", "B"), [("team", 1)]),  # A cannot do b
        (("B", "B"), [("team", 2)]),
        (("B", None), [("team", 2)]),
        (("B", "absent"), [("team", 2)]),
    ],
)
def test_teams(members, expected):
    stations = [Station(["a", "b"], staffed_by=members[0]), Station(["c"], staffed_by=members[1])]
    assert kinds(SKILLS, stations, team={"A": 1, "B": 1}) == expected


@pytest.mark.parametrize(
    ("entries", "expected"),
    [
        ([("a", 1, 0), ("c", 2, 0), ("b", 2, 5)], []),
        ([("a", 1, 0), ("c", 2, 0), ("b", 2, "4.499999")], ["precedence"]),
        ([("a", 1, 0), ("c", 2, 0), ("b", 2, "5.000001")], ["cycle_time"]),
        ([("a", 1, 0), ("c", 2, 4), ("b", 2, 5)], ["schedule"]),
        ([("a", 2, 0), ("c", 1, 0), ("b", 2, 5)], ["side"]),
        ([("a", 1, 0), ("c", 3, 0), ("b", 2, 5)], ["operators"]),
        ([("a", 1, 0), ("b", 2, 5)], ["schedule"]),
        ([("a", 1, 0), ("c", 2, 0), ("c", 2, 2), ("b", 2, 5)], ["schedule"]),
        ([("a", 1, 0), ("c", 2, 0), ("x", 2, 2), ("b", 2, 5)], ["schedule"]),
    ],
)
def test_schedules(entries, expected):
    stations = [Station(list("abc"), schedule=scheduled(*entries).schedule), scheduled(("d", 1, 0))]
    assert kinds(CAB, stations, cycle_time=8, layout="two-sided") == [(k, 1) for k in expected]


def test_a_schedule_needs_a_line_that_has_schedules():
    assert kinds(CAB, CASES["crew"][1].stations, cycle_time=20) == [
        ("schedule", 1),
        ("schedule", 2),
    ]


def test_an_overlap_is_found_behind_a_short_task():
    tasks = [Task("long", 9), Task("x", 1), Task("y", 1)]
    station = scheduled(("long", 1, 0), ("x", 1, 1), ("y", 1, 5))
    assert kinds(tasks, [station], cycle_time=9, crew=2) == [("schedule", 1)] * 2
