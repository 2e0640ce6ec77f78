"""One small line, and ways to save a table of it."""

import datetime
import itertools
from decimal import Decimal

HEADER = ["task", "time", "predecessors"]
ROWS = [["A", 5, None], ["B", 3.5, "A"], ["C", 4, "A"], ["D", 0, "B,C"], ["E", 2.25, "D"]]
CSV = 'task,time,predecessors\nA,5,\nB,3.5,A\nC,4,A\nD,0,"B,C"\nE,2.25,D\n'
LINE = {
    "A": (5, set()),
    "B": (Decimal("3.5"), {"A"}),
    "C": (4, {"A"}),
    "D": (0, {"B", "C"}),
    "E": (Decimal("2.25"), {"D"}),
}
TASKS, TIMES = ["task", *"ABCDE"], ["time", 5, 3.5, 4, 0, 2.25]
PREDECESSORS = ["predecessors", "", "A", "A", "B,C", "D"]
ARCS = ["AB", "AC", "BD", "CD", "DE"]
KINDS = ("xlsx", "xls", "ods")


def shape(problem):
    """Each task's time and predecessors."""
    return {task.id: (task.time, set(task.predecessors)) for task in problem.line}


def save_workbook(path, sheets, hidden=(), merged=()):
    """`merged` holds (top, bottom, left, right) on the first sheet. "#REF!" is a real error."""
    {".xlsx": _xlsx, ".xls": _xls, ".ods": _ods}[path.suffix](path, sheets, hidden, merged)
    return path


def _xlsx(path, sheets, hidden, merged):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    for top, bottom, left, right in merged:
        book.worksheets[0].merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(path)


def _xls(path, sheets, hidden, merged):
    import xlwt

    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        sheet.visibility = int(name in hidden)
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                if value == "#REF!":
                    sheet.row(row).set_cell_error(column, value)
                elif isinstance(value, datetime.timedelta):
                    style = xlwt.easyxf(num_format_str="h:mm:ss")
                    sheet.write(row, column, value / datetime.timedelta(days=1), style)
                elif isinstance(value, datetime.date):
                    sheet.write(row, column, value, xlwt.easyxf(num_format_str="d-mmm"))
                elif value is not None:
                    sheet.write(row, column, value)
    book.get_sheet(0).merged_ranges.extend(merged)
    book.save(str(path))


def _ods(path, sheets, hidden, merged):
    from odf import opendocument, style, table, text

    book = opendocument.OpenDocumentSpreadsheet()
    unseen = style.Style(name="unseen", family="table")
    unseen.addElement(style.TableProperties(display="false"))
    book.automaticstyles.addElement(unseen)
    spans = {(top, left): bottom - top + 1 for top, bottom, left, _ in merged}
    for name, rows in sheets.items():
        sheet = table.Table(name=name, **({"stylename": unseen} if name in hidden else {}))
        for row, values in enumerate(rows):
            cells = table.TableRow()
            for column, value in enumerate(values or [None]):
                cell = table.TableCell(**_ods_attributes(value))
                if value == "#REF!":  # as LibreOffice writes it
                    space = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"
                    cell.namespaces[space] = "calcext"
                    cell.setAttrNS(space, "value-type", "error")
                    cell.setAttribute("stringvalue", "")
                if (row, column) in spans:
                    cell.setAttribute("numberrowsspanned", spans[row, column])
                if value is not None:
                    cell.addElement(text.P(text=str(value)))
                cells.addElement(cell)
            sheet.addElement(cells)
        sheet.addElement(padding := table.TableRow(numberrowsrepeated=1_000_000))
        padding.addElement(table.TableCell(numbercolumnsrepeated=1024))
        book.spreadsheet.addElement(sheet)
    book.save(str(path))


def _ods_attributes(value):
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(int(value.total_seconds()), 60)
        return {
            "valuetype": "time",
            "timevalue": f"PT{minutes // 60:02}H{minutes % 60:02}M{seconds:02}S",
        }
    if isinstance(value, datetime.date):
        return {"valuetype": "date", "datevalue": value.isoformat()}
    if isinstance(value, int | float):
        return {"valuetype": "float", "value": value}
    return {} if value is None else {"valuetype": "string"}


def joined(*columns, delimiter=";"):
    """Text with these columns, each of which starts with its header."""
    rows = itertools.zip_longest(*columns, fillvalue="")
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)
