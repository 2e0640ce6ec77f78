"""Every form in which a table states its precedences."""

import pytest

from taktline import InputError, from_rows
from taktline.readers.files import read_file
from taktline.readers.reading import Hints
from tests.task_tables import ARCS, LINE, PREDECESSORS, TASKS, TIMES, joined, save_workbook, shape

FROM, TO = ([arc[end] for arc in ARCS] for end in (0, 1))
PLAIN = joined(TASKS, TIMES)
NUMBERED = joined(["No", *range(1, 11)], ["time", *[1] * 10])


def arcs_of(reading):
    return {(before, task.id) for task in reading.problem.line for before in task.predecessors}


def matrix(mark="1", blank="0", turned=False, diagonal=None):
    def cell(row, column):
        if row == column and diagonal:
            return diagonal
        return mark if (column + row if turned else row + column) in ARCS else blank

    return [[column, *(cell(row, column) for row in "ABCDE")] for column in "ABCDE"]


@pytest.fixture
def with_sheet(tmp_path):
    def read(rows, tasks=PLAIN, **hints):
        sheets = {"Tasks": [line.split(";") for line in tasks.splitlines()], "More": rows}
        return read_file(save_workbook(tmp_path / "a.xlsx", sheets), Hints(**hints))

    return read


@pytest.mark.parametrize(
    "form",
    ["{};{}", "{},{}", "{}-{}", "{} - {}", "{} -> {}", "{}→{}", "({}, {})", "{} {}", "{}>{}"],
)
@pytest.mark.parametrize("header", [[], ["Pairs"], ["Kanten"], ["Łuki"], ["Precedence relations"]])
def test_pairs_in_one_cell(load, tmp_path, form, header):
    pairs = [*header, *(form.format(*arc) for arc in ARCS)]
    for number, text in enumerate(("\n".join(pairs), "\n".join(f'"{pair}"' for pair in pairs))):
        (path := tmp_path / f"arcs{number}.txt").write_text(text, "utf-8")
        assert shape(load(PLAIN, arcs=str(path)).problem) == LINE


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1 -> 2 -> 3"], {"1,2", "2,3"}),
        (["(1,2), (2,3)"], {"1,2", "2,3"}),
        (["1->2, 2->3"], {"1,2", "2,3"}),
        ([1.2, 2.3, 9.1], {"1,2", "2,3", "9,10"}),
    ],
)
def test_several_pairs_in_a_cell_and_pairs_that_became_numbers(with_sheet, cells, expected):
    reading = with_sheet([["Links"], *([cell] for cell in cells)], NUMBERED)
    assert set(map(",".join, arcs_of(reading))) == expected


@pytest.mark.parametrize(
    "columns",
    [
        [[""], ["From", *FROM], ["To", *TO]],
        [["nach", *TO], ["von", *FROM]],
        [[""], ["Predecessor", *FROM], ["Successor", *TO]],
        [["Successor", *TO], ["Predecessor", *FROM]],
        [["From", *FROM[:3]], ["To", *TO[:3]], ["From", *FROM[3:]], ["To", *TO[3:]]],
        [["From", "", "", "", *FROM], ["To", "", "", "", *TO]],
        [["Arcs", *map("-".join, ARCS)]],
        [["Precedence", *map(" -> ".join, ARCS)]],
        [["Precedence relations", *map(",".join, ARCS)]],
    ],
)
def test_arcs_beside_the_tasks(load, columns):
    reading = load(joined(TASKS, TIMES, *columns))
    assert (shape(reading.problem), reading.notices) == (LINE, ())


def test_columns_of_arcs_can_be_named(load):
    text = joined(TASKS, TIMES, ["i", *FROM], ["j", *TO])
    for ends in ({"from": "i", "to": "j"}, {"from": "C", "to": "D"}):
        assert shape(load(text, columns=ends).problem) == LINE
    with pytest.raises(InputError, match="both of their ends"):
        load(text, columns={"from": "i"})


def test_from_and_to_may_be_places(load):
    reading = load(
        joined(TASKS, TIMES, PREDECESSORS, ["From", *["Rack"] * 5], ["To", *["Jig"] * 5])
    )
    assert (shape(reading.problem), reading.how[-1]) == (LINE, 'not used: "From", "To"')


