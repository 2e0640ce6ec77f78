from decimal import Decimal

import pytest

from taktline import Equipment, InputError, Options, Outcome, Problem, ProductModel, Task
from taktline_solvers import solve


def test_decimals_add_exactly():
    final = solve(Problem([Task("a", 0.1), Task("b", 0.2)], cycle_time=0.3))
    assert (final.objective, final.evaluation.loads) == (1, (Decimal("0.3"),))


def test_a_millionth_too_much_takes_another_station():
    tasks = [Task("a", "500000000000"), Task("b", "0.000001")]
    assert solve(Problem(tasks, cycle_time="500000000000")).objective == 2


def test_a_seventh_decimal_is_rounded_with_a_notice():
    final = solve(Problem([Task("a", "0.1000004"), Task("b", "0.2")], cycle_time="0.3"))
    assert (final.objective, final.notices) == (1, ("Rounded to six decimals: task a.",))


@pytest.mark.parametrize(("limits", "best"), [({"cycle_time": 5}, 1), ({"stations": 2}, 0)])
def test_a_line_of_zero_times(limits, best):
    final = solve(Problem([Task("a", 0), Task("b", 0, ["a"])], **limits))
    assert (final.outcome, final.objective) == (Outcome.OPTIMAL, best)


def test_a_weighted_cycle_time_is_never_understated():
    # A third of the demand needs the task, so the load is 1/3.
    models = [ProductModel("X", 1), ProductModel("Y", 2)]
    final = solve(Problem([Task("a", times={"X": 1})], stations=1, models=models))
    assert (final.outcome, final.objective) == (Outcome.OPTIMAL, Decimal("0.333334"))


def test_times_that_cannot_be_added_exactly_are_refused():
    tasks = [Task(number, "999999999999.999999") for number in range(2)] + [Task("x", "0.000001")]
    with pytest.raises(InputError, match="use fewer decimals"):
        solve(Problem(tasks, stations=2))


def test_cheap_stations_beat_one_fast_one():
    # One robot does both tasks for 2.6; two benches cost 2.5.
    tasks = [Task(name, times={"bench": 8, "robot": 4}) for name in "ab"]
    equipment = [Equipment("bench", "1.25"), Equipment("robot", "2.6")]
    final = solve(Problem(tasks, cycle_time=8, equipment=equipment), Options())
    assert final.objective == Decimal("2.5")
    assert [station.equipment for station in final.balance.stations] == ["bench", "bench"]


def test_a_rounded_deviation_or_amount_is_named_only_where_it_is_used():
    tasks = [Task("a", 1, deviation="0.1234567"), Task("b", 1, amounts={"space": "1.0000001"})]
    problem = Problem(tasks, cycle_time=5)
    assert solve(problem).notices == ()
    assert solve(problem.replace(safety_factor=1, limits={"space": 2})).notices == (
        "Rounded to six decimals: task a, task b.",
    )
