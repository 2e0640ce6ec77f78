import datetime
import zipfile

import openpyxl
import pytest
import xlsxwriter

import taktline
from taktline import InputError, InputWarning
from tests.task_tables import HEADER, KINDS, LINE, ROWS, save_workbook, shape

TABLE = [HEADER, *ROWS]
TIMES = [row[:2] for row in TABLE]
ARCS = [["A", "B"], ["A", "C"], ["B", "D"], ["C", "D"], ["D", "E"]]


@pytest.fixture(params=KINDS)
def book(request, tmp_path):
    return lambda sheets, **more: save_workbook(tmp_path / f"a.{request.param}", sheets, **more)


def test_a_planners_workbook(book):
    rows = [["Kettle line"], [], [None, *HEADER, "Cost"]]
    rows += [[None, *row, 9.5] for row in ROWS] + [[], [None, "Total", 14.75]]
    sheets = {"Line": rows, "Old": TABLE[:3], "Notes": [["Timed in March"]]}
    path = book(sheets, hidden=["Old"], merged=[(0, 0, 0, 4)])
    assert shape(taktline.read(path)) == LINE
    assert shape(taktline.read(path.rename(path.with_suffix(".csv")))) == LINE


def test_two_lines_need_a_choice(book):
    path = book({"2025": TABLE[:3], "New": TABLE})
    with pytest.raises(InputError, match=r'"2025" and "New" each hold tasks; .* --sheet "2025"'):
        taktline.read(path)
    assert [len(taktline.read(path, sheet=name).line) for name in ("2025", "new", "2")] == [2, 5, 5]
    with pytest.raises(InputError, match='no sheet "Olde"; the sheets are "2025", "New"'):
        taktline.read(path, sheet="Olde")


def test_numbers_and_durations(book):
    span = datetime.timedelta
    rows = [HEADER, [4, span(seconds=90)], [6, span(seconds=7)], [7.0, span(minutes=2), 4.6]]
    expected = {"4": (90, set()), "6": (7, set()), "7": (120, {"4", "6"})}
    assert shape(taktline.read(book({"S": rows}))) == expected


def test_minutes_and_seconds_typed_as_hours_and_minutes(book):
    path = book({"S": [HEADER, ["a", datetime.timedelta(hours=1, minutes=30)]]})
    with pytest.raises(InputError, match=r"row 2, column B: .*1:30 may mean 1 min 30 s.*--clock"):
        taktline.read(path)
    assert [taktline.read(path, clock=c).line["a"].time for c in ("m:ss", "h:mm")] == [90, 5400]


@pytest.mark.parametrize(
    ("cell", "message"), [("#REF!", "error #REF!"), (datetime.date(2026, 4, 6), "become the date")]
)
def test_a_spoilt_cell_is_not_taken_for_no_predecessors(book, cell, message):
    with pytest.raises(InputError, match=f'sheet "S", row 7, column C: .*{message}'):
        taktline.read(book({"S": [*TABLE, ["F", 1, cell]]}))


def test_a_merged_station_holds_for_all_its_rows(book):
    rows = [
        ["station", *HEADER],
        *([s, *row] for s, row in zip([1, None, None, 2, None], ROWS, strict=True)),
    ]
    with pytest.warns(taktline.InputWarning, match='new tasks: "E"'):
        problem = taktline.read(book({"S": rows}, merged=[(1, 3, 0, 0)]))
    assert problem.current == {"A": 1, "B": 1, "C": 1, "D": 2}


@pytest.mark.parametrize(
    "arcs",
    [
        [["From", "To"], *ARCS],
        [["Arcs"], ["Successor", "Predecessor"], *(arc[::-1] for arc in ARCS)],
        [[row[0], row[2]] for row in TABLE],
    ],
)
def test_arcs_on_a_second_sheet(book, arcs):
    assert shape(taktline.read(book({"Arcs": arcs, "Tasks": TIMES}))) == LINE


def test_an_arc_sheet_that_is_not_read_is_reported(book):
    path = book({"Tasks": [*TABLE[:-1], ["E", 2.25]], "More": [["from", "to"], ["D", "E"]]})
    with pytest.warns(InputWarning, match='--arcs "More"'):
        taktline.read(path)
    assert shape(taktline.read(path, arcs="More")) == LINE


@pytest.mark.parametrize("header", [[], [["von", "nach"]]])
def test_arcs_in_a_second_file(book, tmp_path, header):
    path, arcs = book({"Tasks": TIMES}), tmp_path / "arcs.csv"
    arcs.write_text("\n".join(map(";".join, header + ARCS)))
    assert shape(taktline.read(path, arcs=arcs)) == LINE
    arcs.write_text("\n".join(map(";".join, [*header, ["A", "X"]])))
    with pytest.raises(InputError, match=r'arcs.csv", row \d, column B: the successor "X"'):
        taktline.read(path, arcs=arcs)


def test_formulas_count_only_once_calculated(tmp_path):
    path = tmp_path / "a.xlsx"

    def save(result):
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, HEADER)
            sheet.write(1, 0, "a")
            sheet.write_formula(1, 1, "=2+3", None, result)

    save(5)
    assert taktline.read(path).line["a"].time == 5
    save(0)  # what a program puts where it has calculated nothing
    with pytest.raises(InputError, match="row 2, column B: the formula was never calculated"):
        taktline.read(path)
    save_workbook(path, {"S": [*TABLE, ["F", 1, "=A6"]]})
    with pytest.raises(InputError, match="row 7, column C: the formula was never calculated"):
        taktline.read(path)


def test_a_damaged_workbook(book):
    path = book({"S": TABLE})
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(InputError, match="damaged"):
        taktline.read(path)


def test_the_unpacked_size_is_limited(tmp_path):
    path = save_workbook(tmp_path / "a.xlsx", {"S": TABLE})
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/more.xml", "w") as part,
    ):
        part.writelines([b" " * 2**20] * 101)
    with pytest.raises(InputError, match="unpacks to more than 100 MiB"):
        taktline.read(path)


def test_a_far_cell_is_refused_before_the_grid_is_built(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        book.add_worksheet().write("CV900000", 1)
    with pytest.raises(InputError, match="reach row 900,000 and column CV"):
        taktline.read(tmp_path / "a.xlsx")


def test_repeated_cells_are_refused_before_the_grid_is_built(tmp_path):
    path = save_workbook(tmp_path / "a.ods", {"S": TABLE})
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    filled = b'office:value-type="float" office:value="1" table:number-columns-repeated'
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part.replace(b"table:number-columns-repeated", filled))
    with pytest.raises(InputError, match="past the limit"):
        taktline.read(path)


def test_a_hidden_row_is_a_task(tmp_path):
    workbook = openpyxl.Workbook()
    for row in (HEADER, *ROWS):
        workbook.active.append(row)
    workbook.active.row_dimensions[6].hidden = True
    workbook.save(tmp_path / "line.xlsx")
    assert shape(taktline.read(tmp_path / "line.xlsx")) == LINE
