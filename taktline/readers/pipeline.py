"""Reads a line from sheets of cells, step by step.

1. `tables` finds the sheet, its header and the rows that are tasks.
2. `columns` gives each column a role: from the caller, else its header, else its cells.
3. `cells` parses the ids, arcs, times and the rest.
4. `building` makes the problem, and accounts for whatever was left out.
"""

from collections.abc import Sequence

from taktline.readers.building import account, precedences
from taktline.readers.building.identity import identify
from taktline.readers.building.missing_arcs import mind_no_arcs
from taktline.readers.building.problem import Builder
from taktline.readers.building.timing import Timing, check_time_columns, read_timing
from taktline.readers.cells.arcs import Arcs, resolve
from taktline.readers.columns.overflow import with_overflow
from taktline.readers.columns.samples import Mentions
from taktline.readers.columns.time_columns import with_implied_unit
from taktline.readers.findings import Findings
from taktline.readers.reading import Hints, Reading
from taktline.readers.sheet import Sheet
from taktline.readers.table import Table
from taktline.readers.tables import totals
from taktline.readers.tables.choosing import task_table
from taktline.readers.tables.task_rows import Body, sort_rows


def read_sheets(
    sheets: Sequence[Sheet],
    name: str,
    hints: Hints,
    found: Findings,
    arc_sheets: Sequence[Sheet] | None = None,
) -> Reading:
    """Read the line in a file's sheets. `arc_sheets` are those that `hints.arcs` points to."""
    table = task_table(sheets, hints, found)
    check_time_columns(table)
    body = sort_rows(table, hints, found.notes)
    found.rows = body.rows
    if not body.rows:
        raise table.error(None, "there are no tasks under this header")
    table = found.table = with_overflow(body.with_units(table), body.rows, found.notes)

    table, source, ids, arcs = _read_arcs(table, sheets, arc_sheets, hints, found)
    table, timing = _read_times(table, body, ids, hints, found)

    builder = Builder(table, ids, hints, found.notes)
    problem = builder.problem(name, timing, arcs)
    table = found.table = builder.table
    found.notes += account.idle_flags(table, body.rows, hints)
    how = [*account.describe(table, body.rows, source, hints), *totals.describe(table, body)]
    return Reading(problem, tuple(how), tuple(note.text for note in found.notes))


def _read_arcs(
    table: Table,
    sheets: Sequence[Sheet],
    arc_sheets: Sequence[Sheet] | None,
    hints: Hints,
    found: Findings,
) -> tuple[Table, Table | None, dict[int, str], Arcs]:
    """The table with its column of ids settled, any table of arcs, each row's id, and the arcs."""
    rows, notes = found.rows, found.notes
    table, links = precedences.task_links(table, rows, hints, notes)
    mentions = Mentions(table, rows)
    others = [s for s in sheets if s.name != table.sheet.name and not s.hidden]
    source: Table | None
    if arc_sheets is not None:
        source = precedences.named_source(arc_sheets, hints, mentions, notes)
    else:
        source = precedences.other_source(others, hints, mentions, bool(links), notes)
    if source:
        links += precedences.source_links(source, hints, notes)
    table, ids = identify(table, rows, links, hints, notes)
    found.table = table
    arcs = resolve(links, ids, notes)
    precedences.check_sources(table, source, arcs, hints, notes)
    if not arcs:
        mind_no_arcs(table, ids, others, hints, notes)
    if hints.in_order:
        arcs = precedences.chained(table, ids, arcs, notes)
    return table, source, ids, arcs


def _read_times(
    table: Table, body: Body, ids: dict[int, str], hints: Hints, found: Findings
) -> tuple[Table, Timing]:
    table = with_implied_unit(table, body.rows, hints, found.notes)
    timing = read_timing(table, ids, hints, found.notes)
    if len(table.timed) == 1:
        totals.mind_total(table, body, timing.work, found.notes)
        totals.mind_second_time(table, body, found.notes)
    return table, timing
