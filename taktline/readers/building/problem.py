"""Makes a problem of a table of tasks."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from taktline.errors import InputError
from taktline.line import Line, Task
from taktline.problem import Problem
from taktline.readers.building.identity import identify
from taktline.readers.cells import arcs
from taktline.readers.cells.references import Ids
from taktline.readers.cells.rules import read_rules, read_stations
from taktline.readers.cells.times import Place, read_times
from taktline.readers.columns.overflow import linking_columns
from taktline.readers.columns.roles import ROLES, Column, Table
from taktline.readers.findings import Findings
from taktline.readers.reading import Hints, Reading, quoted
from taktline.readers.sheet import Sheet, letters, text
from taktline.readers.tables import choosing
from taktline.readers.tables.task_rows import mind_total, sort_rows
from taktline.readers.vocabulary.units import Amount

_MOST_LISTED = 8


def read_sheets(
    sheets: Sequence[Sheet],
    name: str,
    hints: Hints,
    findings: Findings,
    arc_table: Table | None = None,
) -> Reading:
    """Read the line in a file's sheets. `arc_table` is one that the caller has pointed to."""
    table = findings.table = choosing.task_table(sheets, hints)
    notices: list[str] = []
    timed = _time_columns(table)
    body = sort_rows(table, timed, notices)
    rows = findings.rows = body.rows
    if not rows:
        raise table.sheet.error(table.header, None, "there are no tasks under this header")
    links = arcs.own_links(table, rows, linking_columns(table, rows, notices))
    arc_table = arc_table or _arc_sheet(sheets, table, hints, bool(links), notices)
    if arc_table:
        links += arcs.table_links(arc_table)
    id_column, ids = identify(table, rows, links, notices)
    if not (arc_table or hints.in_order or table.all("predecessors", "successors")):
        _check_no_arcs(table, ids, id_column, hints, notices)
    found = arcs.resolve(links, ids, notices)
    if hints.in_order:
        for above, row in pairwise(rows):
            found[ids[above], ids[row]] = arcs.Link(table.sheet, row, 0, False)

    timed = [replace(column, unit=column.unit or body.units.get(column.index)) for column in timed]
    times, unit = read_times(table.sheet, rows, timed, hints, notices)
    if len(timed) == 1:
        mind_total(table, body, timed[0], Amount(Fraction(sum(times.values())), unit), notices)
    naming = next((c for c in table.all("name", "task") if c != id_column), None)
    tasks = _tasks(table.sheet, ids, naming, timed, times, found)
    problem = Problem(
        _line(tasks, name, unit or "", found),
        rules=read_rules(table, ids, notices),
        current=_current(table, ids, notices),
    )

    how = [f"sheet {quoted(table.sheet.name)}"] if table.sheet.name else []
    how.append(_columns_used(table, id_column, naming, bool(problem.current)))
    if unused := _columns_unused(table, rows, id_column):
        how.append(f"not used: {unused}")
    if arc_table:
        how.append(f"arcs from {quoted(arc_table.sheet.name)}")
    if body.totals:
        how.append("totals in row " + ", ".join(str(row + 1) for row in body.totals[:5]))
    return Reading(problem, tuple(how), tuple(notices))


def _time_columns(table: Table) -> list[Column]:
    plain = table.one("time")
    variants: dict[str, Column] = {}
    for column in table.all("time"):
        if column.variant and variants.setdefault(column.variant, column) != column:
            cause = f"there is a second column of times for {column.variant}"
            raise table.sheet.error(table.header, column.index, cause)
    return [*([plain] if plain else []), *variants.values()]


def _arc_sheet(
    sheets: Sequence[Sheet], table: Table, hints: Hints, linked: bool, notices: list[str]
) -> Table | None:
    others = [sheet for sheet in sheets if sheet is not table.sheet and not sheet.hidden]
    tables = choosing.arc_tables(others, hints)
    if linked:
        notices += [
            f"the sheet {name} seems to hold arcs too, but is not read; --arcs {name} adds them"
            for name in (quoted(each.sheet.name) for each in tables)
        ]
    return choosing.only(tables, "arcs", "--arcs") if tables and not linked else None


