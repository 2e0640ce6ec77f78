from decimal import Decimal, localcontext

import pytest

from taktline import (
    Balance,
    Equipment,
    InputError,
    Line,
    Objective,
    Options,
    Problem,
    ProductModel,
    Rules,
    Task,
    evaluate,
    quantities,
)

TASKS = [Task("drill", 1), Task("paint", 2, ["drill"])]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Task("a", -1), "the time of task a must not be negative"),
        (lambda: Task("a", float("nan")), "the time of task a must be a finite number"),
        (lambda: Task("a", "soon"), "the time of task a is not a number"),
        (lambda: Task("a", "1e400"), "above the limit"),
        (lambda: Task("a", 1, "bc"), "the predecessors of task a must be a list"),
        (lambda: Line([]), "no tasks"),
        (lambda: Line([Task(" ", 1)]), "task number 1 has an empty id"),
        (lambda: Line([*TASKS, Task("drill", 1)]), "two tasks have the id drill"),
        (lambda: Line([*TASKS, Task("a", 1, ["Pant"])]), "task a .* Pant.* did you mean paint"),
        (lambda: Line([Task("a", 1, ["a"])]), "cycle: a -> a$"),
        (
            lambda: Line(Task(task, 1, [before]) for task, before in ("xa", "ac", "ba", "cb")),
            "cycle: a -> b -> c -> a$",
        ),
        (lambda: Problem(TASKS, cycle_time=0), "the cycle time must be at least"),
        (lambda: Problem(TASKS, stations=2.5), "the number of stations must be a whole number"),
        (lambda: Problem(TASKS, stations=2, min_stations=3), "starts at 3"),
        (lambda: Problem(TASKS, layout="o"), "layout must be one of straight, u"),
        (lambda: Problem(TASKS, rules=Rules(apart=[["dril"]])), "`apart` names dril.* drill"),
        (lambda: Problem(TASKS, current={"drill": 0}), "today's station of task drill"),
        (lambda: Problem(TASKS, equipment=[Equipment("a", 1)] * 2), "'a' .* repeated"),
        (lambda: Problem(TASKS, models=[ProductModel("a", 0)]), "a share above zero"),
        (lambda: Rules(allowed_stations={"a": []}), "allowed stations of task a is empty"),
        (lambda: Options(deadline=float("inf")), "the deadline must be above 0"),
        (lambda: Options(strategies="beam"), "a list of names"),
        (lambda: Options(gap=5), "the gap must be from 0 to 1"),
    ],
)
def test_a_fault_is_named(make, words):
    with pytest.raises(InputError, match=words) as refusal:
        make()
    assert refusal.value.field


def test_a_long_cycle_is_cut_short():
    with pytest.raises(InputError, match=r"\(4989 more\)"):
        Line(Task(number, 1, [(number + 1) % 5000]) for number in range(5000))


def test_tasks_come_in_any_order():
    assert Line(TASKS[::-1]).in_order() == tuple(TASKS)


@pytest.mark.parametrize(
    ("limits", "objective"),
    [
        ({"cycle_time": 3}, Objective.STATIONS),
        ({"stations": 3}, Objective.CYCLE_TIME),
        ({"min_stations": 2, "stations": 3}, Objective.CAPACITY),
        ({"cycle_time": 3, "equipment": [Equipment("a", 1)]}, Objective.COST),
        ({"cycle_time": 3, "stations": 3}, None),
    ],
)
def test_the_limits_imply_the_objective(limits, objective):
    assert Problem(TASKS, **limits).objective is objective


def test_the_callers_decimal_context_changes_nothing():
    problem = Problem([Task("a", "1234.5"), Task("b", "0.001")], stations=1)
    with localcontext(prec=2):
        assert evaluate(problem, Balance([["a", "b"]])).loads == (Decimal("1234.501"),)


def test_many_quantities_convert_as_each_alone():
    values = [Decimal(text) for text in ("0", "0.0000005", "0.00000049", "2.5", "1E+12", "1E-99")]
    counts = [0, 1, 0, 2_500_000, 10**18, 0]
    assert list(quantities.all_millionths(values)) == counts
    assert list(map(quantities.millionths, values)) == counts
    spelt = list(map(str, quantities.all_from_millionths(counts)))
    assert spelt == ["0", "0.000001", "0", "2.5", "1000000000000", "0"]
