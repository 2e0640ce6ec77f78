"""Reads what a task needs or is: its machine, side, category and amounts."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache

from taktline.errors import InputError
from taktline.line import Side
from taktline.quantities import quantity
from taktline.readers.cells.references import means_none
from taktline.readers.cells.times import Place, amount_of, check_marks
from taktline.readers.reading import Hints, Note, quoted
from taktline.readers.sheet import Cell, text
from taktline.readers.table import Column, Table
from taktline.readers.vocabulary import wordings
from taktline.readers.vocabulary.units import to_decimal

_DITTO = {'"', "''", "〃", "\u201d", "\u201e", "↑"}
_MEASURE = re.compile(r"(?<=\d)\s*(?:[^\W\d_]{1,12}[23]?\.?|[%€$£¥₺₩])$|^[€$£¥₺₩] ?")
_SIDES = {"left": Side.LEFT, "right": Side.RIGHT, "either": Side.EITHER, "any": Side.EITHER}


def read_labels(table: Table, rows: Sequence[int], column: Column) -> dict[int, str]:
    """Words such as machine types. Spellings that differ only in case or spaces are one."""
    spellings: dict[str, str] = {}
    labels: dict[int, str] = {}
    above = ""
    for row in rows:
        spelt = " ".join(text(table.sheet.value(row, column.index)).split())
        above = above if spelt in _DITTO else spelt
        if not means_none(above):
            labels[row] = spellings.setdefault(above.casefold().replace(" ", ""), above)
    return labels


def read_categories(table: Table, rows: Sequence[int], column: Column) -> dict[int, str]:
    """VA and NVA in any of their spellings, or as yes and no. Other words stay as they are."""
    labels = read_labels(table, rows, column)
    folded = {label: wordings.fold(label) for label in set(labels.values())}
    yes = {label for label, word in folded.items() if word in wordings.listed("yes")}
    if yes and all(word == "n" for label, word in folded.items() if label not in yes):
        answered = (
            row for row in rows if wordings.fold(text(table.sheet.value(row, column.index)))
        )
        return {row: "VA" if labels.get(row) in yes else "NVA" for row in answered}
    known = {label: _category(label) for label in folded}
    return {row: known[label] for row, label in labels.items()}


def categories_in(titles: Sequence[str]) -> list[str]:
    """The category of each header such as "VA time"; none unless every header has one."""
    found = []
    for title in titles:
        words = [w for w in title.partition("(")[0].split() if "time" not in wordings.kinds_of(w)]
        found.append(_category(" ".join(words)))
    return found if all(map(is_category, found)) else []


def _category(label: str) -> str:
    word = wordings.fold(label)
    return next((kind.upper() for kind in ("va", "nva") if word in wordings.listed(kind)), label)


def is_category(cell: Cell) -> bool:
    """Whether the cell says how far a task adds value."""
    word = wordings.fold(text(cell))
    return any(word in wordings.listed(kind) for kind in ("va", "nva", "partly"))


def read_sides(
    table: Table, rows: Sequence[int], column: Column, notes: list[Note]
) -> dict[int, Side]:
    """The side of each task that has one."""
    labels = read_labels(table, rows, column)
    words = {wordings.fold(label) for label in set(labels.values())}
    portuguese = {"e", "d"} <= words and not any(side_of(word) == Side.LEFT for word in words)
    sides = {}
    for row, label in labels.items():
        side = Side.LEFT if portuguese and wordings.fold(label) == "e" else side_of(label)
        if side is None:
            cause = f"{quoted(label)} is not a side; write L, R, or E for either"
            raise table.sheet.error(row, column.index, cause)
        sides[row] = side
    if portuguese:
        remark = "beside D, E is read as left (esquerda), not as either"
        notes.append(table.sheet.note(max(table.header, 0), column.index, remark))
    return sides


@lru_cache(maxsize=256)
def side_of(word: str) -> Side | None:
    """The side that a letter or a word stands for."""
    folded = wordings.fold(word)
    return next((side for kind, side in _SIDES.items() if folded in wordings.listed(kind)), None)


def is_plainly_sides(cells: Sequence[Cell]) -> bool:
    """Whether the cells are sides whatever their header: L and R, or words for both."""
    words = {text(cell) for cell in cells}
    plain = {side_of(w) for w in words if w.upper() in "LR" or len(w) > 1 or not w.isascii()}
    return all(map(side_of, words)) and plain >= {Side.LEFT, Side.RIGHT}


def read_amounts(
    table: Table, rows: Sequence[int], column: Column, hints: Hints
) -> dict[int, Decimal]:
    """Numbers, all with the same unit or without one."""
    sheet = table.sheet
    cells: dict[Place, Cell] = {}
    units: dict[str, int] = {}
    for row in rows:
        cell = sheet.value(row, column.index)
        if isinstance(cell, str) and (unit := _MEASURE.search(cell)):
            units.setdefault(unit[0].strip().casefold(), row)
            cell = _MEASURE.sub("", cell)
        if text(cell) == "0" or not means_none(text(cell)):
            cells[Place(row, column.index)] = cell
    if len(units) > 1:
        cause = f"the amounts are in {' and in '.join(units)}; write them all in one unit"
        raise sheet.error(list(units.values())[1], column.index, cause)
    if not hints.decimal:
        check_marks(sheet, cells)
    amounts = {}
    for place, cell in cells.items():
        amount = amount_of(cell, hints.decimal)
        try:
            if amount is None or amount.unit:
                raise InputError(f"{quoted(text(cell))} is not an amount of 0 or more")
            amounts[place.row] = quantity(to_decimal(amount.value), "the amount", "")
        except InputError as error:
            raise sheet.error(place.row, place.column, str(error)) from None
    return amounts
