import pytest

from taktline import Equipment, InputError, Problem, Rules, Task
from taktline_solvers import solve

TASKS = [Task("a", 1), Task("b", 1)]
TOOLS = {"cycle_time": 2, "equipment": [Equipment("robot", 1)]}
RANGE = {"min_stations": 1, "stations": 2}
APART = Rules(apart=[["a", "b"]])


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({}, "cycle_time", "give a cycle time or a number of stations"),
        ({"cycle_time": 2, "stations": 2}, "stations", "not both"),
        ({**TOOLS, "layout": "u"}, "layout", "equipment selection with a U-line"),
        ({**TOOLS, "rules": APART}, "rules", "equipment selection with shop-floor rules"),
        ({**TOOLS, "stations": 2}, "stations", "equipment selection with a number of stations"),
        ({**RANGE, "rules": APART}, "rules", "best line efficiency with shop-floor rules"),
        ({**RANGE, "smooth": True}, "smooth", "best line efficiency with smoothing"),
        ({**RANGE, "stations": 500}, "min_stations", "at most 100 station counts"),
        ({"cycle_time": 2, "max_moves": 0}, "current", "a limit on moves needs the station"),
        ({"cycle_time": 2, "stations": 2, "minimize": "moves"}, "current", "fewest moves needs"),
    ],
)
def test_a_combination_is_refused_by_name(fields, field, words):
    with pytest.raises(InputError, match=words) as refusal:
        solve(Problem(TASKS, **fields))
    assert refusal.value.field == field
