"""Deals with cells that lie beyond a table's headers."""

from collections.abc import Sequence
from dataclasses import replace

from taktline.readers.reading import Note
from taktline.readers.sheet import text
from taktline.readers.table import Table


def with_overflow(
    table: Table, rows: Sequence[int], notes: list[Note], strict: bool = True
) -> Table:
    """The table with the columns that a list of predecessors or successors spills into.

    A list spills when it is typed a task a cell, or with commas and no quotes in a CSV file.
    """
    sheet = table.sheet
    titled = {column.index for column in table.columns if column.title or column.chosen}
    linking = table.all("predecessors", "successors", "to")
    for column in linking:  # grows as it goes
        beside = column.index + 1
        filled = [row for row in rows if sheet.cell(row, beside) != ""]
        continues = all(sheet.cell(row, column.index) != "" for row in filled)
        lists = column.role != "to" or bool(sheet.delimiter and not table.timed)
        if beside not in titled and filled and continues and lists and _is_list(table, beside):
            linking.append(replace(column, index=beside, title="", chosen=False))
            if column.title or column.chosen:
                more = "successors" if column.role == "to" else column.role
                remark = f"cells without a header are read as more {more}"
                notes.append(sheet.note(filled[0], beside, remark))
    if sheet.delimiter and strict:
        _check_lengths(table, rows, {column.index for column in linking})
    return table.with_columns(linking)


def _is_list(table: Table, index: int) -> bool:
    """Without a header, any column lacks a title. Only one that some rows do not reach spills."""
    return table.header >= 0 or any(len(table.sheet.rows[row]) <= index for row in table.body)


def _check_lengths(table: Table, rows: Sequence[int], linking: set[int]) -> None:
    """A row that is too long has a delimiter inside a cell, which shifts the cells after it."""
    sheet, width = table.sheet, len(table.columns)
    padded = len({len(sheet.rows[row]) for row in rows}) == 1
    times = [column.index for column in table.all("time")]
    pointed = any("." in text(sheet.cell(row, time)) for row in rows for time in times)
    for row in rows:
        cells = sheet.rows[row]
        extra = [index for index in range(width, len(cells)) if cells[index] != ""]
        split_time = (
            sheet.delimiter == ","
            and len(cells) > width
            and (extra or not padded)
            and not pointed
            and any(text(cells[t]).isdigit() and text(cells[t + 1]).isdigit() for t in times)
        )
        if split_time or not linking.issuperset(extra):
            raise sheet.error(
                row,
                None,
                f"there are {len(cells)} cells under {width} headers; put quotes around any cell "
                f'that holds a {sheet.delimiter!r}, such as "4{sheet.delimiter}6"',
            )
