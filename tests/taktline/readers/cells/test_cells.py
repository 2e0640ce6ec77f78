"""Times, lists of tasks and rules, cell by cell."""

import datetime
from decimal import Decimal

import pytest

from taktline import InputError, InputWarning, from_rows
from tests.task_tables import HEADER, LINE, shape


def predecessors(cell, ids):
    rows = [HEADER, *([task, 1, None] for task in ids), ["last", 1, cell]]
    return from_rows(rows).line["last"].predecessors


@pytest.mark.parametrize(
    "cell",
    ["4,6", "4;6", "4 6", "[4, 6.0]", "4 and 6", "4 & 6", "4/6", "4\n6", "4, 6,",
     "['4', '6']", "4 und 6", "4、6", "4和6", "\uff14\uff0c\uff16", "04; 06", 4.6, "4.6", [4, 6.0]],
)  # fmt: skip
def test_lists(cell):
    assert predecessors(cell, [4, 5, 6]) == ("4", "6")


@pytest.mark.parametrize(
    "cell",
    [None, " ", "-", "\N{EM DASH}", 0, "0", "None", "n/a", "[]", "keine", "无", float("nan")],
)
def test_none(cell):
    assert predecessors(cell, [1]) == ()


@pytest.mark.parametrize(
    ("cell", "ids", "expected"),
    [
        (0, [0, 1], ["0"]),
        ("none", ["none"], ["none"]),
        (7.0, ["7"], ["7"]),
        (4.6, [4, 6, 4.6], ["4.6"]),
        (2.1, ["2.10"], ["2.10"]),
        (9.1, [9, 10], ["9", "10"]),
        ("t2 T3", ["T2", "T3"], ["T2", "T3"]),
        ("a", ["A", "a"], ["a"]),
        ("A e B", ["A", "B"], ["A", "B"]),
        ("A e B", ["A", "B", "E"], ["A", "B"]),
        ("A, E e B", ["A", "B", "E"], ["A", "E", "B"]),
        ("A y B", ["A", "B", "Y"], ["A", "B"]),
        ("A E B", ["A", "B", "E"], ["A", "E", "B"]),
        ("a e b", ["A", "B", "E"], ["A", "E", "B"]),
        ("1., 2.", [1, 2], ["1", "2"]),
        ("Fit base Fit lid", ["Fit base", "Fit lid", "Fit"], ["Fit base", "Fit lid"]),
        ("Cut and sew and Pack", ["Cut and sew", "Pack"], ["Cut and sew", "Pack"]),
        ("Bolts, front, Nuts (M6)", ["Bolts, front", "Nuts (M6)"], ["Bolts, front", "Nuts (M6)"]),
        ("A+; A", ["A", "A+"], ["A+", "A"]),
    ],
)
def test_ids_that_need_care(cell, ids, expected):
    assert list(predecessors(cell, ids)) == expected


@pytest.mark.parametrize(
    ("cell", "ids", "message"),
    [
        ("A, Wled", ["A", "Weld"], 'the predecessor "Wled" is not a task; did you mean "Weld"'),
        ("Fit bsae", ["Fit base"], 'did you mean "Fit base"'),
        ("1-3", [1, 2, 3], '"1-3" is not a task'),
        *((word, [1], "is not a task") for word in ("?", "X", "all", '"', "〃", "↑", "^")),
        ("#N/A", [1], "holds the error #N/A"),
        (9.1, [1, 9, 10], "could be the list 9,1 or 9,10; write it like 9;10"),
        ("A B C", ["A", "A B", "B C", "C"], "could be"),
        (datetime.date(2026, 4, 6), [4, 6], "has become the date"),
    ],
)
def test_lists_that_are_refused(cell, ids, message):
    with pytest.raises(InputError, match=f"row {len(ids) + 2}, column C: .*{message}"):
        predecessors(cell, ids)


def test_a_lost_zero_is_settled_by_the_numbering():
    rows = [HEADER, [1, 1], [2, 1, 1], [3, 1, 1.2], [20, 1, 3]]
    with pytest.warns(InputWarning, match="1,2 or 1,20: read as 1,2"):
        assert from_rows(rows).line["3"].predecessors == ("1", "2")


def test_a_zero_that_may_be_lost_in_text_is_reported(load):
    reading = load("task;time;predecessors\n1;1;\n9;1;\n10;1;\n11;1;9,1\n")
    assert "if it was 9,10" in reading.notices[0]


def test_successors_and_several_columns(load):
    times = ["A,5", "B,3.5", "C,4", "D,0", "E,2.25"]
    for header, cells in (
        ("Successors", ["B C", "D", "D", "E", "-"]),
        ("Predecessor 1,Predecessor 2", [",", "A,", "A,", "B,C", "D,"]),
    ):
        text = "\n".join(map(",".join, zip(["task,time", *times], [header, *cells], strict=True)))
        assert shape(load(text).problem) == LINE


