"""Checks the reading against the sheet's own totals."""

from collections.abc import Iterator
from fractions import Fraction

from taktline.readers.cells.times import amount_of
from taktline.readers.columns.headings import unit_in
from taktline.readers.columns.samples import is_total, numbers
from taktline.readers.columns.time_columns import time_candidates
from taktline.readers.reading import Note, listing
from taktline.readers.sheet import text
from taktline.readers.table import Table
from taktline.readers.tables.task_rows import ROUNDING, Body
from taktline.readers.vocabulary import wordings
from taktline.readers.vocabulary.units import Amount

_LEAST_SHARE = Fraction(1, 4)
"""A column this much smaller or larger than the times is an allowance, a cost or the like."""


def describe(table: Table, body: Body) -> Iterator[str]:
    """Where the totals are."""
    if body.totals and table.sheet.turned:
        yield "totals in " + listing(list(map(table.sheet.label, body.totals)))
    elif body.totals:
        yield "totals in row " + listing([str(row + 1) for row in body.totals])


def mind_total(table: Table, body: Body, work: Amount, notes: list[Note]) -> None:
    """The sheet's own total is a check on the reading. It may be in another unit."""
    sheet, column = table.sheet, table.timed[0]
    if body.total is None:
        return
    sums = [row for row in body.totals if any(map(is_total, sheet.rows[row]))]
    cells = [sheet.cell(row, column.index) for row in sums if row >= body.total]
    stated = [amount for cell in cells for mark in ".," if (amount := amount_of(cell, mark))]
    units = {amount.unit or unit for amount in stated for unit in (column.unit, "s", "min")}
    sums_meant = [work.value, *(work.to(unit) for unit in units)]
    if sums[0] < body.total:  # the last of several subtotals
        last = max(row for row in sums if row < body.total)
        sums_meant.append(
            sum(numbers(table, column, [r for r in body.rows if r > last]), Fraction())
        )
    if stated and all(
        abs(amount.value - meant) > meant * ROUNDING for amount in stated for meant in sums_meant
    ):
        added = f"{float(work.value):.10g} {work.unit or ''}".rstrip()
        remark = f"the total is {text(cells[0])}, but the tasks' times add up to {added}"
        notes.append(sheet.note(body.total, column.index, remark))


def mind_second_time(table: Table, body: Body, notes: list[Note]) -> None:
    """A column of numbers that someone has summed may be the time that they meant."""
    if table.timed[0].chosen or not body.totals:
        return
    rows = [body.total] if body.total is not None else body.totals[-1:]
    work = sum(numbers(table, table.timed[0], body.rows), Fraction())
    for column in time_candidates(table, body.rows):
        values, stated = numbers(table, column, body.rows), numbers(table, column, rows)
        is_count = all(value.denominator == 1 and value <= 3 for value in values)
        timely = column.role or unit_in(column.title) or wordings.mentions(column.title, "time")
        alike = _LEAST_SHARE * work <= sum(values) <= work / _LEAST_SHARE
        if stated and not is_count and (alike or (timely and "/" not in column.title)):
            remark = (
                f"the times are from {table.timed[0]}, but {column} also has a total; if it "
                f"holds the times, pass {table.flag('time', column)}"
            )
            notes.append(table.sheet.note(table.header, column.index, remark))
