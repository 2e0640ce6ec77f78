from decimal import Decimal

import pytest

from taktline import InputError, Problem, Task
from taktline.question.question import Question
from tests.staffed_lines import CAB, SEWING, SKILLS


def asked(tasks, **flags):
    told = []
    return Question(**flags).apply(Problem(tasks, cycle_time=9), told.append), told


@pytest.mark.parametrize("spelt", ["95%", "95", "0.95", "0,95", " 95 %"])
def test_a_confidence_is_z_to_six_decimals(spelt):
    assert asked(SEWING, confidence=spelt)[0].safety_factor == Decimal("1.644854")


@pytest.mark.parametrize(
    ("spelt", "team"),
    [
        ("all", {"A": 1, "B": 1, "absent": 1}),
        ("a, B=2", {"A": 1, "B": 2}),
        ("absent=0,all", {"A": 1, "B": 1}),
    ],
)
def test_a_team(spelt, team):
    assert asked(SKILLS, team=spelt)[0].team == team


def test_a_number_of_operators_replaces_the_files_cycle_time():
    problem, told = asked(SEWING, operators=4, parallel="2", limit=["Space=2,5"])
    assert (problem.cycle_time, problem.objective, told) == (None, "cycle_time", [])
    assert problem.limits == {"space": Decimal("2.5")}


@pytest.mark.parametrize(
    ("tasks", "flags", "message"),
    [
        (SEWING, {"confidence": "100%"}, "below 100%"),
        (SEWING, {"confidence": "nan"}, "below 100%"),
        (SEWING, {"parallel": "many"}, "number of operators or `needed`"),
        (SEWING, {"limit": ["weight=3"]}, "none headed weight; amounts were found for space"),
        (SEWING, {"team": "all"}, "needs a column time:NAME"),
        (SKILLS, {"team": "A,Z"}, "no column time:Z"),
        (SKILLS, {"team": "A,a"}, "names A twice"),
        (SKILLS, {"team": "A,,B"}, "takes `all` or names"),
        (SKILLS, {}, "or --team all"),
        (CAB, {"confidence": "95%"}, "needs a column `deviation`"),
        ([Task("a", 1)], {"max_machines": 1}, "needs a column `machine`"),
    ],
)
def test_a_flag_that_cannot_work_is_refused(tasks, flags, message):
    with pytest.raises(InputError, match=message):
        asked(tasks, **flags)


def test_sides_on_a_straight_line_get_a_note():
    assert "--layout two-sided" in asked(CAB)[1][0]
    assert asked(CAB, layout="two-sided")[1] == []
