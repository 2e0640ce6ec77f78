"""Tells from their cells which columns hold a matrix, or a list of arcs of its own."""

from taktline.readers.cells.links import ARROW, label_rows, pairs_in, sign
from taktline.readers.cells.references import means_none
from taktline.readers.columns.samples import Mentions, mostly, sample
from taktline.readers.sheet import text
from taktline.readers.table import NAMING, Column, Table

_NEARLY_ALL = 0.8


def with_matrix(table: Table) -> Table:
    """A matrix has a column for most of the tasks, headed by its id, and marks in the cells."""
    rows, free = sample(table), [c for c in table.columns if c.title and not c.chosen]
    if len(free) < 0.6 * len(rows) or not rows:
        return table
    _, labelled = label_rows(table, table.body, free)
    headed = [column for column in free if column.index in labelled]
    odd = {
        column.index: sum(sign(cell) is None for cell in table.cells(column, rows))
        for column in headed
    }
    headed = [column for column in headed if 2 * odd[column.index] <= len(rows)]
    marks = [cell for column in headed for cell in table.cells(column, rows) if sign(cell) != 0]
    if len(headed) < max(2, 0.6 * len(rows)) or not mostly(marks, sign):
        return table
    within = (c for c in free if headed[0].index <= c.index <= headed[-1].index)
    return table.with_role(within, "matrix")


def with_arc_lists(table: Table, mentions: Mentions | None = None) -> Table:
    """Arcs beside the tasks belong to no row: in two columns, or as a pair in each cell."""
    if not table.roles & {"predecessors", "successors", "from", "to", "arcs"}:
        return table
    rows, beside = sample(table), mentions is None
    mentions = mentions or Mentions(table, table.body)
    own = [column for column in table.all("predecessors", "successors") if not column.chosen]
    if len({column.role for column in own}) == len(own) == 2 and _paired(table, own, rows):
        table = table.with_role(own[:1], "from").with_role(own[1:], "to")
        own = []
    for column in own:
        if _holds_pairs(table, column, rows, mentions, beside):
            table = table.with_role([column], "arcs")
    for column in table.all("arcs"):
        pairs = [pair for cell in table.cells(column, rows) for pair in pairs_in(cell)]
        if not column.chosen and not mostly(pairs, lambda pair: len(mentions(pair)) == 2):
            table = table.with_role([column], "")
    ends = table.all("from", "to")
    if not any(column.chosen for column in ends) and not _holds_ends(table, ends, rows, mentions):
        table = table.with_role(ends, "")
    return table


def _paired(table: Table, columns: list[Column], rows: list[int]) -> bool:
    """A task's own lists differ from this: some task has successors but no predecessor."""
    filled = [
        [not means_none(text(table.sheet.cell(row, column.index))) for column in columns]
        for row in rows
    ]
    return any(map(all, filled)) and all(all(each) or not any(each) for each in filled)


def _holds_pairs(
    table: Table, column: Column, rows: list[int], mentions: Mentions, beside: bool
) -> bool:
    """Every cell has two tasks, and cannot be the row's own list: by an arrow, or by the row."""
    cells = {
        row: cell
        for row in rows
        if not means_none(text(cell := table.sheet.cell(row, column.index)))
    }
    pairs = [pair for cell in cells.values() for pair in pairs_in(cell)]
    if any(text(pair).isalnum() for pair in pairs) or any(len(mentions(p)) != 2 for p in pairs):
        return False

    def names_own_task(row: int) -> bool:
        own = (row,) if beside else mentions(table.sheet.cell(row, table.all("id")[0].index))
        return any(set(own) & set(mentions(pair)) for pair in pairs_in(cells[row]))

    return any(ARROW.search(text(cell)) or names_own_task(row) for row, cell in cells.items())


def _holds_ends(table: Table, ends: list[Column], rows: list[int], mentions: Mentions) -> bool:
    """From and to may also be places or clock times, or a task's neighbours on either side."""
    if not table.roles >= {"from", "to"}:
        return False
    arcs = [tuple(cell for end in ends for cell in table.cells(end, [row])) for row in rows]
    if 4 * len(set(filter(None, arcs))) <= 3 * sum(map(bool, arcs)):
        return False
    if all(arcs) and table.roles & NAMING:  # other numbers in each row may be nodes or places
        mentions = Mentions(table, table.body, by_position=False)
    cells = [cell for end in ends for cell in table.cells(end, rows) if not means_none(text(cell))]
    if not mostly(cells, mentions, _NEARLY_ALL):
        return False
    own_row = any(
        row in mentions(cell) for row in rows for c in ends for cell in table.cells(c, [row])
    )
    return own_row or len(ends) > 2 or _paired(table, ends, rows)
