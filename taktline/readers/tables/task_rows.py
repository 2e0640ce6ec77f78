"""Tells a table's tasks from its totals, headings and notes."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import takewhile

from taktline.readers.cells.references import Ids, means_none
from taktline.readers.cells.times import amount_of
from taktline.readers.columns.choices import title_hits
from taktline.readers.columns.headings import heading
from taktline.readers.columns.samples import is_total, is_void
from taktline.readers.reading import Hints, Note, listing, quoted
from taktline.readers.sheet import letters, text
from taktline.readers.table import Column, Table
from taktline.readers.tables.header import HEADER_ROWS
from taktline.readers.vocabulary import wordings
from taktline.readers.vocabulary.units import SECONDS, unit_named

_TOTAL = {"total"}
_FIGURE = {"cycle", "figure"}
_BESIDE = {"task", "time", "filler", "id", "count", "station", *SECONDS}
ROUNDING = Fraction(1, 50)
"""How far a total may be from the sum, since a sheet shows and exports rounded times."""
_ZERO = Fraction()


@dataclass
class Body:
    """The rows that hold tasks, and an account of the others."""

    rows: list[int] = field(default_factory=list)
    totals: list[int] = field(default_factory=list)
    total: int | None = None
    """The first row under the tasks that says that it is their total."""
    units: dict[int, str] = field(default_factory=dict)
    """By column, from a row of units under the header."""

    def with_units(self, table: Table) -> Table:
        """The table with these units for the columns whose headers have none."""
        bare = (column for column in table.columns if not column.unit)
        return table.with_columns(
            replace(column, unit=unit) for column in bare if (unit := self.units.get(column.index))
        )


def sort_rows(table: Table, hints: Hints, notes: list[Note]) -> Body:
    """Sort the rows under the header. A row that an arc touches is always a task."""
    sheet, rows, body = table.sheet, _Rows(table), Body()
    _mind_header(table, rows, hints, notes)
    total = Fraction()
    for row in rows.all:
        time = rows.time(row)
        if row not in rows.linked:
            if row == rows.all[0] and unit_named(text(sheet.cell(row, table.timed[0].index))):
                body.units = _units(table, row)
                continue
            summed = total if len(body.rows) > 1 else Fraction()
            if rows.sums_up(row, time, summed) and not rows.is_named_in_an_arc(row):
                body.totals.append(row)
                continue
            if not time and rows.is_spare(row):
                continue
            if time == total > 0 and len(body.rows) > 2:
                remark = (
                    f"{sheet.place(row)} is read as a task, but its time is the sum of those above"
                )
                notes.append(Note(remark, sheet.name, row))
        body.rows.append(row)
        total += time
    if others := rows.others(body):
        body.rows = [row for row in body.rows if row not in others]
        notes.append(_passed_over(table, others, "taken for headings or notes, not tasks"))
    below = (row for row in body.totals if body.rows and row > body.rows[-1])
    body.total = next((row for row in below if any(map(is_total, sheet.rows[row]))), None)
    if doubtful := rows.doubtful_totals(body):
        notes.append(_passed_over(table, doubtful, "taken for totals or key figures, not tasks"))
    return body


def _mind_header(table: Table, rows: "_Rows", hints: Hints, notes: list[Note]) -> None:
    """Say what a header that is found by a guess leaves out."""
    sheet = table.sheet
    if sheet.turned:
        notes.append(Note("the tasks run across the columns, so each column is read as a task"))
    known = any(heading(column.title) for column in table.columns) or title_hits(table, hints)
    if table.header >= 0 and table.timed[0].chosen and not known and not hints.variants:
        remark = "this row has no time, so it is taken for the header"
        notes.append(sheet.note(table.header, None, remark))
    first = rows.names(rows.all[0]) if table.header < 0 and rows.all else []
    if any(wordings.kinds_of(name) == {"task"} for name in first) and rows.time(rows.all[0]):
        remark = "this row has a time, so it is read as a task and not as a header"
        notes.append(sheet.note(rows.all[0], None, remark))
    above = [row for row in sheet.filled[:HEADER_ROWS] if row < table.header]
    if timed := [row for row in above if rows.time(row)]:
        notes.append(_passed_over(table, timed, "above the header, so not read as tasks"))


def _passed_over(table: Table, rows: Collection[int], why: str) -> Note:
    sheet, ordered = table.sheet, sorted(rows)
    firsts = (next(cell for cell in sheet.rows[row] if cell != "") for row in ordered)
    shown = [
        f"{sheet.label(row)} {quoted(text(c))}" for row, c in zip(ordered, firsts, strict=True)
    ]
    return Note(f"{why}: {listing(shown)}", sheet.name, ordered[0])


def _units(table: Table, row: int) -> dict[int, str]:
    """A blank in the row of units repeats the unit to its left, as a merged cell does."""
    units: dict[int, str] = {}
    titled = {column.index for column in table.columns if column.title}
    unit = ""
    for column in table.timed:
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


def _kinds(label: str) -> set[str]:
    """Of the words for a mean, most can also name a task."""
    parts = wordings.parse(label.partition("(")[0])
    return {"figure" if word == "average" else kind for kind, word in parts}


class _Rows:
    def __init__(self, table: Table) -> None:
        timed = table.timed
        self._sheet, self._timed = table.sheet, timed
        self._summed = timed if timed[0].role == "station time" else timed[:1]
        self._naming = table.all("id", "task", "name")
        self._linking = table.all("predecessors", "successors")
        self._labelling = [
            c for c in table.columns if c in self._naming or c.index < timed[0].index
        ]
        self._filled = [*timed, *self._naming]
        self.all = table.body
        self.linked = set(filter(self._is_linked, self.all))
        self._last_linked = max(self.linked, default=-1)

    def names(self, row: int) -> list[str]:
        return self._texts(row, self._naming)

    def time(self, row: int) -> Fraction:
        amounts = (amount_of(self._sheet.cell(row, column.index)) for column in self._summed)
        return next((amount.value for amount in amounts if amount and amount.value), _ZERO)

    def is_spare(self, row: int) -> bool:
        """Whether the row is a blank of a form, whose formulas may give 0, a dash or an error."""
        names = self.names(row)
        if self.is_untimed(row) and not names:
            return True
        if not self._naming:  # tasks go by position, so one that takes no time still counts
            return self._sheet.width > 1 and row > self._last_used
        if names == ["0"] and self._tasks_named_zero == 1:
            return False
        empty = all(map(is_void, self._texts(row, self._filled)))
        return empty and not self.is_named_in_an_arc(row)

    def doubtful_totals(self, body: Body) -> list[int]:
        """The rows with a time that only their label makes a total, but for the grand total."""
        doubtful, whole, section, count = [], _ZERO, _ZERO, 0
        totals = set(body.totals)
        for row in sorted({*body.rows, *totals}) if totals and body.rows else ():
            time = self.time(row)
            if row not in totals:
                whole, section, count = whole + time, section + time, count + 1
                continue
            slack = ROUNDING if count > 1 else 0
            is_sum = any(abs(time - each) <= each * slack for each in (whole, section))
            is_figure = any(_kinds(name) & _FIGURE for name in self.names(row))
            if time and (is_figure or not is_sum) and row != body.total:
                doubtful.append(row)
            section, count = _ZERO, 0
        return doubtful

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
            kinds = _kinds(label)
            like_an_id = label.isascii() and len(label) <= 2  # CT comes after CS
            if label == "Σ" or (kinds & marks and kinds <= marks | _BESIDE and not like_an_id):
                return True
        if not total or abs(time - total) > total * ROUNDING:
            return False
        words = {wordings.fold(word) for label in labels for word in label.split()}
        return bool(words & wordings.listed("total") or (self._naming and not self.names(row)))

    def others(self, body: Body) -> set[int]:
        """The rows without a time, or under the total, that do not look like tasks."""
        last_total = max(body.totals, default=len(self._sheet.rows))
        footer = {row for row in body.rows if row > last_total}
        if last_total < self._last_linked or len(footer) == len(body.rows):
            footer = set()  # it was a subtotal, or stood on top
        doubtful = (footer | set(filter(self.is_untimed, body.rows))) - self.linked
        blanks = self._numbered_blanks(body.rows)
        doubtful |= blanks
        kept = [row for row in body.rows if row not in doubtful]
        ids = self._naming[:1]
        longest = max((len(task) for row in kept for task in self._texts(row, ids)), default=0)
        others = set()
        for row in sorted(doubtful):
            task, names = "".join(self._texts(row, ids)), self.names(row)
            like_an_id = 0 < len(task) <= longest + 1 and " " not in task
            # A form may number more rows than are filled in.
            spare = (
                len(self._naming) > 1
                and names == [task]
                and (self.is_untimed(row) or row in blanks)
            )
            spare = spare and bool(kept) and row > kept[-1]
            if (spare or not like_an_id) and not self.is_named_in_an_arc(row):
                others.add(row)
        return others

    def _numbered_blanks(self, rows: Sequence[int]) -> set[int]:
        """The last rows, if they have a number but no name, and a formula's 0 for a time."""

        def is_blank(row: int) -> bool:
            void = all(map(is_void, self._texts(row, [*self._naming[1:], *self._timed])))
            return void and row not in self.linked and len(self.names(row)) == 1

        blanks = set(takewhile(is_blank, reversed(rows)))
        named = any(len(self.names(row)) > 1 for row in rows[:1])
        return blanks if named else set()

    @cached_property
    def _last_used(self) -> int:
        def is_used(row: int) -> bool:
            cells = self._sheet.rows[row]
            return not any(map(is_total, cells)) and not all(is_void(text(c)) for c in cells)

        return next(filter(is_used, reversed(self.all)), -1)

    @cached_property
    def _tasks_named_zero(self) -> int:
        return sum(self.names(row) == ["0"] for row in self.all)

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

    def _is_linked(self, row: int) -> bool:
        """A spare row's formulas may give an error for its predecessors too."""
        links = self._texts(row, self._linking)
        if all(map(means_none, links)):
            return False
        return links[0].isalnum() or not all(map(is_void, self._texts(row, self._filled) + links))

    def _texts(self, row: int, columns: Sequence[Column]) -> list[str]:
        return [text(cell) for c in columns if (cell := self._sheet.cell(row, c.index)) != ""]
