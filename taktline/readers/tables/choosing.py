"""Picks the table of tasks from the sheets of a file."""

from collections.abc import Sequence
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

from taktline.errors import InputError
from taktline.readers.cells.times import amount_of, parts_of
from taktline.readers.columns.choices import ARC_ROLES, check_choices, lettered, unmet
from taktline.readers.columns.headings import heading
from taktline.readers.columns.roles import complete_roles
from taktline.readers.columns.samples import mostly, numbers, sample
from taktline.readers.findings import Findings
from taktline.readers.reading import Hints, quoted
from taktline.readers.sheet import MOST_COLUMNS, Sheet, text
from taktline.readers.table import NAMING, Table, shell_word
from taktline.readers.tables import advice
from taktline.readers.tables.header import headerless, is_wordy, task_header


class _Fit(IntEnum):
    """How plainly a sheet holds tasks. Only the sheets with the best fit compete."""

    NONE = 0
    UNNAMED = 1
    """There are times, but no header names the tasks."""
    TURNED = 2
    DERIVED = 3
    """The times are a mean, or readings, or stand under stations."""
    PLAIN = 4


class _Candidate(NamedTuple):
    table: Table
    fit: _Fit


def task_table(sheets: Sequence[Sheet], hints: Hints, found: Findings) -> Table:
    """The one visible sheet that holds tasks and times, or the sheet that the caller names."""
    check_choices(hints)
    shown = visible(sheets, hints.sheet)
    if hints.arcs:
        own = {name: title for name, title in hints.columns.items() if name not in ARC_ROLES}
        shown = [s for s in shown if s is not sheet_named(sheets, hints.arcs)] or shown
        hints = replace(hints, columns=own)
    candidates = [each for sheet in shown if (each := _candidate(sheet, hints))]
    if not candidates:
        hidden = any(sheet.hidden for sheet in sheets)
        if hints.sheet:
            raise InputError(f"the sheet {quoted(shown[0].name)} is empty", "sheet")
        raise InputError("no visible sheet has anything in it" if hidden else "the file is empty")
    best = max(each.fit for each in candidates)
    if best == _Fit.UNNAMED:  # a sheet of shifts has times too
        best = max(candidates, key=lambda each: (advice.likeness(each.table), each.fit)).fit
    tables = [each.table for each in candidates if each.fit == best]
    found.table = table = max(tables, key=advice.likeness)
    others = len(sheets) > 1 and not hints.sheet
    if best == _Fit.NONE:
        raise advice.refusal(table, advice.missing_times(table, hints), others)
    table = only([each for each in tables if each.body] or tables[:1], "tasks")
    found.table = table
    if lacking := {n: t for n, t in unmet(table, hints).items() if n not in ARC_ROLES}:
        pairs = ", ".join(f"{name}={title}" for name, title in lacking.items())
        raise advice.refusal(table, f"a column named in --column is missing ({pairs})", others)
    advice.check_layout(table)
    return table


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
        names = [table.sheet.name or "" for table in tables]
        raise InputError(
            f"the sheets {' and '.join(map(quoted, names))} each hold {what}; choose one, as in "
            f"{flag} {shell_word(names[0], always=True)}"
        )
    return tables[0]


def _candidate(sheet: Sheet, hints: Hints) -> _Candidate | None:
    """The sheet as it stands or, if that shows no times, with its columns as rows."""
    upright = _fitted(sheet, hints)
    if not upright or len(sheet.rows) > MOST_COLUMNS or sheet.width < 3:
        return upright
    sound = upright.fit > _Fit.UNNAMED and _has_times(upright.table)
    by_position = hints.roles or lettered(hints, sheet.width, "time", "reading")
    if (sound and advice.known_words(upright.table) > 1) or (by_position and upright.fit):
        return upright
    turned = _fitted(sheet.turn(), hints)
    if not turned or len(turned.table.body) < 2:
        return upright
    if not turned.fit or not _is_full_of_times(turned.table):
        across = not upright.fit and advice.runs_across(upright.table, turned.table)
        return _Candidate(turned.table, _Fit.NONE) if across else upright
    words = [advice.known_words(each.table) for each in (turned, upright)]
    plainer = words[0] > words[1] and bool(turned.table.all("time"))
    if plainer or (words[0] >= words[1] and not _has_times(upright.table)):
        return _Candidate(turned.table, min(turned.fit, _Fit.TURNED))
    return upright


def _fitted(sheet: Sheet, hints: Hints) -> _Candidate | None:
    if not (table := task_header(sheet, hints)):
        return None
    if not is_wordy(table) and not table.roles:
        table = headerless(sheet)
        if (hints.arcs or hints.in_order) and (column := advice.bare_times(table)):
            table = table.with_role([column], "time")
    named = table.roles & {*NAMING, "predecessors", "successors"}
    table = complete_roles(table, hints)
    if not table.timed or _is_headed_by_a_task(table):
        return _Candidate(table, _Fit.NONE)
    said = heading(table.timed[0].title)
    plain = table.timed[0].chosen or (said and said.role in ("time", "cycle"))
    if named and plain and table.header >= 0 and any(heading(c.title) for c in table.columns):
        return _Candidate(table, _Fit.PLAIN)
    chosen = table.timed[0].chosen
    if not (_has_times(table) and (is_wordy(table) or table.header < 0)) and not chosen:
        return _Candidate(table, _Fit.NONE)
    return _Candidate(table, _Fit.DERIVED if named and _has_times(table) else _Fit.UNNAMED)


def _is_headed_by_a_task(table: Table) -> bool:
    """In a matrix, the column T is not the time if there is a task T."""
    column = table.timed[0]
    titles = {each.title for each in table.columns} - {""}
    firsts = {text(table.sheet.cell(row, 0)) for row in sample(table)}
    return not column.chosen and column.title in firsts and len(titles & firsts) > 2


def _has_times(table: Table) -> bool:
    rows = sample(table)
    return any(
        mostly(table.cells(column, rows), lambda cell: amount_of(parts_of(cell)[0]), 0.5)
        for column in table.timed
    )


def _is_full_of_times(table: Table) -> bool:
    rows = sample(table)
    timed = sum(len(numbers(table, column, rows)) for column in table.timed)
    return 2 * timed > len(rows)
