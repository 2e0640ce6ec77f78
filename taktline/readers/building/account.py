"""Says how a table was read, and what in it or in the flags had no effect."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import replace

from taktline.readers.balance_staffing import staffing_column
from taktline.readers.columns.roles import complete_roles
from taktline.readers.reading import Hints, Note, listing, quoted
from taktline.readers.sheet import letters
from taktline.readers.table import ROLES, Column, Table
from taktline.readers.tables.header import task_header

_ORDER = (*ROLES.values(), "amount", "matrix", "station time")
_GROUPED = ("reading", "matrix", "station time")


def describe(
    table: Table, rows: Sequence[int], source: Table | None, hints: Hints
) -> Iterator[str]:
    """The sheet, the columns that are used, and those that are not."""
    if table.sheet.name:
        yield f"sheet {quoted(table.sheet.name)}"
    used = []
    for role in _ORDER:
        columns = table.all(role) if role != "equipment" else []
        if role in _GROUPED and len(columns) > 1:
            first, last = letters(columns[0].index), letters(columns[-1].index)
            used.append(f"{columns[0].role_name}={first}:{last}")
            continue
        used += [_named(column.role_name, column) for column in columns]
    for_balance = dict(_balance_columns(table, rows, hints))
    used += [_named(role, table.columns[index]) for index, role in for_balance.items()]
    yield "columns " + ", ".join(dict.fromkeys(used))
    # One of these may be a rule or a quantity that the planner expects to count.
    unused = [
        quoted(column.title) if column.title else f"column {letters(column.index)}"
        for column in table.all("", "cycle", "mean", "equipment")
        if column.index not in for_balance and table.cells(column, rows)
    ]
    if unused:
        yield f"not used: {listing(unused)}"
    if source:
        yield f"arcs from {quoted(source.sheet.name)}"


def _named(role: str, column: Column) -> str:
    if column.title.lower() == role.lower():
        return role
    return f"{role}={quoted(column.title or letters(column.index))}"


def _balance_columns(table: Table, rows: Sequence[int], hints: Hints) -> Iterator[tuple[int, str]]:
    """The index and role of each column that is read for the table's own balance."""
    for role in hints.balance if table.all("station") else ():
        if role in ROLES:  # the header gives this role, which is lost if the line has no use for it
            columns = (task_header(table.sheet, hints) or table).all(role)
            yield from ((column.index, role) for column in columns)
        elif column := staffing_column(table, role, rows):
            yield column.index, role


def idle_flags(table: Table, rows: Sequence[int], hints: Hints) -> Iterator[Note]:
    """The flags that nothing in the table answers to."""
    if hints.decimal or hints.clock:
        numeric = table.all("time", "reading", "station time", "deviation", "variance", "amount")
        cells = [cell for column in numeric for cell in table.cells(column, rows)]
        typed = "".join(cell for cell in cells if isinstance(cell, str))
        if hints.decimal and "." not in typed and "," not in typed:
            yield Note("--decimal has no effect: no number is text with a point or a comma")
        spans = any(isinstance(cell, datetime.timedelta) for cell in cells)
        if hints.clock and ":" not in typed and not spans:
            yield Note("--clock has no effect: no time is written like 1:30")
    for column in table.columns:
        if column.chosen and column.role and not table.cells(column, table.body):
            yield Note(f"the column {column} is empty, so it has no effect as {column.role_name}")
    for index in (index for index in hints.roles if not 0 <= index < table.sheet.width):
        yield Note(f"there is no column number {index + 1}, so its role has no effect")
    if any(column.chosen for column in table.all("equipment")):
        yield Note("--column equipment has no effect on a line: it is for reading a balance")
    yield from _idle_refusals(table, hints)


def _idle_refusals(table: Table, hints: Hints) -> Iterator[Note]:
    """The roles that the caller takes away, although no column would have them."""
    refused = [name for name, wanted in hints.columns.items() if not wanted]
    # These also say that there are no arcs to look for, and that tasks are to be numbered.
    if refused := [name for name in refused if name not in ("predecessors", "successors", "task")]:
        kept = {name: wanted for name, wanted in hints.columns.items() if name not in refused}
        others = replace(hints, columns=kept)
        plain = complete_roles(task_header(table.sheet, others) or table, others)
        had = {column.role_name for column in plain.columns}
        for name in (name for name in refused if name not in had):
            yield Note(f"--column {name}= has no effect: no column has that role")
