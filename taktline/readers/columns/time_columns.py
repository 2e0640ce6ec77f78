"""Decides which columns hold the times, where no header plainly says "time"."""

import operator
from dataclasses import replace

from taktline.readers.cells.times import amount_of, parts_of
from taktline.readers.columns.headings import TIME_LIKE, heading, unit_in, without_remarks
from taktline.readers.columns.samples import is_total, is_void, mostly, numbers, sample
from taktline.readers.reading import Hints, Note
from taktline.readers.sheet import text
from taktline.readers.table import Column, Table
from taktline.readers.vocabulary import wordings

_NOT_A_TIME = ("other", "count", "machine", "deviation", "variance", "total")
_MOST_COLUMNS = 300
_MOST_MINUTES = 10
"""Tasks that mostly take longer than this under "SAM" may have been timed in seconds."""


def with_times(table: Table, hints: Hints) -> Table:
    """The time is the first of: a time, a cycle time that varies, a mean, readings, stations."""
    rows = sample(table)
    table = _with_readings(table, rows)
    if any(column.chosen for column in table.all("reading")):
        return table.with_role((c for c in table.all("time") if not c.chosen), "")
    if table.all("mean"):
        table = table.with_role(_free(table, "std", ""), "deviation")
    if table.roles & {"reading", "mean"}:
        table = table.with_role(_minimums(table, rows), "")
    headed = any(column.variant and not column.chosen for column in table.all("time"))
    if "all" in map(str.casefold, hints.variants) and not headed:
        table = table.with_columns(
            replace(c, role="time", variant=without_remarks(c.title), unit=unit_in(c.title))
            for c in time_candidates(table, rows)
            if without_remarks(c.title) and c.role != "mean"
        )
    if not table.all("time"):
        # Many call a task's time its cycle time. The line's own would be the same in every row.
        cycles = [c for c in table.all("cycle") if len(set(table.cells(c, table.body))) > 1]
        means = [column for column in table.all("mean") if numbers(table, column, rows)]
        rated = [column for column in means if wordings.mentions(column.title, "rated")]
        table = table.with_role(cycles or rated or means, "time")
    if stations := _station_times(table, rows):
        return table.with_role(stations, "station time")
    return table


def time_candidates(table: Table, rows: list[int]) -> list[Column]:
    """The unused columns whose numbers could be times."""
    found = []
    for column in table.all("", "cycle", "mean")[:_MOST_COLUMNS]:
        values = numbers(table, column, rows)
        counts_up = len(values) > 2 and values == list(range(1, len(values) + 1))
        other = "%" in column.title or wordings.mentions(column.title, *_NOT_A_TIME)
        if any(values) and not (counts_up or other or column.chosen):
            found.append((column, len(set(values)) > 1 or len(values) < len(rows)))
    return [column for column, varies in found if varies] or [
        column for column, _ in found if column.role != "cycle"
    ]


def with_implied_unit(table: Table, rows: list[int], hints: Hints, notes: list[Note]) -> Table:
    """SAM and SMV are minutes, unless the table says otherwise."""
    remark = ""
    for column in table.timed:
        words = f"{column.group} {column.title}".casefold().replace(
            (column.variant or "").casefold(), ""
        )
        if column.unit or not wordings.mentions(words, "minutes"):
            continue
        amounts = [amount for cell in table.cells(column, rows) if (amount := amount_of(cell))]
        if not amounts or any(amount.unit for amount in amounts):
            continue
        long = 2 * sum(amount.value > _MOST_MINUTES for amount in amounts) > len(amounts)
        if long and hints.unit:
            continue
        table = table.with_columns([replace(column, unit="min")])
        if long:
            remark = "these times are taken as minutes; --unit changes that"
        elif hints.unit not in (None, "min"):
            remark = f"these times are taken as minutes, and converted to {hints.unit}"
    if remark:
        notes.append(table.sheet.note(table.header, table.timed[0].index, remark))
    return table


def _free(table: Table, title: str, role: str) -> list[Column]:
    return [c for c in table.all(role) if not c.chosen and wordings.fold(c.title) == title]


def _minimums(table: Table, rows: list[int]) -> list[Column]:
    """Beside "Max", "Min" is the least of the readings, and not the time in minutes."""
    return [
        low
        for low in _free(table, "min", "cycle")
        for high in _free(table, "max", "")
        if all(map(operator.le, numbers(table, low, rows), numbers(table, high, rows)))
    ]


def _with_readings(table: Table, rows: list[int]) -> Table:
    """Readings are numbers, in several columns or listed in a cell. "Obs." may head remarks."""
    found: list[Column] = []
    for column in table.columns:
        if column.chosen:
            found += [column] * (column.role == "reading")
        elif column.role == "reading" and found and any(map(str.isdigit, column.title)):
            found.append(column)
        elif found and column.title.casefold() == "second":  # after "First", it is no unit
            found.append(replace(column, unit=None))
        elif column.role == "reading":
            parts = [part for cell in table.cells(column, rows) for part in parts_of(cell)]
            found += [column] * mostly(parts, amount_of, 0.5)
        elif not column.role:
            spills = not column.title and bool(found) and found[-1].index == column.index - 1
            above = heading(column.group) if column.title.isdecimal() else None
            if (spills or (above and above.role in TIME_LIKE)) and numbers(table, column, rows):
                unit = above.unit if above else found[-1].unit
                found.append(replace(column, unit=unit))
    if len(found) == 1 and not found[0].chosen and table.roles & {"time", "cycle", "mean"}:
        found *= any(len(parts_of(cell)) > 1 for cell in table.cells(found[0], rows))
    return table.with_role(table.all("reading"), "").with_role(found, "reading")


def _station_times(table: Table, rows: list[int]) -> list[Column]:
    """On a yamazumi sheet, each task's one time stands in the column of its station."""
    if table.all("time") or len(rows) < 2 or len(table.columns) > _MOST_COLUMNS:
        return []

    def timed_rows(column: Column) -> list[int]:
        amounts = ((row, amount_of(table.sheet.cell(row, column.index))) for row in rows)
        return [row for row, amount in amounts if amount and amount.value]

    sparse = {
        column: found
        for column in table.all("", "station", "reading")
        if column.title and not column.chosen and not is_total(column.title)
        if 0 < len(found := timed_rows(column)) < len(rows)
        if sum(not is_void(text(cell)) for cell in table.cells(column, rows)) <= 2 * len(found)
        if not wordings.mentions(column.title, "other", "count")
    }
    entries = [row for found in sparse.values() for row in found]
    timed = len(set(entries))
    alone = len(entries) <= 1.25 * timed and 2 * timed > len(rows)
    rivals = {*time_candidates(table, rows), *table.all("reading")} - sparse.keys()
    if len(sparse) < 2 or not alone or any(2 * len(timed_rows(c)) > len(rows) for c in rivals):
        return []
    return sorted(sparse, key=lambda column: column.index)
