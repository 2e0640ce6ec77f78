"""The benchmark formats for teams and robots."""

import pytest

from taktline import InputError

ALWABP = "3\n5 7\n4 Inf\n2 1\n1 2\n1 3\n-1 -1\n"
ROBOTS = (
    "<number of tasks>\n3\n<number of stations>\n2\n<type of the robots>\n2\n"
    "<limit of the robots>\n1 1\n2 1\n<task times>\n1 5 7\n2 4 Inf\n3 2 1\n"
    "<precedence relations>\n1,2\n1,3\n<end>"
)


@pytest.mark.parametrize("text", [ALWABP, ALWABP.removesuffix("-1 -1\n"), ROBOTS])
def test_each_member_has_times(load, text):
    reading = load(text, "line.txt")
    assert [(dict(task.times), task.predecessors) for task in reading.problem.line] == [
        ({"1": 5, "2": 7}, ()),
        ({"1": 4}, ("1",)),
        ({"1": 2, "2": 1}, ("1",)),
    ]
    assert (reading.problem.team, reading.notices) == ({"1": 1, "2": 1}, ())
    assert reading.problem.objective == "cycle_time"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ALWABP.replace("4 Inf", "4"), "line 3: expected 2 times for task 2"),
        (ALWABP.replace("1 3\n", "1 4\n"), "line 6: there is no task 4"),
        ("9" + ALWABP, "announces 93 tasks"),
        (ROBOTS.replace("3 2 1\n", ""), "announces 3 tasks, but times 2"),
        (ROBOTS.replace("2 1\n<task", "3 1\n<task"), "line 9: expected a type of robot"),
    ],
)
def test_errors(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text, "line.txt")
