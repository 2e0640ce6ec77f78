"""The quick ways for plain tasks and stations give what the general ones give."""

import math
import pickle
from decimal import Decimal

import pytest

from taktline import Balance, InputError, Problem, Station, Task
from taktline.v1 import problem_pb2 as pb
from taktline.wire import requests
from taktline.wire.columns import task_columns
from taktline.wire.scalars import decimal_of, decimals_of

RARE = {
    "times": {"x": 2},
    "machine": "press",
    "amounts": {"x": 2},
    "deviation": 0,
    "side": "left",
    "category": "VA",
}


def arriving(*tasks):
    return requests.problem_from_proto(pb.Problem(line=pb.Line(tasks=tasks))).line.tasks


def test_columns_have_the_values_that_are_set_in_order():
    first = pb.Task(id="a", time=0, times={"x": 1, "y": 2}, side=pb.SIDE_RIGHT)
    second = pb.Task(id="b", predecessors=["a", "c"], name="Bolt")
    third = pb.Task(id="c", time=2.5, predecessors=["a"])
    columns = task_columns(pb.Line(tasks=[first, second, third], name="not a task's"))
    assert (columns.id, columns.time, columns.name) == (["a", "b", "c"], [0, 2.5], ["Bolt"])
    assert (columns.predecessors, columns.side) == (["a", "c", "a"], [pb.SIDE_RIGHT])
    assert (len(columns.times), len(columns.amounts)) == (2, 0)


def test_a_plain_task_is_like_any_other():
    a, b, c = arriving(
        pb.Task(id="a", time=0),
        pb.Task(id="b", time=1e12),
        pb.Task(id="c", time=0.1, predecessors=["b", "a", "b"], name="Bolt"),
    )
    made = Task("c", Decimal("0.1"), ["b", "a"], "Bolt")
    assert (a, b) == (Task("a", 0), Task("b", 10**12))
    assert (vars(c), hash(c), pickle.loads(pickle.dumps(c))) == (vars(made), hash(made), made)
    assert a.times is not b.times


@pytest.mark.parametrize("names", [("", ""), ("", "Nut"), ("Bolt", ""), ("Bolt", "Nut")])
def test_each_name_stays_with_its_task(names):
    tasks = arriving(pb.Task(id="a", time=1, name=names[0]), pb.Task(id="b", time=1, name=names[1]))
    assert tuple(task.name for task in tasks) == names


def test_a_plain_task_without_an_id_is_named():
    with pytest.raises(InputError, match="task number 1 has an empty id"):
        arriving(pb.Task(time=1), pb.Task(id="b", time=2))


def test_every_field_of_a_task_is_tried_below():
    assert {*RARE, "id", "time", "predecessors", "name"} == set(pb.Task.DESCRIPTOR.fields_by_name)


@pytest.mark.parametrize("fields", [{"time": None}, *({name: RARE[name]} for name in RARE)])
def test_one_task_that_is_not_plain_arrives_whole(fields):
    problem = Problem([Task("a", 1), Task("b", **{"time": 2, **fields}), Task("c", 3)])
    assert requests.problem_from_proto(requests.problem_to_proto(problem)) == problem


@pytest.mark.parametrize("time", [-1, 1.000001e12, float("inf"), float("nan")])
def test_a_plain_task_with_a_bad_time_is_named(time):
    with pytest.raises(InputError, match="the time of task b") as refusal:
        arriving(pb.Task(id="a", time=1), pb.Task(id="b", time=time))
    assert refusal.value.field == "line.tasks[1].time"


def test_a_station_with_one_field_keeps_it():
    fields = {
        "tasks": ["a"],
        "back_tasks": ["a"],
        "equipment": "",
        "operators": 0,
        "staffed_by": "",
    }
    balance = Balance([Station(), *(Station(**{name: fields[name]}) for name in fields)])
    assert requests.balance_from_proto(requests.balance_to_proto(balance)) == balance


def test_a_plain_station_is_like_any_other():
    balance = Balance([["a", "b"], [], ["c"]])
    arrived = requests.balance_from_proto(requests.balance_to_proto(balance))
    assert [[*vars(s).items()] for s in arrived.stations] == [
        [*vars(s).items()] for s in balance.stations
    ]


@pytest.mark.parametrize(
    "last", [500.0, -0.0, -2.5, 1e-6, 1e-7, 0.1 + 0.2, 999_999_990.000001, 1e22, math.inf, math.nan]
)
def test_doubles_are_spelt_alike_singly_and_together(last):
    numbers = [0.0, 1.1, 2.675, last]
    assert list(map(str, decimals_of(numbers))) == [str(decimal_of(each)) for each in numbers]
