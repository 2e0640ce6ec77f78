"""Collects the cells that state precedences, in any of the forms that a table may have."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

from taktline.readers.cells.references import Ids, means_none
from taktline.readers.reading import Note, quoted
from taktline.readers.sheet import Cell, Sheet, text
from taktline.readers.table import Column, Table, span
from taktline.readers.vocabulary import wordings

ARROW = re.compile(r"\s*(?:[-=\u2013\u2014]{0,3}>|[→⇒⟶➔≺<])\s*")

_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]+)[)\]}]")
_DASH = re.compile(r"[-\u2013\u2014]")
_TICKS = {*"x\xd7*+✓✔✗✘√●•■◯○\u3007", "1", "+1"}


class Link(NamedTuple):
    """A cell that lists the predecessors or the successors of a task, or that holds one arc."""

    sheet: Sheet
    row: int
    column: int
    cell: Cell
    kind: Literal["predecessor", "successor", "pair"]
    owner: tuple[int, Cell] | None = None
    """The column and the cell that name the task. Without them, the row is the task's own."""


def own_links(table: Table, rows: Sequence[int], owner: Column | None = None) -> list[Link]:
    """The filled cells of the columns of predecessors and successors."""
    sheet, columns = table.sheet, table.all("predecessors", "successors")
    return [
        Link(
            sheet,
            row,
            column.index,
            cell,
            "successor" if column.role == "successors" else "predecessor",
            (owner.index, sheet.value(row, owner.index)) if owner else None,
        )
        for row in rows
        for column in columns
        if (cell := sheet.value(row, column.index)) != ""
    ]


def listed_links(table: Table, notes: list[Note]) -> list[Link]:
    """The arcs that belong to no row: in columns `from` and `to`, or as pairs."""
    sheet, starts = table.sheet, table.all("from")
    links = [
        Link(sheet, row, column.index, pair, "pair")
        for column in table.all("arcs")
        for row in table.body
        for pair in pairs_in(sheet.value(row, column.index))
    ]
    loose = []
    for number, end in enumerate(ends := table.all("to") if starts else []):
        start = starts[number if len(starts) == len(ends) else 0].index
        for row in table.body:
            first, second = sheet.value(row, start), sheet.value(row, end.index)
            if text(first) == text(second) == "-1":  # the end mark of an .IN2 file
                break
            if second != "":
                links.append(Link(sheet, row, end.index, second, "successor", (start, first)))
            elif end.title or not number:
                loose += [(row, end.index)] * (not means_none(text(first)))
    if loose:
        more = f", nor have {len(loose) - 1} more" * (len(loose) > 1)
        notes.append(sheet.note(*loose[0], f"this arc has no second task{more}: not read"))
    return links


def pairs_in(cell: Cell) -> list[Cell]:
    """The arcs in a cell, each as a list of two: `1;2`, `1-2`, `A -> B -> C`, `(1,2) (2,3)`."""
    if not isinstance(cell, str):
        return [cell]
    if ARROW.search(cell):
        pieces = re.split(r"[,;\n]", cell)
        chains = map(ARROW.split, pieces if all(map(ARROW.search, pieces)) else [cell])
        return [f"{first};{second}" for chain in chains for first, second in pairwise(chain)]
    if len(bracketed := _BRACKETED.findall(cell)) > 1 and not _BRACKETED.sub("", cell).strip(
        " ,;\n"
    ):
        return list(bracketed)
    if means_none(cell):
        return []
    spaced = re.split(rf" {_DASH.pattern} ", cell)
    if len(spaced) == 2:
        return [";".join(spaced)]
    parts = _DASH.split(cell)
    if len(parts) % 2 == 0 and not re.search(r"[,;|/\s]", cell):  # ids may have dashes too
        half = len(parts) // 2
        return ["-".join(parts[:half]) + ";" + "-".join(parts[half:])]
    return [cell]


@lru_cache(maxsize=256)
def sign(cell: Cell) -> int | None:
    """A matrix cell as 1 for a mark, -1 for a reversed mark, 0 for none, else None."""
    spelt = text(cell).casefold()
    if isinstance(cell, Decimal) or re.fullmatch(r"[+-]?[01](?:[.,]0+)?", spelt):
        value = Decimal(spelt.replace(",", "."))
        return int(value) if value in (-1, 0, 1) else None
    if spelt in _TICKS or wordings.fold(spelt) in wordings.listed("yes"):
        return 1
    return 0 if means_none(spelt) or spelt == "n" else None


def label_rows(
    table: Table, rows: Sequence[int], columns: Sequence[Column]
) -> tuple[dict[int, tuple[int, Cell]], dict[int, int]]:
    """Each row's label in a matrix, and for each column that is headed by a label, that row."""
    numbered: dict[int, tuple[int, Cell]] = {row: (0, str(n)) for n, row in enumerate(rows, 1)}
    options = [
        {row: (column.index, table.sheet.cell(row, column.index)) for row in rows}
        for column in table.all("id", "task", "name")
    ]

    def matched(labels: dict[int, tuple[int, Cell]]) -> dict[int, int]:
        by_label = {text(label): row for row, (_, label) in labels.items() if label != ""}
        ids = Ids(by_label)
        return {c.index: by_label[task] for c in columns if (task := ids.find(c.title))}

    found = ((labels, matched(labels)) for labels in (*options, numbered))
    return max(found, key=lambda each: len(each[1]))


def matrix_links(
    table: Table, rows: Sequence[int], direction: str | None, notes: list[Note]
) -> list[Link]:
    """The marks of a matrix. The diagonal says nothing."""
    sheet, columns = table.sheet, table.all("matrix")
    labels, row_of = label_rows(table, rows, columns)
    marks = list(_marks(sheet, rows, columns, row_of))
    guessed = not direction
    direction = direction or _direction(table, marks, row_of)
    links = [
        Link(
            sheet,
            row,
            column.index,
            column.title,
            "successor" if (mark > 0) == (direction == "row-first") else "predecessor",
            labels[row],
        )
        for row, column, mark in marks
    ]
    if links and guessed:
        first = links[0]
        ends = [quoted(text(labels[first.row][1])), quoted(first.cell)]
        before, after = ends if first.kind == "successor" else ends[::-1]
        taken = "row before column" if direction == "row-first" else "column before row"
        remark = (
            f"{span(columns)} are read as a precedence matrix, {taken}: {before} comes before "
            f"{after}. If it is the other way round, --matrix sets the direction"
        )
        notes.append(sheet.note(first.row, first.column, remark))
    return links


def _marks(
    sheet: Sheet, rows: Sequence[int], columns: Sequence[Column], row_of: dict[int, int]
) -> Iterator[tuple[int, Column, int]]:
    for row in rows:
        for column in columns:
            cell = sheet.cell(row, column.index)
            if (mark := sign(cell)) == 0 or row_of.get(column.index) == row:
                continue
            if mark is None:
                cause = f"{quoted(text(cell))} is not a mark; write 1 or x, and 0 or nothing"
                raise sheet.error(row, column.index, cause)
            yield row, column, mark


def _direction(table: Table, marks: list[tuple[int, Column, int]], row_of: dict[int, int]) -> str:
    """Tasks are usually listed in working order. Failing that, a title may tell."""
    rising = {row < row_of.get(column.index, row) for row, column, mark in marks if mark > 0}
    if len(rising) == 1:
        return "row-first" if rising.pop() else "column-first"
    above = wordings.kinds_of(table.all("matrix")[0].group)
    return "column-first" if above & {"predecessors", "from"} else "row-first"
