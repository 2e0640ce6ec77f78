"""Tells a table's tasks from its totals, headings and notes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from taktline.readers.cells.references import Ids, means_none
from taktline.readers.cells.times import amount_of
from taktline.readers.columns.roles import Column, Table
from taktline.readers.reading import quoted
from taktline.readers.sheet import Cell, letters, text
from taktline.readers.vocabulary import wordings
from taktline.readers.vocabulary.units import SECONDS, Amount, unit_named

_TOTAL = {"total"}
_FIGURE = {"cycle", "figure"}
_BESIDE = {"task", "time", "filler", "id", "count", "station", *SECONDS}
_ROUNDING = Fraction(1, 50)
"""How far a total may be from the sum, since a sheet shows and exports rounded times."""
_MOST_LISTED = 5


@dataclass
class Body:
    """The rows that hold tasks, and an account of the others."""

    rows: list[int] = field(default_factory=list)
    totals: list[int] = field(default_factory=list)
    units: dict[int, str] = field(default_factory=dict)
    """By column, from a row of units under the header."""


def sort_rows(table: Table, timed: Sequence[Column], notices: list[str]) -> Body:
    """Sort the rows under the header. A row that an arc touches is always a task."""
    rows, body = _Rows(table, timed), Body()
    total = Fraction()
    for row in rows.all:
        cell = table.sheet.cell(row, timed[0].index)
        time = amount.value if (amount := amount_of(cell)) else Fraction()
        if row not in rows.linked:
            if row == rows.all[0] and unit_named(text(cell)):
                body.units = _units(table, row, timed)
                continue
            summed = total if len(body.rows) > 1 else Fraction()
            if rows.sums_up(row, time, summed) and not rows.is_named_in_an_arc(row):
                body.totals.append(row)
                continue
            if rows.is_untimed(row) and not rows.names(row):
                continue
            if time == total > 0 and len(body.rows) > 2:
                place = table.sheet.place(row)
                notices.append(f"{place} is read as a task, but its time is the sum of those above")
        body.rows.append(row)
        total += time
    if notes := rows.notes(body):
        body.rows = [row for row in body.rows if row not in notes]
        shown = [f"row {row + 1} {quoted(words)}" for row, words in notes.items()][:_MOST_LISTED]
        more = f" and {len(notes) - len(shown)} more" if len(notes) > len(shown) else ""
        notices.append(f"taken for headings or notes, not tasks: {', '.join(shown)}{more}")
    return body


def mind_total(table: Table, body: Body, column: Column, work: Amount, notices: list[str]) -> None:
    """The sheet's own total is a check on the reading. It may be in another unit."""
    sheet = table.sheet
    sums = [row for row in body.totals if any(map(is_total, sheet.rows[row]))]
    if len(sums) != 1 or sums[0] < body.rows[-1]:
        return
    cell = sheet.cell(sums[0], column.index)
    stated = [amount for mark in ".," if (amount := amount_of(cell, mark))]
    units = {amount.unit or unit for amount in stated for unit in (column.unit, "s", "min")}
    sums_meant = [work.value, *(work.to(unit) for unit in units)]
    if stated and all(
        abs(amount.value - meant) > meant * _ROUNDING for amount in stated for meant in sums_meant
    ):
        notices.append(
            f"{sheet.place(sums[0], column.index)}: the total is {text(cell)}, but the tasks' "
            f"times add up to {float(work.value):.10g} {work.unit or ''}".rstrip()
        )


def is_total(label: Cell) -> bool:
    """Whether the cell is a label such as "Total" or "Sum of times"."""
    kinds = {kind for kind, _ in wordings.parse(text(label).partition("(")[0])}
    return bool(kinds & _TOTAL) and kinds <= _TOTAL | {"time", "filler", *SECONDS}