def test_a_tasks_own_neighbours_are_not_pairs(load):
    text = joined(TASKS, TIMES, ["Before", *PREDECESSORS[1:]], ["After", "B,C", "D", "D", "E", ""])
    with pytest.raises(InputError, match="--column predecessors=Before"):
        load(text)


@pytest.mark.parametrize(("mark", "blank"), [("1", "0"), ("x", ""), ("✓", "-"), ("TRUE", "FALSE")])
@pytest.mark.parametrize("turned", [False, True])
def test_a_matrix_says_which_way_it_was_read(load, with_sheet, mark, blank, turned):
    columns = matrix(mark, blank, turned, diagonal="X" if mark == "x" else None)
    rows = [["Matrix"], *map(list, zip(["", *"ABCDE"], *columns, strict=True))]
    for reading in (load(joined(TASKS, TIMES, *columns)), with_sheet(rows)):
        (note,) = reading.notices
        assert shape(reading.problem) == LINE
        assert ("column before row" if turned else "row before column") in note


def test_the_direction_of_a_matrix_can_be_given(load):
    reading = load(joined(TASKS, TIMES, *matrix()), matrix="column-first")
    assert (arcs_of(reading), reading.notices) == ({(b, a) for a, b in ARCS}, ())


def test_a_matrix_may_have_signs_and_headers_that_are_also_words(load):
    text = "task;time;T;N;T1\nT;1;0;1;0\nN;2;-1;0;+1\nT1;3;0;-1;0\n"
    assert arcs_of(load(text)) == {("T", "N"), ("N", "T1")}


def test_a_bare_square_is_a_matrix(load, tmp_path):
    (path := tmp_path / "m.txt").write_text("0 1 1\n0 0 0\n0 0 0\n")
    assert arcs_of(load("4\n5\n6\n", "t.txt", arcs=str(path))) == {("1", "2"), ("1", "3")}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (("A;5;0;1", "A;5;0;?"), 'column D: "\\?" is not a mark'),
        ((";C;D", ";Z;D"), '"Z" is not a task'),
    ],
)
def test_a_fault_in_a_matrix_is_refused(load, change, message):
    with pytest.raises(InputError, match=message):
        load(joined(TASKS, TIMES, *matrix()).replace(*change))


@pytest.mark.parametrize(
    ("columns", "hints"),
    [
        (matrix(), {"matrix": "row-first"}),
        ([["From", *FROM], ["To", *TO]], {"columns": {"from": "From", "to": "To"}}),
    ],
)
def test_a_second_source_needs_a_flag(load, columns, hints):
    text = joined(TASKS, TIMES, PREDECESSORS[:3], *columns)
    assert "but are not read; --" in load(text).notices[0]
    assert shape(load(text, **hints).problem) == LINE


def test_a_sheet_of_pairs_without_a_header_is_pointed_out(with_sheet):
    rows = [[";".join(arc)] for arc in ARCS]
    assert '--arcs "More"' in with_sheet(rows).notices[0]
    assert shape(with_sheet(rows, arcs="More").problem) == LINE


def test_unknown_headers_over_arcs_follow_the_order_of_the_tasks(with_sheet):
    reading = with_sheet([["Zadanie", "Poprzednik"], *([b, a] for a, b in ARCS)], arcs="More")
    assert shape(reading.problem) == LINE
    assert 'from B ("Poprzednik") to A ("Zadanie")' in reading.notices[0]


def test_a_list_without_quotes_in_a_file_of_arcs_is_read_whole(load, tmp_path):
    (path := tmp_path / "arcs.csv").write_text(joined(TASKS, PREDECESSORS, delimiter=","))
    assert shape(load(PLAIN, arcs=str(path)).problem) == LINE


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["From", "To"]], "there are no arcs"),
        ([["Pairs"], ["A"], ["B"]], '"A" is not a pair of tasks'),
        ([["Pairs"], ["A;B"], ["A;Z"]], 'row 3, column A: "Z" is not a task'),
        ([["a", "b", "c"], ["A", "B", 1]], "found no arcs"),
        ([[]], "found no arcs"),
    ],
)
def test_a_named_source_without_arcs_is_refused(with_sheet, rows, message):
    with pytest.raises(InputError, match=message):
        with_sheet(rows, arcs="More")


def test_in_order_chains_the_rows(load):
    text = "task,time\nCut,1\nSubtotal,1\nSew,2\nPack,3\n"
    assert "--in-order" in load(text).notices[-1]
    reading = load(text, in_order=True)
    assert (arcs_of(reading), reading.notices) == ({("Cut", "Sew"), ("Sew", "Pack")}, ())
    assert from_rows([["time"], [1], [2]], in_order=True).line["2"].predecessors == ("1",)


