import math
import pkgutil
from decimal import Decimal

import pytest

from taktline import (
    Balance,
    Equipment,
    Move,
    Problem,
    ProductModel,
    Rules,
    Station,
    Task,
    evaluate,
)
from taktline.checker import requirements

CHAIN = [Task("a", 3), Task("b", 6, ["a"]), Task("c", 2, ["b"])]
BY_NAME = [Task("a", times={"X": 4, "Y": 8}), Task("b", times={"X": 2})]
GOOD = [["a", "b"], ["c"]]


def faults(stations, tasks=CHAIN, /, **fields):
    evaluation = evaluate(Problem(tasks, **fields), Balance(stations))
    return [(each.kind, each.tasks, each.station) for each in evaluation.violations]


def test_the_figures():
    evaluation = evaluate(Problem(CHAIN, cycle_time=10), Balance(GOOD))
    assert evaluation.valid
    assert (evaluation.loads, evaluation.idle_time) == ((9, 2), 9)
    assert evaluation.efficiency == pytest.approx(11 / 20)
    assert evaluation.smoothness_index == pytest.approx(math.sqrt(1 + 64))


def test_a_free_cycle_time_is_the_largest_load():
    assert evaluate(Problem(CHAIN, stations=2), Balance(GOOD)).cycle_time == 9


@pytest.mark.parametrize(
    ("stations", "fields", "fault"),
    [
        ([["a", "b"], ["c", "x"]], {}, ("unknown_task", ("x",), 2)),
        ([["a", "b"]], {}, ("missing_task", ("c",), None)),
        ([["a", "b"], ["c", "a"]], {}, ("repeated_task", ("a",), 2)),
        ([["a", "c"], ["b"]], {}, ("precedence", ("b", "c"), 1)),
        (GOOD, {"cycle_time": "8.999999"}, ("cycle_time", (), 1)),
        ([*GOOD, []], {"stations": 2}, ("stations", (), None)),
        ([Station(["a"], ["c"]), ["b"]], {}, ("layout", ("c",), 1)),
        ([Station(["c"], ["a", "b"])], {"layout": "u"}, ("precedence", ("b", "c"), 1)),
        (GOOD, {"rules": Rules(together=[["b", "c"]])}, ("together", ("b", "c"), None)),
        (GOOD, {"rules": Rules(apart=[["a", "b", "c"]])}, ("apart", ("a", "b"), 1)),
        (GOOD, {"rules": Rules(allowed_stations={"c": [1, 3]})}, ("allowed_stations", ("c",), 2)),
        (GOOD, {"current": {"a": 1, "b": 2}, "max_moves": 0}, ("moves", ("b",), None)),
    ],
)
def test_each_fault_is_found_alone(stations, fields, fault):
    assert faults(stations, **fields) == [fault]


def test_a_u_line_returns_along_its_back():
    assert faults([Station(["a"], ["c"]), ["b"]], layout="u", cycle_time=6) == []


def test_moves_are_listed_and_new_tasks_do_not_move():
    evaluation = evaluate(Problem(CHAIN, current={"a": 1, "b": 3}), Balance(GOOD))
    assert evaluation.moves == (Move("b", 3, 1),)


def test_equipment_sets_times_and_cost():
    fields = {"equipment": [Equipment("X", 5), Equipment("Y", "1.5")], "cycle_time": 8}
    balance = Balance([Station(["a"], equipment="Y"), Station(["b"], equipment="X")])
    evaluation = evaluate(Problem(BY_NAME, **fields), balance)
    assert (evaluation.valid, evaluation.loads, evaluation.cost) == (True, (8, 2), Decimal("6.5"))
    for name, tasks in (("Y", ("b",)), ("Z", ()), (None, ("a", "b"))):
        stations = [Station(["a", "b"], equipment=name)]
        assert faults(stations, BY_NAME, **fields) == [("equipment", tasks, 1)]


def test_models_weigh_the_load_and_keep_their_ceilings():
    models = [ProductModel("X", 3), ProductModel("Y", 1, 7)]
    evaluation = evaluate(Problem(BY_NAME, cycle_time=7, models=models), Balance([["a", "b"]]))
    assert evaluation.loads == (Decimal("6.5"),)
    assert evaluation.model_loads == {"X": (6,), "Y": (8,)}
    assert [each.kind for each in evaluation.violations] == ["model_ceiling"]


def test_every_requirement_module_is_listed():
    modules = pkgutil.iter_modules(requirements.__path__, f"{requirements.__name__}.")
    assert {each.__module__ for each in requirements.REQUIREMENTS} == {m.name for m in modules}
