"""Picks the table of tasks, and any table of arcs, from the sheets of a file."""

from collections.abc import Sequence
from dataclasses import replace

from taktline.errors import InputError
from taktline.readers.cells.arcs import is_arc_table
from taktline.readers.cells.times import amount_of
from taktline.readers.columns.roles import NAMING, ROLES, Column, Table, check_chosen, find_table
from taktline.readers.reading import Hints, quoted
from taktline.readers.sheet import Sheet, letters, text

_MOST_LISTED = 12
_ARC_ROLES = ("from", "to")


def task_table(sheets: Sequence[Sheet], hints: Hints) -> Table:
    """The one visible sheet that holds tasks and times, or the sheet that the caller names."""
    check_chosen(hints.columns)
    chosen = {role: title for role, title in hints.columns.items() if role not in _ARC_ROLES}
    chosen |= {role: letters(index) for index, role in hints.roles.items() if role in ROLES}
    candidates = visible(sheets, hints.sheet)
    found = [find_table(sheet, chosen, _has_tasks) for sheet in candidates]
    tables = [table for table in map(_with_time, filter(None, found)) if "time" in table.roles]
    if len(tables) > 1:
        tables = [table for table in tables if table.body()] or tables[:1]
    table = only(tables, "tasks") if tables else None
    if table is None:
        raise _no_table(candidates, chosen, any(sheet.hidden for sheet in sheets))
    lacking = sum(title != "" for title in chosen.values()) - sum(c.chosen for c in table.columns)
    if lacking > 0:
        raise _no_column(table, f"a column named in --column is missing ({_pairs(chosen)})")
    return table


def arc_tables(sheets: Sequence[Sheet], hints: Hints) -> list[Table]:
    """The sheets that hold arcs."""
    chosen = {role: title for role, title in hints.columns.items() if role in _ARC_ROLES}
    return [table for sheet in sheets if (table := find_table(sheet, chosen, is_arc_table))]


def named_arc_table(sheets: Sequence[Sheet], hints: Hints) -> Table:
    """The arcs in sheets that the caller points to. Two columns need no header."""
    if tables := arc_tables(sheets, hints):
        return only(tables, "arcs", "--arcs")
    filled = [sheet for sheet in sheets if sheet.rows]
    if len(filled) != 1 or any(cell != "" for row in filled[0].rows for cell in row[2:]):
        raise InputError(
            "found no columns of arcs, such as `from` and `to`; name them with "
            "--column from=HEADER --column to=HEADER"
        )
    return Table(filled[0], -1, (Column(0, "", "from"), Column(1, "", "to")))


def visible(sheets: Sequence[Sheet], name: str | None) -> list[Sheet]:
    """The sheet of that name or number, hidden or not; without a name, all that are visible."""
    if name is None:
        return [sheet for sheet in sheets if not sheet.hidden]
    if sheet := sheet_named(sheets, name):
        return [sheet]
    if not any(sheet.name for sheet in sheets):
        raise InputError("--sheet is given, but this is not a workbook", "sheet")
    if name.isdecimal() and len(name) < 9 and 1 <= int(name) <= len(sheets):
        return [sheets[int(name) - 1]]
    names = ", ".join(quoted(sheet.name) for sheet in sheets)
    raise InputError(f"there is no sheet {quoted(name)}; the sheets are {names}", "sheet")


def sheet_named(sheets: Sequence[Sheet], name: str) -> Sheet | None:
    """The sheet of that name, in any case."""
    wanted = name.strip().casefold()
    return next((s for s in sheets if s.name and s.name.strip().casefold() == wanted), None)


def only(tables: Sequence[Table], what: str, flag: str = "--sheet") -> Table:
    """The one table. Several are an error that names the flag."""
    if len(tables) > 1:
        names = [quoted(table.sheet.name) for table in tables]
        raise InputError(
            f"the sheets {' and '.join(names)} each hold {what}; choose one, as in "
            f"{flag} {names[0]}"
        )
    return tables[0]


def _has_tasks(table: Table) -> bool:
    roles = table.roles
    return bool(roles & {"time", "cycle"} and roles & {*NAMING, "predecessors", "successors"})


def _with_time(table: Table) -> Table:
    """Many call a task's time its cycle time. The line's own would be the same in every row."""
    if "time" in table.roles:
        return table
    rows = table.body()

    def varies(column: Column) -> bool:
        return len({table.sheet.cell(row, column.index) for row in rows} - {""}) > 1

    columns = (
        replace(column, role="time") if column.role == "cycle" and varies(column) else column
        for column in table.columns
    )
    return replace(table, columns=tuple(columns))


def _no_table(sheets: Sequence[Sheet], chosen: dict[str, str], hidden: bool) -> InputError:
    """Explain what the nearest thing to a header lacks."""
    near = [table for s in sheets if (table := find_table(s, chosen, lambda t: bool(t.roles)))]
    if not near:
        for sheet in sheets:
            if table := find_table(sheet, {}, lambda table: True):
                return _no_column(
                    table,
                    "found no header such as task,time,predecessors; add one, or name the "
                    "columns, as in --column task=HEADER --column time=HEADER",
                )
        return InputError("no visible sheet has anything in it" if hidden else "the file is empty")
    table = max(near, key=lambda table: len(table.roles))
    if "time" in table.roles:
        return _no_column(table, "no column names the tasks; pass --column task=HEADER")
    if "time" in chosen:
        return _no_column(table, f"there is no column {quoted(chosen['time'])}")
    rows = table.body()[:1]
    numeric = [
        column
        for column in table.all("", "cycle")
        if any(amount_of(table.sheet.cell(row, column.index)) for row in rows)
    ]
    flag = table.flag("time", numeric[0]) if numeric else "--column time=HEADER"
    return _no_column(table, f"no column is known to hold the times; name it, as in {flag}")


def _no_column(table: Table, cause: str) -> InputError:
    titles = [quoted(text(column.title)) for column in table.columns if column.title]
    listing = ", ".join(titles[:_MOST_LISTED]) + (", ..." if len(titles) > _MOST_LISTED else "")
    return table.sheet.error(table.header, None, f"{cause}. The row has {listing}")


def _pairs(chosen: dict[str, str]) -> str:
    return ", ".join(f"{role}={title}" for role, title in chosen.items())
