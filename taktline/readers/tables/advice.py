"""Says why a sheet cannot be read as tasks, and which flags would help.

A flag is spelt out only if the cells support it. Otherwise it has a placeholder such as HEADER.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

from taktline.errors import InputError
from taktline.readers.cells.references import Ids, means_none
from taktline.readers.cells.times import amount_of
from taktline.readers.columns.choices import unmet
from taktline.readers.columns.headings import heading
from taktline.readers.columns.samples import SAMPLE, mostly, numbers, sample
from taktline.readers.columns.time_columns import time_candidates
from taktline.readers.reading import Hints, listing, quoted
from taktline.readers.sheet import text
from taktline.readers.table import NAMING, Column, Table, span
from taktline.readers.tables.header import PARTS, is_wordy
from taktline.readers.vocabulary import wordings

_BY_NAME = (
    "if they are product models or team members, --model HEADER=SHARE for each, or --team all"
)


def likeness(table: Table) -> tuple[int, ...]:
    """How much a table looks like tasks: by its header's words, its numbers and its length."""
    rows = sample(table)
    timed = bool(table.timed or time_candidates(table, rows))
    lists_arcs = table.roles >= {"from", "to"} or bool(table.roles & {"arcs", "matrix"})
    labels = table.cells(table.columns[0], rows) if table.columns else []
    settings = mostly(labels, lambda cell: wordings.mentions(text(cell), "cycle", "figure"), 0.25)
    kinds = {kind for column in table.columns for kind in wordings.kinds_of(column.title)}
    words = len(kinds & {"task", "predecessors", "successors"})
    return (
        timed and not lists_arcs,
        not settings,
        words,
        len(rows) > 2,
        known_words(table),
        len(rows),
    )


def refusal(table: Table, cause: str, other_sheets: bool) -> InputError:
    """An error at the header that shows what the header has."""
    if table.sheet.turned:
        cause = f"the tasks seem to run across the columns, and {cause}"
    if titles := [quoted(column.title) for column in table.columns if column.title]:
        cause += f". The header has {listing(titles)}"
    if other_sheets:
        cause += ". If the tasks are on another sheet, name it with --sheet NAME"
    return table.error(None, cause)


def missing_times(table: Table, hints: Hints) -> str:
    """Why no column is taken for the times."""
    for name, wanted in unmet(table, hints).items():
        if name.startswith(("time", "readings")):
            return f"there is no column {quoted(wanted)}"
    if column := bare_times(table):
        if table.sheet.turned:
            return "this is a bare list of times; put each on its own line, under a header `time`"
        return (
            "this is a bare list of times; put the header `time` above it, or pass "
            f"{table.flag('time', column)}. Its tasks are then numbered from 1"
        )
    rows = sample(table)
    if table.header < 0 or not is_wordy(table):
        return _without_header(table)
    if not rows:
        return "there are no tasks under this header"
    found = time_candidates(table, rows)
    if not found:  # such as "Total time", where nothing else could be meant
        worded = (c for c in table.all("") if wordings.mentions(c.title, "time"))
        found = [c for c in worded if not wordings.mentions(c.title, "deviation", "variance")]
    if len(found) == 1 and 2 * len(numbers(table, found[0], rows)) <= len(rows):
        found = []
    if len(stations := [c for c in table.all("station") if numbers(table, c, rows)]) > 1:
        found = stations
    if hints.variants and "all" not in map(str.casefold, hints.variants):
        return f"no column is headed {' or '.join(map(quoted, hints.variants))}"
    cause = "no column is known to hold the times"
    if not found:
        return f"{cause}; name it, as in --column time=HEADER"
    if len(found) == 1:
        return f"{cause}; name it, as in {table.flag('time', found[0])}"
    return f"{cause}, but {span(found)} hold numbers. {_among(table, found, rows)}"


def bare_times(table: Table) -> Column | None:
    """The only column of a table without a header, if it holds nothing but times."""
    if table.header >= 0:
        return None
    filled = [column for column in table.columns if table.cells(column, table.body[:1000])]
    if len(filled) == 1 and mostly(table.cells(filled[0], sample(table)), amount_of):
        return filled[0]
    return None


