"""A table as it was read, for a page that shows it and lets the user correct the reading."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import PurePath

from taktline.errors import InputError
from taktline.readers.files import Content, open_bytes, read_content
from taktline.readers.findings import Findings
from taktline.readers.reading import CellError, Hints, Note, Reading
from taktline.readers.sheet import check_size, text, to_cell
from taktline.readers.table import ROLES
from taktline.readers.tables.choosing import task_table

Edits = Mapping[tuple[str | None, int, int], str]
"""The text typed into cells, by sheet, row and column."""

MENU = tuple(role for role in ROLES if role != "equipment")
"""The roles that a user can give to a column, besides `time:NAME` and `amount:NAME`."""

_SHOWN_AS = {"task": "task", "label": "", "cycle": "", "mean": "", "equipment": ""}


@dataclass(frozen=True)
class Preview:
    """What was made of a file. Rows and columns count from 0, as indexes of `cells`."""

    sheets: tuple[str, ...]
    """The names of a workbook's sheets."""
    sheet: str | None
    """The sheet that `cells` shows."""
    cells: list[list[str]]
    """Rows of equal length. There are none if the format is not a table."""
    header: int | None
    task_rows: tuple[int, ...]
    roles: tuple[str, ...]
    """Each column's role as `--column` spells it, or "" if the column is not used."""
    notes: tuple[Note, ...]
    error: Note | None
    reading: Reading | None
    """The problem and how it was read, unless there is an error."""


def preview(content: bytes | str, name: str, hints: Hints, edits: Edits | None = None) -> Preview:
    """Read a file's content as far as possible. No file is opened, whatever the hints say.

    Args:
        content: The file's bytes, or pasted text.
        name: The file's name, which names the line.
        hints: The user's choices. `arcs` can only name a sheet.
        edits: What the user typed into cells of the preview.

    Returns:
        The table, with the problem or with the error that stopped the reading.
    """
    found, reading, error = Findings(), None, None
    try:
        if isinstance(content, str):
            opened = open_bytes(content.encode(errors="replace"), "utf-8")
        else:
            opened = open_bytes(content, hints.encoding)
        if edits:
            opened = _edited(opened, hints, edits)
        reading = read_content(opened, PurePath(name), hints, found)
    except InputError as fault:
        error = fault.note if isinstance(fault, CellError) else Note(str(fault))
    table = found.table
    sheet = table.sheet if table else next(iter(found.sheets), None)
    rows = sheet.rows if sheet else []
    width = sheet.width if sheet else 0
    columns = table.columns if table else ()
    roles = {c.index: _SHOWN_AS.get(c.role, c.role_name) for c in columns}
    return Preview(
        sheets=tuple(each.name for each in found.sheets if each.name),
        sheet=sheet.name if sheet else None,
        cells=[[*map(text, row), *[""] * (width - len(row))] for row in rows],
        header=table.header if table and table.header >= 0 else None,
        task_rows=tuple(found.rows),
        roles=tuple(roles.get(index, "") for index in range(width)),
        notes=tuple(found.notes),
        error=error,
        reading=reading,
    )


def _edited(content: Content, hints: Hints, edits: Edits) -> Content:
    """The content with the edits in its sheets. A cell past the end extends the grid."""
    sheets, found = content.sheets(hints), Findings()
    with suppress(InputError):
        task_table(sheets, hints, found)
    turned = {found.table.sheet.name} if found.table and found.table.sheet.turned else set()
    for number, sheet in enumerate(sheets):
        rows, merged = [list(cells) for cells in sheet.rows], dict(sheet.merged)
        for (name, *place), typed in edits.items():
            row, column = place[::-1] if name in turned else place
            if name != sheet.name or row < 0 or column < 0:
                continue
            check_size(max(row + 1, len(rows)), max(column + 1, sheet.width))
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = to_cell(typed)
            merged.pop((row, column), None)
        sheets[number] = replace(sheet, rows=rows, merged=merged)
    return content._replace(edited=tuple(sheets))
