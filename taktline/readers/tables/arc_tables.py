"""Finds the arcs on a sheet of their own: a list, pairs, or a matrix."""

from dataclasses import replace
from itertools import islice, takewhile
from typing import NamedTuple

from taktline.readers.cells.links import pairs_in, sign
from taktline.readers.columns.arc_columns import with_arc_lists, with_matrix
from taktline.readers.columns.choices import ARC_ROLES, apply_choices, lettered, title_hits
from taktline.readers.columns.headings import heading
from taktline.readers.columns.samples import SAMPLE, Mentions, mostly
from taktline.readers.reading import Hints
from taktline.readers.sheet import Cell, Sheet, text
from taktline.readers.table import NAMING, Column, Table
from taktline.readers.tables.header import headerless, headers
from taktline.readers.vocabulary import wordings

_MATRIX_HEADER_ROWS = 10
_ENDS = {"from", "to"}


class ArcTable(NamedTuple):
    """A table of arcs."""

    table: Table
    guessed: bool = False
    """No header says that these are arcs, or which way they run."""


def arc_table(sheet: Sheet, hints: Hints, mentions: Mentions) -> ArcTable | None:
    """The sheet's arcs, if it has any. `mentions` knows the tasks."""
    hints = Hints(columns={n: title for n, title in hints.columns.items() if n in ARC_ROLES})
    by_position = lettered(hints, sheet.width, *ARC_ROLES)
    titled = []
    for table in headers(sheet):
        known = table.roles - {"time"} or title_hits(table, hints)
        if known and not (by_position and _names_a_task(table, table.header, mentions)):
            titled.append(apply_choices(table, hints))
    ended = [t for t in titled if _has_ends(t) and ("time" not in t.roles or t.roles >= _ENDS)]
    if ended:  # with times, they may be changeovers
        table = max(ended, key=lambda table: len(table.roles))
        return ArcTable(_with_ends(table, mentions), guessed="time" in table.roles)
    if by_position:
        table = apply_choices(_under_titles(sheet, mentions), hints)
        return ArcTable(table) if _has_ends(table) or table.all("arcs") else None
    if matrix := _matrix(sheet, mentions):
        return ArcTable(matrix)
    return _by_cells(_under_titles(sheet, mentions), mentions)


def _by_cells(table: Table, mentions: Mentions) -> ArcTable | None:
    """Columns of pairs, or two columns of tasks, perhaps after one that counts the arcs."""
    if any(wordings.kinds_of(column.title) == {"station"} for column in table.columns[:SAMPLE]):
        return None  # a balance lists tasks too
    rows = table.body[:SAMPLE]
    filled = [column for column in table.columns[:SAMPLE] if table.cells(column, rows)]
    said = any(wordings.mentions(c.title, "arcs", "predecessors") for c in table.columns)
    pairs = [
        column
        for column in filled
        if mostly(_pairs(table, column), lambda pair: len(mentions(pair)) == 2, 0.8)
    ]
    counts = [str(number) for number in range(1, len(rows) + 1)]
    if len(filled) > 2 - bool(pairs) and list(map(text, table.cells(filled[0], rows))) == counts:
        del filled[0]
    others = (column for column in filled if column not in pairs)
    if len(filled) == 1 or (
        pairs and not any(mostly(table.cells(c, rows), mentions) for c in others)
    ):
        return ArcTable(table.with_role(pairs or filled, "arcs"), guessed=not said)
    if len(filled) == 2:
        if filled[1].title and _runs_backwards(table, filled, mentions):
            filled.reverse()
        table = table.with_role(filled[:1], "from").with_role(filled[1:], "to")
        return ArcTable(table, guessed=not said or all(column.title for column in filled))
    return None


def holds_tasks(table: Table, mentions: Mentions) -> bool:
    """Whether the cells of a guessed table of arcs name tasks, two to an arc."""
    rows = table.body[:SAMPLE]
    if column := next(iter(table.all("arcs")), None):
        return mostly(_pairs(table, column), lambda pair: len(mentions(pair)) == 2, 0.8)
    return all(mostly(table.cells(end, rows), mentions, 0.8) for end in table.all("from", "to"))


