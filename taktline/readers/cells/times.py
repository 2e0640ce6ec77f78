"""Reads a table's times. What one cell means can depend on the others."""

import datetime
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from taktline.errors import InputError
from taktline.quantities import quantity
from taktline.readers.cells.references import means_none
from taktline.readers.reading import CellError, Hints, Note, quoted
from taktline.readers.sheet import Cell, Sheet, text
from taktline.readers.table import Column
from taktline.readers.vocabulary.units import Amount, parse_amount, to_decimal

_MARKED = re.compile(r"(\d*)([.,])(\d+)(?![\d.,])")
_EITHER_WAY = re.compile(r"(?<![\d.,:])[1-9]\d{0,2}([.,])\d{3}(?![\d.,eE])")
_POINTED_CLOCK = re.compile(r"\bm(?:m|in)?[.,]s(?:s|e[ck])?\b", re.IGNORECASE)
_MICROSECOND = datetime.timedelta(microseconds=1)
_SIMPLE = re.compile(r"[\d.]+")
_SEPARATORS = tuple(map(re.compile, (r"[;/|\n、]", r",\s", r"\s", ",")))


class Place(NamedTuple):
    """A cell, and the position in it if it lists several readings."""

    row: int
    column: int
    part: int = 0


class _Style(NamedTuple):
    """How a column writes its times."""

    unit: str | None
    hours: bool
    """1:30 is an hour and a half."""
    pointed: bool
    """1.30 is a minute and a half."""


def read_times(
    sheet: Sheet, rows: Sequence[int], columns: Sequence[Column], hints: Hints, notes: list[Note]
) -> tuple[dict[Place, Decimal], str | None]:
    """The times in the cells that are not blank, all in one unit, and that unit if it is known."""
    cells = _filled(sheet, rows, columns)
    if not hints.decimal:
        check_marks(sheet, cells)
    if shared := next((place[:2] for place in cells if place[:2] in sheet.merged), None):
        notes.append(sheet.note(*shared, "a merged time counts in full for each of its rows"))
    typed_as_hours = _typed_as_hours(sheet, cells, hints, notes)
    # Values repeat, so each is parsed once, at the first place that has it.
    styles = {column.index: _style(column, hints) for column in columns}
    firsts = {(styles[place.column], cell): place for place, cell in reversed(cells.items())}
    amounts: dict[Place, Amount] = {}
    parsed: dict[Place, Decimal] = {}
    place = Place(0, 0)
    try:
        for place in sorted(firsts.values()):
            amounts[place] = _parse(cells[place], styles[place.column], hints, typed_as_hours)
        unit = hints.unit or _common_unit(sheet, amounts, columns, notes)
        for place, amount in amounts.items():
            parsed[place] = quantity(to_decimal(amount.to(unit)), "the time", "")
    except CellError:
        raise
    except InputError as error:
        raise sheet.error(*place[:2], str(error)) from None
    return {
        place: parsed[firsts[styles[place.column], cell]] for place, cell in cells.items()
    }, unit


def parts_of(cell: Cell) -> Sequence[Cell]:
    """The readings that a cell lists, as in `10; 12; 11`."""
    if not isinstance(cell, str) or _SIMPLE.fullmatch(cell) or amount_of(cell):
        return [cell]
    for separator in _SEPARATORS:
        parts = [part.strip() for part in separator.split(cell.strip("[]()")) if part.strip()]
        if len(parts) > 1 and all(map(amount_of, parts)):
            return parts
    return [cell]


def amount_of(cell: Cell, decimal: str | None = None, hours: bool = False) -> Amount | None:
    """The time in one cell, if it holds one."""
    if isinstance(cell, str):
        return parse_amount(cell, decimal, hours)
    if isinstance(cell, Decimal):
        return Amount(Fraction(cell))
    if isinstance(cell, datetime.timedelta):
        return Amount(Fraction(round(cell / _MICROSECOND / 1000), 1000), "s")
    return None


def _filled(sheet: Sheet, rows: Sequence[int], columns: Sequence[Column]) -> dict[Place, Cell]:
    """Only a task's one time must be there: elsewhere, a dash or an x is as good as a blank."""
    cells = {}
    for row in rows:
        for column in columns:
            if (cell := sheet.value(row, column.index)) == "":
                continue
            optional = column.variant or column.role != "time"
            word = isinstance(cell, str) and not cell[0].isdigit()
            if optional and word and amount_of(cell) is None and means_none(text(cell), "cannot"):
                continue
            for number, part in enumerate(parts_of(cell) if column.role == "reading" else [cell]):
                cells[Place(row, column.index, number)] = part
    return cells


def _style(column: Column, hints: Hints) -> _Style:
    hours = column.unit == "h" or bool(re.search(r"(?i)h:mm(?!:)", column.title))
    pointed = bool(_POINTED_CLOCK.search(column.title))
    return _Style(column.unit, hints.clock == "h:mm" if hints.clock else hours, pointed)


def _parse(cell: Cell, style: _Style, hints: Hints, typed_as_hours: bool) -> Amount:
    amount = amount_of(cell, hints.decimal, style.hours)
    if amount is None:
        raise InputError(_complaint(cell))
    if not amount.unit and style.pointed:
        minutes, seconds = divmod(amount.value * 100, 100)
        if seconds >= 60:
            raise InputError(f"{quoted(text(cell))} is not minutes and seconds")
        return Amount(minutes * 60 + seconds, "s")
    if typed_as_hours and isinstance(cell, datetime.timedelta):
        return Amount(amount.value / 60, "s")
    return Amount(amount.value, amount.unit or style.unit)


def _complaint(cell: Cell) -> str:
    if isinstance(cell, datetime.date):
        return f"the time has become the date {cell:%Y-%m-%d}; format the cell as a number"
    if re.match(r"[-\u2212] ?[.,]?\d", text(cell)):
        return f"the time {quoted(cell)} is negative"
    return f"{quoted(cell)} is not a time; write it like 12, 0.19, 12 s or 1:30"


def check_marks(sheet: Sheet, cells: dict[Place, Cell]) -> None:
    """Refuse 1.250 or 1,250 unless the other cells or the delimiter show a decimal mark."""
    firsts = {cell: place for place, cell in reversed(cells.items()) if isinstance(cell, str)}
    texts = dict(sorted((place, cell) for cell, place in firsts.items()))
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
                *place[:2],
                f"{quoted(texts[place])} could have decimals or thousands; pass --decimal "
                f"'{mark}' for decimals or --decimal '{other}' for thousands",
            )


def _typed_as_hours(
    sheet: Sheet, cells: dict[Place, Cell], hints: Hints, notes: list[Note]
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
            raise sheet.error(*place[:2], cause + "pass --clock h:mm or --clock m:ss")
        notes.append(sheet.note(*place[:2], f"{cause}if it does, pass --clock m:ss"))
    return hints.clock == "m:ss"


def _common_unit(
    sheet: Sheet, amounts: dict[Place, Amount], columns: Sequence[Column], notes: list[Note]
) -> str | None:
    stated = {column.unit for column in columns if column.unit} or {
        amount.unit for amount in amounts.values() if amount.unit
    }
    bare = next((place for place, (value, unit) in amounts.items() if value and not unit), None)
    if stated and bare:
        cause = f"{quoted(text(sheet.cell(*bare[:2])))} has no unit, while other times have one"
        if stated != {"s"}:
            raise sheet.error(*bare[:2], f"{cause}; pass --unit s or --unit min")
        notes.append(sheet.note(*bare[:2], f"{cause}: taken as seconds (--unit changes that)"))
    return "s" if len(stated) > 1 else next(iter(stated), None)
