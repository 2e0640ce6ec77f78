"""Finds a sheet's header, and gives its columns the roles that the header and the caller name."""

import re
from collections.abc import Callable, Iterator, Sequence

from taktline.readers.cells.times import amount_of
from taktline.readers.columns.choices import apply_choices, lettered, title_hits
from taktline.readers.columns.headings import TELLING, TIME_LIKE, heading
from taktline.readers.reading import Hints
from taktline.readers.sheet import Sheet, text
from taktline.readers.table import NAMING, Column, Table
from taktline.readers.vocabulary.units import unit_named

HEADER_ROWS = 100
"""How many rows that are not blank are searched for the header."""

_MOST_TITLES = 100_000
PARTS = (NAMING, TIME_LIKE, {"predecessors", "successors"})
_NUMBER = re.compile(r"[\d.,:]+")


def find_table(sheet: Sheet, hints: Hints, fits: Callable[[Table], bool]) -> Table | None:
    """The table whose header has the most roles, among those that `fits` takes."""
    tables = (apply_choices(table, hints) for table in headers(sheet))
    return max(filter(fits, tables), key=lambda table: len(table.roles), default=None)


def task_header(sheet: Sheet, hints: Hints) -> Table | None:
    """The row that is most like a header of tasks, however little. A blank sheet has none."""
    if timed := lettered(hints, sheet.width, "time", "reading"):
        return _header_by_position(sheet, hints, timed)

    def rank(table: Table) -> tuple[int, ...]:
        if names_tasks_and_times(table):
            return 2, len(table.roles & TELLING), title_hits(table, hints)
        titles = sum(bool(column.title) for column in table.columns)
        wordy = is_wordy(table) and (titles > 1 or sheet.width == 1 or bool(table.roles))
        return wordy, title_hits(table, hints), len(table.roles) * (titles > 1), titles

    return max((apply_choices(table, hints) for table in headers(sheet)), key=rank, default=None)


def headers(sheet: Sheet) -> Iterator[Table]:
    """The table that each of the first rows would head."""
    for row in sheet.filled[: min(HEADER_ROWS, 2 + _MOST_TITLES // max(sheet.width, 1))]:
        yield _table(sheet, row)


def headerless(sheet: Sheet) -> Table:
    """The sheet as a table whose first row is data."""
    return Table(sheet, -1, tuple(Column(index, "") for index in range(sheet.width)))


def names_tasks_and_times(table: Table) -> bool:
    """Whether the header has a word for the time, and one for tasks or their arcs."""
    roles = table.roles
    timed = roles & {"time", "cycle"} or (roles & TIME_LIKE and is_wordy(table))
    return bool(timed and roles & {*NAMING, "predecessors", "successors"})


def is_wordy(table: Table) -> bool:
    """Whether the header has words, and no numbers but rising whole ones, such as 1, 2, 3."""
    titles = [column.title for column in table.columns if column.title]
    numbers = [title for title in titles if _NUMBER.fullmatch(title)]
    if not numbers:
        return bool(titles)
    if not all(number.isdecimal() and len(number) < 9 for number in numbers):
        return False
    values = list(map(int, numbers))
    named = any(heading(title) for title in titles if len(title) > 1 or not title.isascii())
    return named and len(values) > 1 and values == sorted(set(values))


def _header_by_position(sheet: Sheet, hints: Hints, timed: Sequence[int]) -> Table:
    """The caller says where the times are. A row with a time there is a task, not a header.

    Under such a row, a header needs known words for two of: the tasks, the times, the arcs.
    """
    best = apply_choices(headerless(sheet), hints), (0, 0, 0)
    below_times = False
    for table in headers(sheet):
        cells = [sheet.cell(table.header, index) for index in timed]
        is_timed = any(map(amount_of, cells))
        known = {c.role for c in table.columns if len(c.title) > 1 or not c.title.isascii()} - {""}
        plain = sum(bool(known & each) for each in PARTS) > 1
        if is_timed:  # a header such as task,2024,2025, unless the tasks are given by letter too
            first = not below_times and bool(known & NAMING) and is_wordy(table)
            plain = first and not lettered(hints, sheet.width, "id")
        below_times = below_times or is_timed
        if plain or (not below_times and (known or any(cell != "" for cell in cells))):
            hits = title_hits(table, hints)
            rank = 1 + plain, len(known) + hits, -table.header if plain else table.header
            best = max(best, (apply_choices(table, hints), rank), key=lambda each: each[1])
    return best[0]


def _table(sheet: Sheet, row: int) -> Table:
    titles = _titles(sheet, row)
    groups = _spread(_titles(sheet, row - 1), len(titles)) if row else []
    if lower := _second_row(sheet, row, titles):
        groups = _spread(titles, len(lower))
        titles += [""] * (len(lower) - len(titles))
        titles, row = [below or above for below, above in zip(lower, titles, strict=True)], row + 1
    columns = []
    for index, title in enumerate(titles):
        known = heading(title) if title and not _NUMBER.fullmatch(title) else None
        role, unit, variant = known or ("", None, None)
        group = groups[index] if groups and groups[index] != title else ""
        if role in ("reading", "mean") and not unit and (above := heading(group)):
            unit = above.unit
        columns.append(Column(index, title, role, unit, variant, group=group))
    return Table(sheet, row, tuple(columns))


def _titles(sheet: Sheet, row: int) -> list[str]:
    """A header of two rows may have some of its cells merged across both."""
    return [
        text(sheet.cell(sheet.merged.get((row, index), row), index) or cell)
        for index, cell in enumerate(sheet.rows[row])
    ]


def _spread(titles: list[str], width: int) -> list[str]:
    """Each title also stands over the blanks to its right, as a merged cell does."""
    spread: list[str] = []
    for index in range(width):
        title = titles[index] if index < len(titles) else ""
        spread.append(title or (spread[-1] if spread else ""))
    return spread


def _second_row(sheet: Sheet, row: int, titles: list[str]) -> list[str]:
    """The row below, if it only divides a title: "Readings" over 1, 2, 3, or over names."""
    if row + 1 >= len(sheet.rows):
        return []
    lower = [text(cell) for cell in sheet.rows[row + 1]]
    lower += [""] * (len(titles) - len(lower))
    used = [index for index, title in enumerate(lower) if title]
    new = [index for index in used if index >= len(titles) or not titles[index]]
    if len(used) < 2 or not new or not any(titles[: used[0]]) or unit_named(lower[used[0]]):
        return []
    known = (heading(titles[index]) for index in used if index not in new)
    if any(each and each.role in NAMING for each in known):
        return []
    numbers = [lower[index] for index in used if amount_of(lower[index])]
    counted = numbers == [str(number) for number in range(1, len(numbers) + 1)]
    return lower if counted and len(numbers) != 1 else []
