import numpy as np
import pytest

from taktline import Equipment, InputError, Line, Options, Problem, Rules, Station, Task
from taktline.wire import requests

TASKS = [Task("a", 1)]


@pytest.mark.parametrize(
    ("fields", "first", "second"),
    [
        ({"cycle_time": 5, "parallel": 2}, "operators", "stations"),
        ({"cycle_time": 5, "crew": 2, "stations": 3}, "operators", "stations"),
        ({"operators": 5, "parallel": 2}, "cycle_time", "stations"),
        ({"operators": 5}, "cycle_time", None),
        ({"team": {"A": 1}}, "cycle_time", None),
        ({"team": {"A": 1}, "cycle_time": 5}, "stations", None),
        ({"layout": "two-sided", "cycle_time": 5}, "stations", "operators"),
        ({"layout": "two-sided", "stations": 5}, "cycle_time", "operators"),
        ({"max_machines": 2}, None, None),
    ],
)
def test_the_objectives_follow_from_the_limits(fields, first, second):
    problem = Problem(TASKS, **fields)
    assert (problem.objective, problem.second_objective) == (first, second)


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"parallel": 0}, "parallel"),
        ({"parallel": True}, "parallel"),
        ({"parallel": "needed"}, "parallel"),
        ({"crew": 1.5}, "crew"),
        ({"safety_factor": 95}, "safety_factor"),
        ({"limits": {"space": -1}}, "limits"),
        ({"limits": {" ": 1}}, "limits"),
        ({"team": ["A"]}, "team"),
        ({"team": {"A": 0}}, "team"),
        ({"team": {"A": 1}, "equipment": [Equipment("A", 1)]}, "team"),
        ({"crew": 2, "parallel": 2}, "crew"),
        ({"layout": "two-sided", "safety_factor": 0}, "layout"),
    ],
)
def test_a_value_without_meaning_is_refused(fields, field):
    with pytest.raises(InputError) as raised:
        Problem(TASKS, **fields)
    assert raised.value.field == field


def test_numpy_integers_become_plain_ones():
    two = np.int64(2)
    counts = dict.fromkeys(("stations", "min_stations", "max_moves", "operators", "crew"), two)
    rules = Rules(allowed_stations={"a": np.array([2])})
    problem = Problem([Task("a", two)], current={"a": two}, rules=rules, **counts)
    options = Options(lanes=two, seed=two, priority=two)
    values = [getattr(problem, name) for name in counts] + [options.lanes, options.seed]
    values += [problem.current["a"], Station(operators=two).operators, *rules.allowed_stations["a"]]
    assert {(type(value), value) for value in values} == {(int, 2)}
    assert requests.problem_from_proto(requests.problem_to_proto(problem)) == problem


@pytest.mark.parametrize("huge", ["x" * 10**6, "x " * 10**6], ids=["word", "words"])
def test_a_huge_id_is_cut_short_and_the_cause_remains(huge):
    with pytest.raises(InputError, match=r"predecessor x.* not a task of the line$") as raised:
        Line([Task("a", 1, [huge])])
    assert len(str(raised.value)) < 700