def _pairs(table: Table, column: Column) -> list[Cell]:
    return [pair for cell in table.cells(column, table.body[:SAMPLE]) for pair in pairs_in(cell)]


def _has_ends(table: Table) -> bool:
    """Whether the header has from and to, or a task and its predecessors."""
    before, after = table.all("predecessors", "from"), table.all("successors", "to")
    return bool(before and after) or bool(
        table.roles & NAMING and table.roles & {"predecessors", "successors"}
    )


def _with_ends(table: Table, mentions: Mentions) -> Table:
    before, after = table.all("predecessors", "from"), table.all("successors", "to")
    if table.roles >= {"from", "to"} or (before and after and not table.roles & NAMING):
        return table.with_role(before, "from").with_role(after, "to")
    rows = table.body[:SAMPLE]
    naming = table.all("id", "task", "name")
    owner = max(naming, key=lambda c: sum(bool(mentions(cell)) for cell in table.cells(c, rows)))
    table = table.with_role(naming, "").with_role([owner], "id")
    return with_arc_lists(table, mentions)


def _matrix(sheet: Sheet, mentions: Mentions) -> Table | None:
    """A matrix has labels above and to its left, or is a bare square of 0 and 1."""
    if heading(sheet.name or "") in (heading("apart"), heading("together")):
        return None
    for table in islice(headers(sheet), _MATRIX_HEADER_ROWS):
        if sum(bool(mentions(column.title)) for column in table.columns[:SAMPLE]) < 2:
            continue
        left = takewhile(lambda column: not mentions(column.title), table.columns)
        matrix = with_matrix(table.with_role(table.columns, "").with_role(left, "id"))
        labels = [matrix.cells(column, matrix.body[:SAMPLE]) for column in matrix.all("id")]
        skills = any(wordings.mentions(column.title, "variant") for column in matrix.all("id"))
        labelled = not any(labels) or any(mostly(each, mentions) for each in labels)
        if matrix.all("matrix") and labelled and not skills:
            return matrix
    square = headerless(sheet)
    cells = [cell for row in sheet.filled[:SAMPLE] for cell in sheet.rows[row]]
    if len(sheet.filled) == sheet.width > 2 and all(sign(cell) is not None for cell in cells):
        numbered = (Column(index, str(index + 1), "matrix") for index in range(sheet.width))
        return square.with_columns(numbered)
    return None


def _under_titles(sheet: Sheet, mentions: Mentions) -> Table:
    """The sheet under its first rows that name no task."""
    table = headerless(sheet)
    rows = sheet.filled[:_MATRIX_HEADER_ROWS]
    titles = list(takewhile(lambda row: not _names_a_task(table, row, mentions), rows))
    if not titles or len(titles) == len(rows) or _has_only_numbers(sheet.rows[titles[-1]]):
        return table
    columns = (replace(c, title=text(sheet.cell(titles[-1], c.index))) for c in table.columns)
    return Table(sheet, titles[-1], tuple(columns))


def _has_only_numbers(cells: list[Cell]) -> bool:
    return not any(letter.isalpha() for cell in cells for letter in text(cell))


def _names_a_task(table: Table, row: int, mentions: Mentions) -> bool:
    cells = [cell for cell in table.sheet.rows[row][:SAMPLE] if cell != ""]
    ends = [end for cell in cells for pair in pairs_in(cell) for end in text(pair).split(";")]
    return any(map(mentions, (*cells, *ends)))


def _runs_backwards(table: Table, ends: list[Column], mentions: Mentions) -> bool:
    """Whether most arcs would run against the order of the tasks' rows."""
    rows = table.body[:SAMPLE]
    named = [[mentions(table.sheet.cell(row, end.index)) for end in ends] for row in rows]
    against = [first[0] > second[0] for first, second in named if first and second]
    return 2 * sum(against) > len(against)
