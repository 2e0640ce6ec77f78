"""Workbooks: xlsx and ods through calamine, xls through xlrd.

Calamine gives a blank for an error or an uncalculated formula, and a blank means "no
predecessors". So the XML is mended first to make those cells text. Unpacking it here also keeps
it within the size limit, whatever the archive claims.
"""

import datetime
import io
import re
import zipfile
from collections.abc import Iterable
from typing import Any

from taktline.errors import InputError
from taktline.readers.reading import at
from taktline.readers.sheet import (
    MOST_CELLS,
    NOT_CALCULATED,
    Sheet,
    check_size,
    column_index,
    to_cell,
)

MOST_UNPACKED = 100 * 2**20

_TAIL = 2**16
_LOCKED = "the workbook is protected by a password; save a copy without one"

_FILLED = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]{1,3})(\d{1,9})"[^<>]*(?<!/)>(?!</)')
_FORMULA = re.compile(
    rb"<c( [^<>]*)><f\b[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v>(?P<value>[^<]*)</v>)?</c>"
)
_ODS_PART = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)([ /][^<>]*)?>")
_ODS_ERROR = re.compile(rb'<table:table-cell [^<>]*value-type="error"[^<>]*>')
_ODS_COUNT = re.compile(rb'number-(\w+-repeated|rows-spanned)="(\d{1,12})"')

_Span = tuple[int, int, int]
"""A column, and the first and last row of cells merged in it."""


def read_workbook(data: bytes) -> list[Sheet]:
    """Every worksheet."""
    try:
        return _read_zipped(data) if data.startswith(b"PK") else _read_xls(data)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # damage shows as anything, down to a panic in Rust
        cause = str(error) or type(error).__name__
        raise InputError(f"the workbook is damaged, or is not xlsx, xls or ods ({cause})") from None


def _read_zipped(data: bytes) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    parts = _unpack(data)
    if b"encryption-data" in parts.get("META-INF/manifest.xml", b""):
        raise InputError(_LOCKED)
    ods_spans: list[list[_Span]] = []
    if "content.xml" in parts:
        ods_spans = _survey_ods(parts["content.xml"])
        parts["content.xml"] = _ODS_ERROR.sub(_ods_error_as_text, parts["content.xml"])
    stale = b'fullCalcOnLoad="1"' in parts.get("xl/workbook.xml", b"")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, _mend_xlsx(xml, stale) if "worksheets/" in name else xml)
    packed.seek(0)
    sheets = []
    with CalamineWorkbook.from_filelike(packed) as book:
        for index, about in enumerate(book.sheets_metadata):
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            grid = book.get_sheet_by_index(index)
            rows = [list(map(to_cell, row)) for row in grid.to_python(skip_empty_area=False)]
            ranges = grid.merged_cell_ranges or ()
            spans = ods_spans[index] if ods_spans else [(a[1], a[0], b[0]) for a, b in ranges]
            hidden = about.visible != SheetVisibleEnum.Visible
            sheets.append(Sheet(rows, about.name, hidden, merged=_merged(spans, len(rows))))
    return sheets


def _unpack(data: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        entries = archive.infolist()
        if sum(entry.file_size for entry in entries) > MOST_UNPACKED:
            raise InputError(f"the workbook unpacks to more than {MOST_UNPACKED >> 20} MiB")
        parts = {}
        for entry in entries:
            if entry.filename.endswith((".xml", ".rels", "mimetype")):
                with archive.open(entry) as part:
                    parts[entry.filename] = part.read(entry.file_size)
        return parts


def _mend_xlsx(xml: bytes, stale: bool) -> bytes:
    """`stale` says that a program wrote the workbook, and may have put 0 for every formula."""
    for column, row in _FILLED.findall(xml[-_TAIL:])[-1:]:  # the quick way to refuse a long sheet
        check_size(int(row), column_index(column.decode()) + 1)
    filled = _FILLED.findall(xml)
    last = max((column for column, _ in filled), key=lambda name: (len(name), name), default=b"")
    width = column_index(last.decode()) + 1
    check_size(max((int(row) for _, row in filled), default=0), width)
    stale = stale and all(found["value"] in (None, b"", b"0") for found in _FORMULA.finditer(xml))

    def mend(found: re.Match[bytes]) -> bytes:
        if not stale and (found["value"] or b't="str"' in found[1]):
            return found[0]
        attributes = re.sub(rb' t="\w+"', b"", found[1])
        return b'<c%s t="str"><v>%s</v></c>' % (attributes, NOT_CALCULATED.encode())

    return re.sub(rb' t="e"(?=[^<>]*>)', b' t="str"', _FORMULA.sub(mend, xml))


def _ods_error_as_text(found: re.Match[bytes]) -> bytes:
    bare = re.sub(rb' \w+:[\w-]*value[\w-]*="[^"]*"', b"", found[0])
    return bare.replace(b"-cell", b'-cell office:value-type="string"', 1)


def _survey_ods(xml: bytes) -> list[list[_Span]]:
    """Each sheet's merged cells. Refuses a sheet whose repeats would make it too large."""
    spans: list[list[_Span]] = []
    row = next_row = column = width = 0
    for kind, attributes in _ODS_PART.findall(xml):
        counts = {name: int(count) for name, count in _ODS_COUNT.findall(attributes)}
        if kind == b"table":
            spans.append([])
            next_row = width = 0
        elif kind == b"table-row":
            row, next_row, column = next_row, next_row + counts.get(b"rows-repeated", 1), 0
        else:
            if (height := counts.get(b"rows-spanned", 1)) > 1:
                spans[-1].append((column, row, row + height - 1))
            column += counts.get(b"columns-repeated", 1)
            if b"office:" in attributes:
                width = max(width, column)
                check_size(next_row, width)
    return spans


def _read_xls(data: bytes) -> list[Sheet]:
    import xlrd  # type: ignore[import-untyped]

    if "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError(_LOCKED)
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE:
            if cell.value < 366:  # no planner means a date in 1900
                return datetime.timedelta(milliseconds=round(cell.value * 86_400_000))
            return xlrd.xldate_as_datetime(cell.value, book.datemode).date()
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    sheets = []
    for grid in book.sheets():
        with at(f'sheet "{grid.name}"'):
            check_size(grid.nrows, grid.ncols)
        rows = [[to_cell(value(cell)) for cell in row] for row in grid.get_rows()]
        spans = [(column, top, below - 1) for top, below, column, _ in grid.merged_cells]
        hidden = bool(grid.visibility)
        sheets.append(Sheet(rows, grid.name, hidden, merged=_merged(spans, len(rows))))
    return sheets


def _merged(spans: Iterable[_Span], height: int) -> dict[tuple[int, int], int]:
    merged: dict[tuple[int, int], int] = {}
    for column, top, bottom in spans:
        merged.update(((row, column), top) for row in range(top + 1, min(bottom + 1, height)))
        if len(merged) > MOST_CELLS:
            raise InputError(f"more than {MOST_CELLS:,} cells are merged")
    return merged