@pytest.mark.parametrize(
    ("title", "cells", "hints", "expected", "unit"),
    [
        ("time", [".19", "0", "1e-1"], {}, ["0.19", "0", "0.1"], None),
        ("time", ["12 s", "7sec", '3"'], {}, ["12", "7", "3"], "s"),
        (
            "time",
            ["1:30", "0:01:30,5", "1 min 30 s", "1'30\""],
            {},
            ["90", "90.5", "90", "90"],
            "s",
        ),
        ("time", ["1:30"], {"clock": "h:mm"}, ["5400"], "s"),
        ("time (h:mm)", ["1:30"], {}, ["5400"], "s"),
        ("time (min.sec)", ["1.30", "0.5", "2"], {}, ["90", "50", "120"], "s"),
        ("time (min)", ["1:30", "45 s", "2"], {}, ["1.5", "0.75", "2"], "min"),
        ("time (min)", ["0,5"], {"unit": "s"}, ["30"], "s"),
        ("time (TMU)", ["100"], {"unit": "s"}, ["3.6"], "s"),
        ("time", ["2 min", "45"], {"unit": "s"}, ["120", "45"], "s"),
        ("time", ["2 min", "30 s"], {}, ["120", "30"], "s"),
        ("time", ["1,250", "0,5"], {}, ["1.25", "0.5"], None),
        ("time", ["1.250", "0.5"], {}, ["1.25", "0.5"], None),
        ("time", ["1.250", "800"], {"decimal": ","}, ["1250", "800"], None),
        ("time", ["1.250"], {"decimal": "."}, ["1.25"], None),
        ("time", ["1.250,5", "1 250", "1,250.5"], {}, ["1250.5", "1250", "1250.5"], None),
    ],
)
def test_times(load, title, cells, hints, expected, unit):
    reading = load(f"task;{title}\n" + "".join(f"t{n};{c}\n" for n, c in enumerate(cells)), **hints)
    assert [task.time for task in reading.problem.line] == list(map(Decimal, expected))
    assert reading.unit == unit


def test_float_noise_is_not_a_time():
    assert from_rows([HEADER, ["a", 0.1 + 0.2]]).line["a"].time == Decimal("0.3")


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["1.250", "800"], "decimals or thousands; pass --decimal"),
        (["1,250", "0.5"], "decimals or thousands"),
        (["45", "2 min"], "has no unit, while other times have one; pass --unit"),
        (["-3"], "is negative"),
        *(([bad], "is not a time") for bad in ("abc", "nan", "5-7", "1:75", "3 kg", "1 2", "50%")),
        (["1e20"], "above the limit"),
        (["#DIV/0!"], "holds the error"),
    ],
)
def test_times_that_are_refused(load, cells, message):
    with pytest.raises(InputError, match=f"row 2, column B: .*{message}"):
        load("task;time\n" + "".join(f"t{n};{cell}\n" for n, cell in enumerate(cells)))


def test_times_by_equipment_or_model(load):
    text = "task,time:Robot (min),Zeit: Hand (s),predecessors\na,0.5,40,\nb,,20,a\nc,x,0.0,b\n"
    line = load(text).problem.line
    assert [dict(task.times) for task in line] == [
        {"Robot": 30, "Hand": 40},
        {"Hand": 20},
        {"Hand": 0},
    ]


def test_stations_numbered_in_tens_are_pointed_out(load):
    assert "run to 20, but only 2" in load("task,time,pred,station\na,1,,10\nb,1,a,20\n").notices[0]


def test_rules_and_todays_stations(load):
    problem = load(
        "task;time;predecessors;together;apart;allowed stations;station\n"
        "a;1;;glue;Hot zone;3;S1\nb;1;;Glue, x;;2-5;2\nc;1;;x;hot zone;1, 3 - 4;\n"
        "d;1;;glue x;-;2.5;s 3\n"
    ).problem
    assert problem.rules.together == (("a", "b", "d"), ("b", "c", "d"))
    assert problem.rules.apart == (("a", "c"),)
    allowed = {"a": (3,), "b": (2, 3, 4, 5), "c": (1, 3, 4), "d": (2, 5)}
    assert problem.rules.allowed_stations == allowed
    assert problem.current == {"a": 1, "b": 2, "d": 3}


@pytest.mark.parametrize(
    "cell", ["5-2", "0-2", "front", "1-9999999", 2.1, datetime.date(2026, 2, 5)]
)
def test_allowed_stations_that_are_refused(cell):
    with pytest.raises(InputError, match="row 2, column D"):
        from_rows([[*HEADER, "allowed stations"], ["a", 1, None, cell]])


@pytest.mark.parametrize(
    ("title", "cells", "notice"),
    [
        ("together", ["b", "a"], "no other task has the label"),
        ("station", ["1.5", "2"], "today's stations are not read: row 2, column D"),
    ],
)
def test_columns_without_effect_are_reported(title, cells, notice):
    with pytest.warns(InputWarning, match=notice):
        problem = from_rows([[*HEADER, title], ["a", 1, "", cells[0]], ["b", 1, "a", cells[1]]])
    assert not problem.rules
    assert not problem.current


@pytest.mark.parametrize(
    ("yes", "no"),
    [(True, False), ("ja", "nein"), ("oui", "non"), ("Y", "N"), ("✓", "-"), ("*", "")],
)
def test_a_column_of_yes_and_no_is_one_group(yes, no):
    rows = [[task, 1, None, mark] for task, mark in zip("abcd", [yes, no, no, yes], strict=True)]
    assert from_rows([[*HEADER, "apart"], *rows]).rules.apart == (("a", "d"),)


def test_a_label_that_is_another_tasks_id_is_pointed_out(load):
    text = "task,time,pred,incompatible\nA,1,,C\nB,1,A,C\nC,1,B,"
    assert 'row 2, column D: "C" is read as a label' in load(text).notices[0]
    assert not load(text + "C").notices