def _check_no_arcs(
    table: Table, ids: dict[int, str], id_column: Column | None, hints: Hints, notices: list[str]
) -> None:
    """To overlook the precedences would give a fine balance that cannot be built."""
    if hints.columns.get("predecessors") == "":
        return
    index = Ids(ids.values())
    for column in table.all("", "from", "to"):
        cells = [table.sheet.cell(row, column.index) for row in list(ids)[:200]]
        readings = [index.attempt(cell) for cell in cells]
        listing = sum(any(each) for each in readings)
        # Precedences leave some task free, which tells them from a count or a quantity.
        if column != id_column and [()] in readings and listing > readings.count([]):
            raise table.sheet.error(
                table.header,
                column.index,
                f"this column seems to list tasks; pass {table.flag('predecessors', column)} or "
                f"{table.flag('successors', column)}, or --column predecessors= if there are none",
            )
    notices.append(
        "found no precedences, so tasks may go in any order; if there are some, pass "
        "--column predecessors=HEADER or --arcs FILE"
    )


def _tasks(
    sheet: Sheet,
    ids: dict[int, str],
    naming: Column | None,
    timed: Sequence[Column],
    times: dict[Place, Decimal],
    found: arcs.Arcs,
) -> list[Task]:
    predecessors: dict[str, list[str]] = {task: [] for task in ids.values()}
    for before, after in found:
        predecessors[after].append(before)
    tasks = []
    for row, task in ids.items():
        own = {c.variant: times[row, c.index] for c in timed if (row, c.index) in times}
        if not own and not timed[-1].variant:
            raise sheet.error(row, timed[0].index, f"task {quoted(task)} has no time")
        name = " ".join(text(sheet.cell(row, naming.index)).split()) if naming else ""
        by_variant = {variant: time for variant, time in own.items() if variant}
        tasks.append(Task(task, own.get(None), predecessors[task], name, by_variant))
    return tasks


def _line(tasks: list[Task], name: str, unit: str, found: arcs.Arcs) -> Line:
    try:
        return Line(tasks, name, unit)
    except InputError as error:  # a cycle: all else has been checked
        task = tasks[int(re.findall(r"\d+", error.field)[0])]
        links = {before: link for (before, after), link in found.items() if after == task.id}
        closing = (link for before, link in links.items() if f"{before} -> {task.id}" in str(error))
        link = next(closing, links[task.predecessors[0]])
        raise link.sheet.error(link.row, link.column, str(error)) from None


def _current(table: Table, ids: dict[int, str], notices: list[str]) -> dict[str, int]:
    """Today's stations. Many tables have such a column in passing, so it must not stop a solve."""
    try:
        column = table.one("station")
        stations = read_stations(table, list(ids), column) if column else {}
    except InputError as error:
        if any(column.chosen for column in table.all("station")):
            raise
        notices.append(f"today's stations are not read: {error}")
        return {}
    used, last = len(set(stations.values())), max(stations.values(), default=0)
    if last > 2 * used:  # such as 10, 20, 30
        notices.append(
            f"today's stations run to {last}, but only {used} have tasks: the others count as "
            "empty. If they are not, number the stations 1, 2, 3"
        )
    if stations and (new := [task for row, task in ids.items() if row not in stations]):
        notices.append(f"without a station today, so taken as new tasks: {_listing(new)}")
    return {ids[row]: station for row, station in stations.items()}


def _columns_used(table: Table, ids: Column | None, names: Column | None, current: bool) -> str:
    used = [("task", ids), ("name", names)]
    for flag, role in ROLES.items():
        if role in ("time", "predecessors", "successors", "together", "apart", "allowed") or (
            role == "station" and current
        ):
            used += [(f"{flag}:{c.variant}" if c.variant else flag, c) for c in table.all(role)]
    return "columns " + ", ".join(
        role
        if column.title.lower() == role.lower()
        else f"{role}={quoted(column.title or letters(column.index))}"
        for role, column in used
        if column
    )


def _columns_unused(table: Table, rows: Sequence[int], ids: Column | None) -> str:
    """One of them may be a rule or a quantity that the planner expects to count."""
    unused = [
        column.title
        for column in table.all("", "cycle", "from", "to")
        if column.title and column != ids
        if any(table.sheet.cell(row, column.index) != "" for row in rows)
    ]
    return _listing(unused)


def _listing(words: Sequence[str]) -> str:
    more = len(words) - _MOST_LISTED
    return ", ".join(map(quoted, words[:_MOST_LISTED])) + (f" and {more} more" if more > 0 else "")
