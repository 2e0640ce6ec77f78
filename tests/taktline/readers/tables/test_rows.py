"""Which rows are tasks, and which column names them."""

import pytest

from taktline import InputError, InputWarning, read
from tests.task_tables import CSV, LINE, save_workbook, shape

HEADER, *ROWS = CSV.splitlines(keepends=True)


@pytest.mark.parametrize(
    "text",
    [
        "Kettle line\nDate,March\n,,\n" + CSV,
        CSV.replace("\n", "\n\n"),
        CSV + "Total,14.75,\n",
        CSV + ",14.75,\n",
        CSV + "Total work content:,15,\n",
        CSV + "Summe,14.75,-\n",
        CSV + "Total for the kettle,14.75,\n",
        CSV + "Total for the kettle,14.8,\n",
        HEADER + "-,min,-\n" + "".join(ROWS),
        CSV + "合计,14.75,\n",
        HEADER + "".join(ROWS[:2]) + "Subtotal,8.5,\n" + HEADER + "".join(ROWS[2:]),
        HEADER + "".join(reversed(ROWS)),
        HEADER + ",(min),\n" + "".join(ROWS),
    ],
)
def test_rows_that_are_not_tasks(load, text):
    reading = load(text)
    assert (shape(reading.problem), reading.notices) == (LINE, ())


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (HEADER + "Base unit,,\n" + "".join(ROWS), 'row 2 "Base unit"'),
        (CSV + "\nTimes are from the March study\n", 'row 8 "Times are from'),
        (CSV + "Total,14.75,\nOperators,4,\n", 'row 8 "Operators"'),
        (CSV + "Total,14.75,\nCycle time,60,\n", 'key figures, not tasks: row 8 "Cycle time"'),
        ("Takt,60\n" + CSV, 'above the header, so not read as tasks: row 1 "Takt"'),
    ],
)
def test_headings_and_notes_are_reported(load, text, notice):
    reading = load(text)
    assert shape(reading.problem) == LINE
    assert notice in reading.notices[0]


@pytest.mark.parametrize("row", ["F,14.75,", "Total check,3,", "Total,3,E", "CT,3,", "Count,3,"])
def test_a_task_may_look_like_a_total(load, row):
    assert len(load(CSV + row).problem.line) == 6


def test_a_task_that_an_arc_names_is_no_total(load):
    assert "Sum" in load(CSV + "Sum,14.75,\nG,1,Sum\n").problem.line


def test_a_total_in_an_unknown_language_is_pointed_out(load):
    assert "row 7 is read as a task, but" in load(CSV + "Razem,14.75,\n").notices[0]


def test_a_numbered_form(load):
    reading = load("No,Name,Time,Pred\n1,Cut,2,\n2,Sew,3,1\n3,,,\n4,,,\n5,Total,5,\n")
    assert shape(reading.problem) == {"1": (2, set()), "2": (3, {"1"})}


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("No.,Task,Time,Pred\n1,Cut,2,\n2,Sew,3,1\n", ["1", "2"]),
        ("No.,Task,Time,Pred\n1,Cut,2,\n2,Sew,3,Cut\n", ["Cut", "Sew"]),
        ("No.,Operation,Time,Pred\n1,10,2,\n2,20,3,10\n", ["10", "20"]),
        ("Description,Time,Pred\nCut,2,\nCut,3,1\n", ["1", "2"]),
        ("No.,Name,Time,Pred\n2.,Cut,2,\n4.,Sew,3,2\n", ["2", "4"]),
        ("Time,Pred\n2,0\n3,1\n", ["1", "2"]),
        ("Ziffer,Name,Time,Pred\n10,Cut,2,\n20,Sew,3,10\n", ["10", "20"]),
        (",task,time,predecessors\n0,1.0,2,\n1,2.0,3,1.0\n", ["1", "2"]),
        ("task,qty,time,cost,predecessors\n007,1,2,9,\n008,2,3,8,7\n", ["007", "008"]),
    ],
)
def test_ids_are_what_the_arcs_refer_to(load, text, ids):
    assert shape(load(text).problem) == {ids[0]: (2, set()), ids[1]: (3, {ids[0]})}


