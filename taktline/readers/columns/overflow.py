"""Deals with cells that lie beyond a table's headers."""

from collections.abc import Sequence
from dataclasses import replace

from taktline.readers.columns.roles import Column, Table
from taktline.readers.sheet import text


def linking_columns(table: Table, rows: Sequence[int], notices: list[str]) -> list[Column]:
    """The columns of predecessors and successors, and those that such a list spills into.

    A list spills when it is typed a task a cell, or with commas and no quotes in a CSV file.
    """
    sheet = table.sheet
    titled = {column.index for column in table.columns if column.title}
    linking = table.all("predecessors", "successors")
    for column in linking:  # grows as it goes
        beside = column.index + 1
        filled = [row for row in rows if sheet.cell(row, beside) != ""]
        continues = all(sheet.cell(row, column.index) != "" for row in filled)
        if beside not in titled and filled and continues:
            linking.append(replace(column, index=beside, title=""))
            if column.title:
                place = sheet.place(filled[0], beside)
                notices.append(f"{place}: cells without a header are read as more {column.role}")
    if sheet.delimiter:
        _check_lengths(table, rows, {column.index for column in linking})
    return linking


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
