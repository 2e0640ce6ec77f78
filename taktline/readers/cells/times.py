"""Reads a table's times. What one cell means can depend on the others."""

import datetime
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from taktline.quantities import quantity
from taktline.readers.cells.references import means_none
from taktline.readers.columns.roles import Column
from taktline.readers.reading import Hints, at, quoted
from taktline.readers.sheet import Cell, Sheet, text
from taktline.readers.vocabulary.units import Amount, parse_amount, to_decimal

Place = tuple[int, int]

_MARKED = re.compile(r"(\d*)([.,])(\d+)(?![\d.,])")
_EITHER_WAY = re.compile(r"(?<![\d.,:])[1-9]\d{0,2}([.,])\d{3}(?![\d.,eE])")
_POINTED_CLOCK = re.compile(r"\bm(?:m|in)?[.,]s(?:s|e[ck])?\b", re.IGNORECASE)
_MICROSECOND = datetime.timedelta(microseconds=1)


def read_times(
    sheet: Sheet, rows: Sequence[int], columns: Sequence[Column], hints: Hints, notices: list[str]
) -> tuple[dict[Place, Decimal], str | None]:
    """The times in the cells that are not blank, all in one unit, and that unit if it is known."""
    cells = {
        (row, column.index): cell
        for row in rows
        for column in columns
        if (cell := sheet.value(row, column.index)) != ""
        and not (column.variant and amount_of(cell) is None and means_none(text(cell), "cannot"))
    }
    if not hints.decimal:
        _check_marks(sheet, cells)
    if shared := next((place for place in cells if place in sheet.merged), None):
        notices.append(f"{sheet.place(*shared)}: a merged time counts in full for each of its rows")
    headed = {column.index: column for column in columns}
    typed_as_hours = _typed_as_hours(sheet, cells, hints, notices)
    amounts: dict[Place, Amount] = {}
    for place, cell in cells.items():
        column = headed[place[1]]
        if hints.clock:
            hours = hints.clock == "h:mm"
        else:
            hours = column.unit == "h" or bool(re.search(r"(?i)h:mm(?!:)", column.title))
        amount = amount_of(cell, hints.decimal, hours)
        if amount is None:
            raise sheet.error(*place, _complaint(cell))
        if not amount.unit and _POINTED_CLOCK.search(column.title):
            minutes, seconds = divmod(amount.value * 100, 100)
            if seconds >= 60:
                raise sheet.error(*place, f"{quoted(text(cell))} is not minutes and seconds")
            amount = Amount(minutes * 60 + seconds, "s")
        if typed_as_hours and isinstance(cell, datetime.timedelta):
            amount = Amount(amount.value / 60, "s")
        amounts[place] = Amount(amount.value, amount.unit or column.unit)
    unit = hints.unit or _common_unit(sheet, amounts, columns, notices)
    times = {}
    for place, amount in amounts.items():
        with at(sheet.place(*place)):
            times[place] = quantity(to_decimal(amount.to(unit)), "the time", "")
    return times, unit


def amount_of(cell: Cell, decimal: str | None = None, hours: bool = False) -> Amount | None:
    """The time in one cell, if it holds one."""
    if isinstance(cell, str):
        return parse_amount(cell, decimal, hours)
    if isinstance(cell, Decimal):
        return Amount(Fraction(cell))
    if isinstance(cell, datetime.timedelta):
        return Amount(Fraction(round(cell / _MICROSECOND / 1000), 1000), "s")
    return None


def _complaint(cell: Cell) -> str:
    if isinstance(cell, datetime.date):
        return f"the time has become the date {cell:%Y-%m-%d}; format the cell as a number"
    if re.match(r"[-\u2212] ?[.,]?\d", text(cell)):
        return f"the time {quoted(cell)} is negative"
    return f"{quoted(cell)} is not a time; write it like 12, 0.19, 12 s or 1:30"


def _check_marks(sheet: Sheet, cells: dict[Place, Cell]) -> None:
    """Refuse 1.250 or 1,250 unless the other cells or the delimiter show a decimal mark."""
    texts = {place: cell for place, cell in cells.items() if isinstance(cell, str)}
    doubtful: dict[str, Place] = {}
    certain = set()
    for place, cell in texts.items():
        if found := _EITHER_WAY.search(cell):
            doubtful.setdefault(found[1], place)
        elif found := _MARKED.search(cell):
            certain.add(found[2])
    large = any(cell.isdigit() and len(cell) > 2 for cell in texts.values())
    for mark, place in doubtful.items():
        if mark == ",":
            usual = sheet.delimiter == ";"
        else:
            usual = sheet.delimiter == "," or (sheet.delimiter != ";" and not large)
        if mark not in certain and (certain or not usual or len(doubtful) > 1):
            other = "," if mark == "." else "."
            raise sheet.error(
                *place,
                f"{quoted(texts[place])} could have decimals or thousands; pass --decimal "
                f"'{mark}' for decimals or --decimal '{other}' for thousands",
            )


def _typed_as_hours(
    sheet: Sheet, cells: dict[Place, Cell], hints: Hints, notices: list[str]
) -> bool:
    """A spreadsheet stores a typed 1:30 as an hour and a half. Then no cell has any seconds."""
    spans = {p: c for p, c in cells.items() if isinstance(c, datetime.timedelta) and c}
    if not spans or any(span.total_seconds() % 60 for span in spans.values()):
        return False
    if not hints.clock:
        place, span = max(spans.items(), key=lambda item: item[1])
        hours, minutes = divmod(int(span.total_seconds()) // 60, 60)
        cause = f"the cell holds {hours} h {minutes} min, but {hours}:{minutes:02} may mean "
        cause += f"{hours} min {minutes} s; "
        if hours:
            raise sheet.error(*place, cause + "pass --clock h:mm or --clock m:ss")
        notices.append(f"{sheet.place(*place)}: {cause}if it does, pass --clock m:ss")
    return hints.clock == "m:ss"


def _common_unit(
    sheet: Sheet, amounts: dict[Place, Amount], columns: Sequence[Column], notices: list[str]
) -> str | None:
    stated = {column.unit for column in columns if column.unit} or {
        amount.unit for amount in amounts.values() if amount.unit
    }
    bare = next((place for place, (value, unit) in amounts.items() if value and not unit), None)
    if stated and bare:
        cause = f"{quoted(text(sheet.cell(*bare)))} has no unit, while other times have one"
        if stated != {"s"}:
            raise sheet.error(*bare, f"{cause}; pass --unit s or --unit min")
        notices.append(f"{sheet.place(*bare)}: {cause}: taken as seconds (--unit changes that)")
    return "s" if len(stated) > 1 else next(iter(stated), None)
