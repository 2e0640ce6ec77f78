"""Looks again where no arc was read: to overlook them gives a balance that cannot be built."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from taktline.readers.cells.links import pairs_in
from taktline.readers.cells.references import Ids
from taktline.readers.reading import Hints, Note, listing, quoted
from taktline.readers.sheet import Cell, Sheet, text
from taktline.readers.table import Column, Table, span
from taktline.readers.vocabulary import wordings

_SAMPLE = 200
_MOST_COLUMNS = 50


def mind_no_arcs(
    table: Table, ids: dict[int, str], others: Sequence[Sheet], hints: Hints, notes: list[Note]
) -> None:
    """Stop at an unused column that names tasks, or else say that there are no precedences."""
    if "" in (hints.columns.get("predecessors"), hints.columns.get("successors")):
        return
    for column, flags in _Search(table, ids).advice():
        cause = f"this column seems to list tasks; pass {flags}"
        if not hints.in_order:
            way_out = "If there are no precedences, give the role `predecessors` an empty header"
            raise table.error(column, f"{cause}. {way_out}")
        notes.append(table.sheet.note(max(table.header, 0), column.index, cause))
        return
    empty = table.all("predecessors", "successors", "from", "to", "arcs")
    if hints.in_order or (empty and len(ids) == 1):
        return
    where = f" in {span(empty)}" if empty else ""
    unread = listing([quoted(sheet.name) for sheet in others if sheet.filled])
    elsewhere = f"--arcs SHEET (the other sheets are {unread})" if unread else "--arcs FILE"
    notes.append(
        Note(
            f"found no precedences{where}, so tasks may go in any order; if the rows are in "
            f"working order, pass --in-order, else --column predecessors=HEADER or {elsewhere}"
        )
    )


class _Search:
    def __init__(self, table: Table, ids: dict[int, str]) -> None:
        self._table, self._ids = table, Ids(ids.values())
        self._row_of = {task: row for row, task in ids.items()}
        self._rows = list(ids)[:_SAMPLE]

    def advice(self) -> Iterator[tuple[Column, str]]:
        """Each column that seems to hold arcs, with the flags that would read them."""
        table, body = self._table, self._table.body[:_SAMPLE]
        free = [column for column in table.all("", "from", "to") if not column.chosen]
        del free[_MOST_COLUMNS:]
        for first, second in pairwise(free):
            cells = ([table.sheet.cell(row, c.index) for c in (first, second)] for row in body)
            ends = [[self._named(cell) for cell in each] for each in cells if each != ["", ""]]
            if self._are_arcs([(*a, *b) if a and b else () for a, b in ends]):
                yield first, f"{table.flag('from', first)} {table.flag('to', second)}"
        for column in free:
            pairs = [pair for cell in table.cells(column, body) for pair in pairs_in(cell)]
            decimals = all(re.fullmatch(r"\d+\.\d+", text(pair)) for pair in pairs)
            if not decimals and self._are_arcs([self._named(pair) or () for pair in pairs]):
                yield column, table.flag("arcs", column)
            elif roles := self._list_roles(column):
                yield column, " or ".join(table.flag(role, column) for role in sorted(roles))

    def _named(self, cell: Cell) -> tuple[int, ...] | None:
        """The rows of the tasks that a cell lists; None if it has anything else."""
        found = self._ids.attempt(cell)
        return tuple(self._row_of[task] for task in found[0]) if found else None

    def _are_arcs(self, pairs: list[tuple[int, ...]]) -> bool:
        """Different pairs that run down the table, and that reach most of its tasks."""
        forward = all(len(pair) == 2 and pair[0] < pair[1] for pair in pairs)
        touched = {row for pair in pairs for row in pair}
        return forward and len(set(pairs)) == len(pairs) > 1 and 2 * len(touched) > len(self._rows)

    def _list_roles(self, column: Column) -> set[str]:
        """Precedences leave some task free and name many others. A count repeats a few numbers."""
        cells = {row: self._table.sheet.cell(row, column.index) for row in self._rows}
        lists = {row: self._named(cell) for row, cell in cells.items()}
        named = {row: others for row, others in lists.items() if others}
        unknown = sum(others is None for others in lists.values())
        if () not in lists.values() or len(named) <= unknown:
            return set()
        if any(row in others for row, others in named.items()):
            return set()
        if all(re.fullmatch(r"\d+([.,]5)?", text(cells[row])) for row in named):
            single = {others[0] for others in named.values() if len(others) == 1}
            counts = wordings.mentions(column.title, "count", "other", "machine", "variant")
            if counts or 2 * len(single) < len(lists):
                return set()
        return {
            "predecessors" if other < row else "successors"
            for row, others in named.items()
            for other in others
        }