def test_a_line_without_precedences_says_so(load):
    text = "task,time,qty\n1,2,1\n2,3,1\n"
    assert "found no precedences" in load(text).notices[0]
    assert not load(text, columns={"predecessors": ""}).notices


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CSV + "F,,\n", 'row 7, column B: task "F" has no time'),
        (CSV + "Final check,,E\n", "row 7, column B: .* has no time"),
        (CSV + "Final check,,\nG,1,Final check\n", "row 7, column B: .* has no time"),
        (CSV + "B,1,A\n", 'row 7, column A: "B" is also the id in row 3'),
        (CSV + ",1,A\n", "row 7, column A: the task has no id"),
        (CSV.replace("A,5,", "A,5,E"), "row 2, column C: the precedences form a cycle: A -> "),
        # Task 2 was deleted. Positions would fit, and be wrong.
        ("task,time,predecessors\n1,1,\n3,1,\n4,1,2\n", 'row 4, column C: the predecessor "2"'),
        ("No,Op,Time,Pred\n1,2,1,\n2,1,1,\n3,3,1,1\n", "could each be the task; .*task=No"),
        (",Name,Time,Pred\n0,a,1,\n1,b,1,\n2,c,1,1\n", "this column or to the tasks' positions"),
        ("Name,Time,Pred\na,1,\nb,1,0\nc,1,1\n", "row 3, column C: 0 could be the first task"),
    ],
)
def test_errors(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


def test_a_row_of_units_holds_column_by_column(load):
    line = load("task,time:hand,time:robot,pred\n,min,s,\na,1,30,\n").problem.line
    assert line["a"].times == {"hand": 60, "robot": 30}


def test_minutes_and_seconds_under_one_header_are_not_cut_to_minutes(load):
    text = "task,time,,pred\n,min,sec,\na,1.5,90,\n"
    with pytest.raises(InputError, match=r"row 2, column C: .*two columns.*--column time=B"):
        load(text)
    reading = load(text, columns={"time": "C"})
    assert (reading.problem.line["a"].time, reading.unit) == (90, "s")


def test_a_total_that_the_times_do_not_reach_is_pointed_out(load):
    (notice,) = load(CSV + "Total,20,\n").notices
    assert notice == "row 7, column B: the total is 20, but the tasks' times add up to 14.75"


@pytest.mark.parametrize("total", ["Total;1.800", "Total (min);30", "Total;0:30:00", "Total;"])
@pytest.mark.parametrize("unit", [None, "min"])
def test_a_total_may_be_written_another_way(load, total, unit):
    assert not load(f"task;time (s);pred\na;900;\nb;900;a\n{total};\n", unit=unit).notices


def test_columns_that_are_not_used_are_named(load):
    reading = load("task,time,Qty,Remarks,pred,Not with\na,1,4,,,b\nb,1,1,,a,\n")
    assert reading.how[-1] == 'not used: "Qty", "Not with"'


@pytest.mark.parametrize("cell", ["", "0"])
def test_tasks_without_a_station_today_are_named(load, cell):
    reading = load(f"task,time,pred,station\na,1,,1\nb,1,a,{cell}\n")
    assert reading.notices == ('without a station today, so taken as new tasks: "b"',)


def test_a_time_that_is_merged_over_two_tasks_is_pointed_out(tmp_path):
    rows = [["task", "time", "pred"], ["a", 5, None], ["b", None, "a"]]
    path = save_workbook(tmp_path / "line.xlsx", {"Line": rows}, merged=[(1, 2, 1, 1)])
    with pytest.warns(InputWarning, match="row 3, column B: a merged time counts in full"):
        assert read(path).line["b"].time == 5