def known_words(table: Table) -> int:
    """For how many of tasks, times and arcs the header has a word, and not just a letter."""
    titles = (c.title for c in table.columns if len(c.title) > 1 or not c.title.isascii())
    roles = {known.role for title in titles if (known := heading(title))} - {"reading"}
    return sum(bool(roles & each) for each in PARTS)


def runs_across(upright: Table, turned: Table) -> bool:
    """Whether the first column of a sheet is a header, or the sheet is one row of times."""
    if known_words(turned) > known_words(upright) or bare_times(turned):
        return True
    times = [len(time_candidates(table, sample(table))) for table in (turned, upright)]
    return known_words(turned) > 0 and times[0] == 1 != times[1] and len(turned.body) > 2


def check_layout(table: Table) -> None:
    """Refuse several tables on one sheet, where reading one of them would lose the others."""
    for above, row in pairwise(table.body):
        cells = table.sheet.rows[row][:SAMPLE] if row > above + 1 else []
        if {"from", "to"} <= {known.role for cell in cells if (known := heading(text(cell)))}:
            cause = "a table of arcs starts here; move it beside the tasks, or to its own sheet"
            raise table.sheet.error(row, None, cause)
    times = [column for column in table.all("time") if not column.variant]
    names = [column.title for column in table.all(*NAMING)]
    if len(times) > 1 and any(names.count(name) == len(times) for name in names):
        raise table.error(
            times[1],
            f"there are {len(times)} lists of tasks side by side, perhaps one for each station; "
            "put them under one another, with a column `station`",
        )


def _among(table: Table, found: Sequence[Column], rows: list[int]) -> str:
    """One of several readings, or a deviation, is never offered as the time."""

    def all_mention(kind: str) -> bool:
        return all(wordings.mentions(f"{c.group} {c.title}", kind) for c in found)

    if len(rows) == 1 and not table.roles & NAMING:
        return "If the tasks run across the columns, put them in rows under a header task,time"
    if all_mention("station") or not table.roles & NAMING:
        return (
            "If there is a time column for each station, write one task in each row; if one "
            "column has all the times, pass --column time=HEADER"
        )
    if all_mention("variant"):
        return "I" + _BY_NAME[1:]
    stems = [re.sub(r"\d+", "#", column.title) for column in found]
    stem = max(stems, key=lambda each: ("#" in each, stems.count(each)))
    series = [column for column, each in zip(found, stems, strict=True) if each == stem]
    if "#" in stem and len(series) > 1:
        return (
            f"If they are readings of one time, pass {table.flag('readings', *series)}; {_BY_NAME}"
        )
    sizes = [max(numbers(table, column, rows), default=0) for column in found]
    if len(found) == 2 and max(sizes) < 2 * min(sizes) and all(c.title for c in found):
        either = " or ".join(table.flag("time", column) for column in found)
        return f"If one is the time, pass {either}; {_BY_NAME}"
    return (
        "If one is the time, pass --column time=HEADER; if they are readings of one time, "
        f"--column readings=FIRST:LAST with their letters; {_BY_NAME}"
    )


def _without_header(table: Table) -> str:
    """The flags for a table of ids, times and predecessors, where the cells leave no doubt."""
    cause = "found no header such as task,time,predecessors; add one, or name the columns by letter"
    rows = table.sheet.filled[:100]
    columns = [Column(index, "") for index in range(min(table.sheet.width, 50))]
    plain = Table(table.sheet, -1, tuple(columns))
    first, *others = [column for column in columns if plain.cells(column, rows)] or columns
    ids = Ids(text(table.sheet.cell(row, first.index)) for row in table.sheet.filled)
    distinct = len(set(plain.cells(first, rows))) == len(rows)
    lists = [
        column
        for column in others
        if means_none(text(table.sheet.cell(rows[0], column.index)))
        and all(ids.attempt(cell) for cell in plain.cells(column, rows))
    ]
    timed = [c for c in others if c not in lists and len(numbers(plain, c, rows)) == len(rows)]
    if not distinct or len(timed) != 1 or len(lists) > 1:
        return f"{cause}, as in --column task=LETTER --column time=LETTER"
    roles = [("task", first), ("time", timed[0]), *(("predecessors", each) for each in lists)]
    return f"{cause}: " + " ".join(plain.flag(name, column) for name, column in roles)
