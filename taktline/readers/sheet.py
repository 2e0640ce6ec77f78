"""A grid of cells, whatever it came from."""

import datetime
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import zip_longest
from numbers import Integral, Real
from typing import TypeAlias

from taktline.errors import InputError
from taktline.readers.reading import CellError, Note

Cell: TypeAlias = str | Decimal | datetime.timedelta | datetime.date
"""A blank cell is the empty string."""

MOST_ROWS = 250_000
MOST_COLUMNS = 16_384
MOST_CELLS = 5_000_000
NOT_CALCULATED = "#NOT CALCULATED"

_FAULT = re.compile(r"#[A-ZÀ-Ý¡¿/0_]{3,12}[!?]|#N/?[ADV]|Err:\d{3}|#{3,}")
_PADDING = " \t\n\r\xa0\u2007\u202f\u3000\u200b\u200e\u200f\ufeff"
_DAY_ZERO = datetime.datetime(1899, 12, 31)


@dataclass(frozen=True)
class Sheet:
    """Rows of cells. Rows and columns count from 0 here, and as a spreadsheet does in messages."""

    rows: list[list[Cell]]
    name: str | None = None
    hidden: bool = False
    delimiter: str | None = None
    """Set for delimited text."""
    merged: Mapping[tuple[int, int], int] = field(default_factory=dict)
    """For a cell that is merged with those above it, the row that holds the value."""
    turned: bool = False
    """The rows here are the file's columns. Messages name places as the file has them."""

    @cached_property
    def width(self) -> int:
        """The length of the longest row."""
        return max(map(len, self.rows), default=0)

    @cached_property
    def filled(self) -> list[int]:
        """The rows that are not blank."""
        return [row for row, cells in enumerate(self.rows) if cells.count("") < len(cells)]

    def turn(self) -> "Sheet":
        """The sheet with its columns as rows."""
        columns = [list(cells) for cells in zip_longest(*self.rows, fillvalue="")]
        return Sheet(columns, self.name, self.hidden, turned=True)

    def cell(self, row: int, column: int | None) -> Cell:
        """The cell, blank if it is outside the grid."""
        cells = self.rows[row]
        return cells[column] if column is not None and column < len(cells) else ""

    def value(self, row: int, column: int | None) -> Cell:
        """The cell as it looks, merged or not. A formula that gave no value is refused."""
        if column is None:
            return ""
        cell = self.cell(self.merged.get((row, column), row), column)
        if not is_fault(cell):
            return cell
        if cell == NOT_CALCULATED:
            cause = "the formula was never calculated; open the workbook and save it again"
            raise self.error(row, column, cause)
        raise self.error(row, column, f"the cell holds the error {cell}")

    def place(self, row: int, column: int | None = None) -> str:
        """Where a row or a cell is."""
        sheet = f'sheet "{self.name}", ' if self.name else ""
        if self.turned:
            return sheet + ("" if column is None else f"row {column + 1}, ") + self.label(row)
        return f"{sheet}row {row + 1}" + ("" if column is None else f", column {letters(column)}")

    def label(self, row: int) -> str:
        """What the file calls a row."""
        return f"column {letters(row)}" if self.turned else f"row {row + 1}"

    def error(self, row: int, column: int | None, cause: str) -> InputError:
        """An error that names the place."""
        note = self.note(row, column, cause)
        error = CellError(note.text)
        error.note = note
        return error

    def note(self, row: int, column: int | None, remark: str) -> Note:
        """A note that names the place."""
        return Note(f"{self.place(row, column)}: {remark}", self.name, row, column)


def is_fault(cell: Cell) -> bool:
    """Whether the cell holds a formula's error in place of a value."""
    if not isinstance(cell, str) or not cell.startswith(("#", "Err")):
        return False
    return cell == NOT_CALCULATED or bool(_FAULT.fullmatch(cell))


def letters(column: int) -> str:
    """A, B, ... Z, AA and so on."""
    higher, last = divmod(column, 26)
    return (letters(higher - 1) if higher else "") + chr(ord("A") + last)


def column_index(name: str) -> int:
    """The column that has these letters."""
    return sum((ord(letter) - ord("@")) * 26**at for at, letter in enumerate(reversed(name))) - 1


def check_size(rows: int, columns: int) -> None:
    """Refuse a grid that is too large, before it is built."""
    if rows > MOST_ROWS or columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise InputError(
            f"the cells reach row {max(rows, 1):,} and column {letters(max(columns, 1) - 1)}, "
            f"past the limit of {MOST_ROWS:,} rows, {MOST_COLUMNS:,} columns or "
            f"{MOST_CELLS:,} cells"
        )


def to_cell(value: object) -> Cell:
    """A value from a workbook or a data frame as a cell."""
    if isinstance(value, str):
        return value.strip(_PADDING)
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float) and math.isfinite(value):
        return Decimal(f"{value:.15g}")  # the digits that a spreadsheet keeps
    if isinstance(value, Decimal | Integral | Real):
        number = Decimal(int(value) if isinstance(value, Integral) else _spelling(value))
        return "" if number.is_nan() else number if number.is_finite() else str(value)
    if isinstance(value, datetime.time):
        return datetime.datetime.combine(_DAY_ZERO, value, None) - _DAY_ZERO
    if isinstance(value, datetime.timedelta | datetime.date):
        return value
    if isinstance(value, list | tuple | set | frozenset) or getattr(value, "ndim", False):
        return "; ".join(text(to_cell(item)) for item in value)  # type: ignore[attr-defined]
    return str(value)


def text(cell: Cell) -> str:
    """The cell as a person would type it."""
    return f"{cell:f}" if isinstance(cell, Decimal) else str(cell)


def _spelling(number: Decimal | Real) -> str:
    spelt = str(number)
    return str(float(number)) if "/" in spelt else spelt