def test_in_order_against_a_predecessor_is_refused(load):
    with pytest.raises(InputError, match=r"cycle.*--in-order"):
        load("task,time,pred\na,1,b\nb,1,\n", in_order=True)


@pytest.mark.parametrize("title", ["Machines needed", "Helpers", "Ilość", "Anzahl Werker"])
@pytest.mark.parametrize(
    "cells", [["-", 1, 2, 2, "-", 1], [0, 1, 1.5, 1, 0, 2], ["", 2, 1, 1, 3, 1]]
)
def test_a_count_is_not_a_list_of_tasks(load, title, cells):
    reading = load(joined(["No", *range(1, 7)], ["time", *[1] * 6], [title, *cells]))
    assert reading.how[-1] == f'not used: "{title}"'


@pytest.mark.parametrize("title", ["Workstation", "Estación", "工位", "Station No"])
@pytest.mark.parametrize("ids", [["K1", "K2", "K3"], [10, 20, 30]])
def test_ids_under_a_header_that_means_station(load, title, ids):
    text = joined(
        ["Operation", "Sew", "Sew", "Fold"], [title, *ids], TIMES[:4], ["pred", "", *ids[:2]]
    )
    problem = load(text).problem
    assert ([task.id for task in problem.line], problem.current) == (list(map(str, ids)), {})


@pytest.mark.parametrize(
    ("columns", "flags"),
    [
        ([["De", *FROM], ["À", *TO]], "--column from=De --column to=À"),
        ([[""], ["", *FROM], ["", *TO]], "--column from=D --column to=E"),
        ([["Relations", *map("-".join, ARCS)]], "--column arcs=Relations"),
    ],
)
def test_arcs_under_unknown_headers_stop_the_reading(load, columns, flags):
    with pytest.raises(InputError, match=flags):
        load(joined(TASKS, TIMES, *columns))


@pytest.mark.parametrize("ids", ["ABCD", "1234"])
def test_from_and_to_that_repeat_or_number_something_else_are_not_arcs(load, ids):
    ends = ("1123", "2344") if ids == "ABCD" else ("1122", "2233")
    reading = load(joined(["Task", *ids], TIMES[:5], ["From", *ends[0]], ["To", *ends[1]]))
    assert reading.how[-1] == 'not used: "From", "To"'


def test_arcs_under_the_tasks_are_refused_by_name(load):
    with pytest.raises(InputError, match="row 8: a table of arcs starts here"):
        load(PLAIN + "\n" + joined(["From", *FROM], ["To", *TO]))


@pytest.mark.parametrize(
    "rows",
    [
        [["No", "Relation"], *([n, ";".join(arc)] for n, arc in enumerate(ARCS, 1))],
        [["No", "i", "j"], *([n, *arc] for n, arc in enumerate(ARCS, 1))],
        [["Pairs"], ["A;B", "A;C"], ["B;D", "C;D"], ["D;E"]],
        [["From", "To", "Time"], *([*arc, 0] for arc in ARCS)],
    ],
)
def test_sheets_of_arcs_with_further_columns(with_sheet, rows):
    assert shape(with_sheet(rows, arcs="More").problem) == LINE


def test_a_skills_matrix_is_not_a_precedence_matrix(with_sheet):
    rows = [["Who", *"ABCDE"], *([name, 1, 0, 1, 1, 1] for name in ("Ann", "Bo", "Cy", "Di"))]
    reading = with_sheet(rows)
    assert not arcs_of(reading)
    assert 'the other sheets are "More"' in reading.notices[0]


def test_a_matrix_with_a_task_t_is_no_table_of_tasks(with_sheet):
    rows = [["Predecessor", *"STU"], ["S", None, "x"], ["T", None, None, "x"], ["U"]]
    assert arcs_of(with_sheet(rows, "task;time\nS;1\nT;2\nU;3")) == {("S", "T"), ("T", "U")}


def test_a_sheet_with_a_balance_holds_no_arcs(with_sheet):
    rows = [["Station", "Load", "Tasks"], [1, 8.5, "A, B"], [2, 4, "C, D"]]
    assert not with_sheet(rows, joined(TASKS, TIMES, PREDECESSORS)).notices