def _units(table: Table, row: int, timed: Sequence[Column]) -> dict[int, str]:
    """A blank in the row of units repeats the unit to its left, as a merged cell does."""
    units: dict[int, str] = {}
    titled = {column.index for column in table.columns if column.title}
    unit = ""
    for column in timed:
        units[column.index] = unit = unit_named(text(table.sheet.cell(row, column.index))) or unit
        beside = column.index + 1
        second = beside not in titled and unit_named(text(table.sheet.cell(row, beside)))
        if second and not column.chosen:
            raise table.sheet.error(
                row,
                beside,
                f"the time has two columns, {unit} and {second}; add them up in one, or if each "
                f"holds the whole time, pass --column time={letters(column.index)}",
            )
    return units


class _Rows:
    def __init__(self, table: Table, timed: Sequence[Column]) -> None:
        self._sheet, self._timed = table.sheet, timed
        self._naming = table.all("id", "task", "name")
        self._linking = table.all("predecessors", "successors")
        self._labelling = [
            c for c in table.columns if c in self._naming or c.index < timed[0].index
        ]
        self.all = table.body()
        self.linked = {
            row
            for row in self.all
            if not all(means_none(link) for link in self._texts(row, self._linking))
        }
        self._last_linked = max(self.linked, default=-1)

    def names(self, row: int) -> list[str]:
        return self._texts(row, self._naming)

    def is_untimed(self, row: int) -> bool:
        return not self._texts(row, self._timed)

    def is_named_in_an_arc(self, row: int) -> bool:
        spelt = [name for name in self.names(row) if name.casefold() in self._all_links]
        return bool(spelt) and not self._named_in_arcs.isdisjoint(spelt)

    def sums_up(self, row: int, time: Fraction, total: Fraction) -> bool:
        """Whether the row is a total or a key figure: by its label, or by its time and a hint."""
        labels = self._texts(row, self._labelling)
        marks = _TOTAL | _FIGURE if row > self._last_linked else _TOTAL
        for label in self.names(row) or labels:
            kinds = {kind for kind, _ in wordings.parse(label.partition("(")[0])}
            like_an_id = label.isascii() and len(label) <= 2  # CT comes after CS
            if label == "Σ" or (kinds & marks and kinds <= marks | _BESIDE and not like_an_id):
                return True
        if not total or abs(time - total) > total * _ROUNDING:
            return False
        words = {wordings.fold(word) for label in labels for word in label.split()}
        return bool(words & wordings.listed("total") or (self._naming and not self.names(row)))

    def notes(self, body: Body) -> dict[int, str]:
        """The rows without a time, or under the total, that do not look like tasks."""
        last_total = max(body.totals, default=len(self._sheet.rows))
        footer = {row for row in body.rows if row > last_total}
        if last_total < self._last_linked or len(footer) == len(body.rows):
            footer = set()  # it was a subtotal, or stood on top
        doubtful = (footer | set(filter(self.is_untimed, body.rows))) - self.linked
        kept = [row for row in body.rows if row not in doubtful]
        ids = self._naming[:1]
        longest = max((len(task) for row in kept for task in self._texts(row, ids)), default=0)
        notes = {}
        for row in sorted(doubtful):
            task, names = "".join(self._texts(row, ids)), self.names(row)
            like_an_id = 0 < len(task) <= longest + 1 and " " not in task
            # A form may number more rows than are filled in.
            spare = len(self._naming) > 1 and names == [task] and self.is_untimed(row)
            spare = spare and bool(kept) and row > kept[-1]
            if (spare or not like_an_id) and not self.is_named_in_an_arc(row):
                notes[row] = next(text(cell) for cell in self._sheet.rows[row] if cell != "")
        return notes

    @cached_property
    def _all_links(self) -> str:
        """A quick first test, which spares most tables a second reading of their arcs."""
        links = (link for row in self.linked for link in self._texts(row, self._linking))
        return "\n".join(links).casefold()

    @cached_property
    def _named_in_arcs(self) -> set[str]:
        named: set[str] = set()
        for column in self._naming:
            ids = Ids(task for row in self.all for task in self._texts(row, [column]))
            for row in self.linked:
                for link in self._linking:
                    named.update(*ids.attempt(self._sheet.cell(row, link.index)))
        return named

    def _texts(self, row: int, columns: Sequence[Column]) -> list[str]:
        return [text(cell) for c in columns if (cell := self._sheet.cell(row, c.index)) != ""]
