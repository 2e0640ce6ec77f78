"""What the first rows of a table show about its columns."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property

from taktline.readers.cells.references import Ids, means_none
from taktline.readers.cells.times import amount_of
from taktline.readers.sheet import Cell, is_fault, text
from taktline.readers.table import Column, Table
from taktline.readers.vocabulary import wordings
from taktline.readers.vocabulary.units import SECONDS

SAMPLE = 100


def is_total(label: Cell) -> bool:
    """Whether the cell is a label such as "Total" or "Sum of times"."""
    kinds = wordings.kinds_of(text(label).partition("(")[0])
    return "total" in kinds and kinds <= {"total", "time", "filler", *SECONDS}


def is_void(cell: str) -> bool:
    """Whether the cell has what a formula gives for no input: 0, a dash or an error."""
    if is_fault(cell) or not wordings.fold(cell):
        return True
    return (amount := amount_of(cell)) is not None and not amount.value


def sample(table: Table) -> list[int]:
    """The first rows under the header, up to a total at their end and without subtotals."""
    rows = table.body[:SAMPLE]
    totals = {row for row in rows if any(map(is_total, table.sheet.rows[row][:4]))}
    end = max(totals) if totals and max(totals) > rows[len(rows) // 2] else len(table.sheet.rows)
    return [row for row in rows if row not in totals and row < end]


def mostly(cells: Sequence[Cell], test: Callable[[Cell], object], share: float = 0.6) -> bool:
    """Whether there are cells, and at least this share of them passes the test."""
    return bool(cells) and sum(bool(test(cell)) for cell in cells) >= share * len(cells)


def numbers(table: Table, column: Column, rows: Sequence[int]) -> list[Fraction]:
    """The column's numbers, if most of its cells that say anything hold one."""
    amounts = [(cell, amount_of(cell)) for cell in table.cells(column, rows)]
    values = [amount.value for _, amount in amounts if amount]
    others = sum(not amount and not means_none(text(cell), "cannot") for cell, amount in amounts)
    return values if len(values) > others else []


class Mentions:
    """Finds the tasks that a cell names, before it is known which column holds the ids."""

    def __init__(self, table: Table, rows: Sequence[int], by_position: bool = True) -> None:
        self._table, self._rows, self._by_position = table, rows, by_position

    def __call__(self, cell: Cell) -> tuple[int, ...]:
        """The rows of the tasks that the cell lists; none if it lists anything else."""
        for ids, rows in self._indexes:
            if found := next(iter(ids.attempt(cell)), ()):
                return tuple(rows[task] for task in found)
        return ()

    @cached_property
    def _indexes(self) -> list[tuple[Ids, dict[str, int]]]:
        sheet = self._table.sheet
        by_id = [
            {text(sheet.cell(row, column.index)): row for row in self._rows}
            for column in self._table.all("id", "task", "name", "station")
        ]
        if self._by_position and not self._table.all("id"):
            by_id.append({str(number): row for number, row in enumerate(self._rows, 1)})
        return [(Ids(filter(None, rows)), rows) for rows in by_id]
