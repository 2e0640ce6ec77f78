"""A table as a page shows it."""

from taktline.readers.preview import preview
from taktline.readers.reading import Hints
from tests.task_tables import CSV, HEADER, LINE, ROWS, save_workbook, shape


def test_a_workbook_shows_its_rows_and_roles(tmp_path):
    rows = [["Kettle"], ["No", *HEADER, "Qty"], *([n, *row, 1] for n, row in enumerate(ROWS, 1))]
    path = save_workbook(tmp_path / "a.xlsx", {"Notes": [["March"]], "Line": rows})
    shown = preview(path.read_bytes(), "a.xlsx", Hints())
    assert (shown.sheets, shown.sheet, shown.header) == (("Notes", "Line"), "Line", 1)
    assert shown.roles == ("", "task", "time", "predecessors", "")
    assert (shown.task_rows, shown.cells[0]) == ((2, 3, 4, 5, 6), ["Kettle", "", "", "", ""])
    assert shape(shown.reading.problem) == LINE


def test_an_error_has_its_cell_and_an_edit_mends_it():
    text = CSV.replace("3.5", "slow")
    shown = preview(text, "a.csv", Hints())
    assert (shown.error.row, shown.error.column, shown.reading) == (2, 1, None)
    assert shown.roles == ("task", "time", "predecessors")
    assert shape(preview(text, "a.csv", Hints(), {(None, 2, 1): "3.5"}).reading.problem) == LINE


def test_an_edit_adds_a_column_to_a_turned_table():
    edits = {(None, 0, 2): "predecessors", (None, 2, 2): "a"}
    shown = preview("task,a,b\ntime,1,2\n", "a.csv", Hints(), edits)
    assert shown.cells[2] == ["b", "2", "a"]
    assert shown.reading.problem.line["b"].predecessors == ("a",)


def test_a_role_can_be_given_to_any_column():
    text = "task,time,TA,Machine\na,1,3,OL\nb,2,4,OL\n"
    shown = preview(text, "a.csv", Hints(roles={2: "time", 3: ""}))
    assert shown.roles == ("task", "", "time", "")
    assert [(task.time, task.machine) for task in shown.reading.problem.line] == [(3, ""), (4, "")]


def test_no_file_is_opened(tmp_path):
    (path := tmp_path / "arcs.csv").write_text("A,B\n")
    assert "not a workbook" in preview(CSV, "a.csv", Hints(arcs=str(path))).error.text
