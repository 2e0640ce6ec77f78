"""Tells a table's tasks from its totals, headings and notes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from taktline.readers import wordings
from taktline.readers.columns import NAMING, Column, Table
from taktline.readers.reading import quoted
from taktline.readers.references import Ids, means_none
from taktline.readers.sheet import text
from taktline.readers.times import amount_of
from taktline.readers.units import SECONDS, unit_named

_SUMMING = {"total", "cycle", "figure", "count"}
_HARMLESS = {"task", "time", "filler", "id", *SECONDS}
_ROUNDING = Fraction(1, 10**6)
_MOST_LISTED = 5


@dataclass
class Body:
    """The rows that hold tasks, and an account of the others."""

    rows: list[int] = field(default_factory=list)
    totals: list[int] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)
    unit: str | None = None
    """From a row of units under the header."""


def sort_rows(table: Table, timed: Sequence[Column]) -> Body:
    """Sort the rows under the header. A row with an arc is a task whatever else it looks like."""
    sheet, body = table.sheet, Body()
    naming = table.all(*sorted(NAMING))
    linking = table.all("predecessors", "successors")
    labelling = [c for c in table.columns if c in naming or c.index < timed[0].index]
    total = Fraction()
    linked: set[int] = set()
    for row in table.body():
        cells = [sheet.cell(row, column.index) for column in timed]
        names = [text(cell) for c in naming if (cell := sheet.cell(row, c.index)) != ""]
        links = [text(cell) for c in linking if (cell := sheet.cell(row, c.index)) != ""]
        amount = amount_of(cells[0])
        if not all(map(means_none, links)) and not all(link.startswith("#") for link in links):
            linked.add(row)
        else:
            labels = [text(sheet.cell(row, column.index)) for column in labelling]
            is_sum = bool(
                amount and total and len(body.rows) > 1 and abs(amount.value - total) <= _ROUNDING
            )
            if _sums_up(labels, names, is_sum, bool(naming)):
                body.totals.append(row)
                continue
            if not body.rows and not names and (unit := unit_named(text(cells[0]))):
                body.unit = unit
                continue
            if all(cell == "" for cell in cells) and not names:
                continue
        body.rows.append(row)
        total += amount.value if amount else 0
    _drop_notes(table, body, timed, linked)
    return body


def skipped_notice(table: Table, rows: Sequence[int]) -> str:
    """Say which rows were not taken for tasks."""
    shown = [
        f"row {row + 1} {quoted(next(text(c) for c in table.sheet.rows[row] if c != ''))}"
        for row in rows[:_MOST_LISTED]
    ]
    more = f" and {len(rows) - _MOST_LISTED} more" if len(rows) > _MOST_LISTED else ""
    return f"taken for headings or notes, not tasks: {', '.join(shown)}{more}"


def _sums_up(labels: list[str], names: list[str], is_sum: bool, named: bool) -> bool:
    """Whether a row without arcs is a total: by its label alone, or by its time and a hint."""
    summing = [label for label in labels if _is_summary(label)]
    if summing and all(name in summing for name in names):
        return True
    if not is_sum:
        return False
    totals = wordings.listed("total")
    hinted = any(wordings.fold(word) in totals for label in labels for word in label.split())
    return hinted or (named and not names)


def _is_summary(label: str) -> bool:
    kinds = {kind for kind, _ in wordings.parse(label.partition("(")[0])}
    return label == "Σ" or bool(kinds & _SUMMING and kinds <= _SUMMING | _HARMLESS | {"station"})


def _drop_notes(table: Table, body: Body, timed: Sequence[Column], linked: set[int]) -> None:
    """Set aside the rows that have no time, or stand under the total, and that no arc touches."""
    sheet = table.sheet
    untimed = {r for r in body.rows if all(sheet.cell(r, c.index) == "" for c in timed)}
    last_total = body.totals[-1] if body.totals else len(sheet.rows)
    footer = {row for row in body.rows if row > last_total}
    if footer & linked or len(footer) == len(body.rows):
        footer = set()  # it was a subtotal, or stood on top
    doubtful = (untimed | footer) - linked
    if not doubtful:
        return
    naming = table.all("id", "task", "name")
    kept = [row for row in body.rows if row not in doubtful]
    ids = [text(sheet.cell(row, naming[0].index)) for row in kept] if naming else []
    longest = max(map(len, ids), default=0)
    named = _named_in_arcs(table, body.rows)
    last = max(kept, default=-1)
    for row in sorted(doubtful):
        names = [text(cell) for c in naming if (cell := sheet.cell(row, c.index)) != ""]
        first = text(sheet.cell(row, naming[0].index)) if naming else ""
        like_an_id = 0 < len(first) <= longest + 1 and " " not in first
        spare = row > last and len(naming) > 1 and names == [first] and row in untimed
        if not named.intersection(names) and (spare or not like_an_id):
            body.skipped.append(row)
    skipped = set(body.skipped)
    body.rows = [row for row in body.rows if row not in skipped]


def _named_in_arcs(table: Table, rows: Sequence[int]) -> set[str]:
    sheet = table.sheet
    named: set[str] = set()
    for column in table.all(*NAMING):
        ids = Ids(text(sheet.cell(row, column.index)) for row in rows)
        for link in table.all("predecessors", "successors"):
            for row in rows:
                named.update(*ids.attempt(sheet.cell(row, link.index)))
    return named
