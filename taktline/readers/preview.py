"""A table as it was read, for a page that shows it and lets the user correct the reading."""

from dataclasses import dataclass
from pathlib import PurePath

from taktline.errors import InputError
from taktline.readers.columns.roles import ROLES
from taktline.readers.files import open_bytes, read_content
from taktline.readers.findings import Findings
from taktline.readers.reading import CellError, Hints, Note, Reading
from taktline.readers.sheet import text

MENU = tuple(ROLES)
"""The roles that a user can give to a column, besides `time:NAME` and `amount:NAME`."""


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


def preview(content: bytes | str, name: str, hints: Hints) -> Preview:
    """Read a file's content as far as possible. No file is opened, whatever the hints say.

    Args:
        content: The file's bytes, or pasted text.
        name: The file's name, which names the line.
        hints: The user's choices. `arcs` can only name a sheet.

    Returns:
        The table, with the problem or with the error that stopped the reading.
    """
    found, reading, error = Findings(), None, None
    try:
        if isinstance(content, str):
            opened = open_bytes(content.encode(errors="replace"), "utf-8")
        else:
            opened = open_bytes(content, hints.encoding)
        if hints.arcs:
            raise InputError("arcs are not supported here")
        reading = read_content(opened, PurePath(name), hints, found)
    except InputError as fault:
        error = fault.note if isinstance(fault, CellError) else Note(str(fault))
    table = found.table
    sheet = table.sheet if table else next(iter(found.sheets), None)
    rows = sheet.rows if sheet else []
    width = max(map(len, rows), default=0)
    names = {role: name for name, role in ROLES.items()} | {"task": "name"}
    roles = {column.index: names.get(column.role, "") for column in table.columns} if table else {}
    return Preview(
        sheets=tuple(each.name for each in found.sheets if each.name),
        sheet=sheet.name if sheet else None,
        cells=[[*map(text, row), *[""] * (width - len(row))] for row in rows],
        header=table.header if table and table.header >= 0 else None,
        task_rows=tuple(found.rows),
        roles=tuple(roles.get(index, "") for index in range(width)),
        notes=tuple(map(Note, reading.notices)) if reading else (),
        error=error,
        reading=reading,
    )
