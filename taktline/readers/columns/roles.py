"""Completes the roles that a header gives, from what the cells hold. Chosen roles stay."""

from itertools import pairwise

from taktline.readers.cells.attributes import is_category, is_plainly_sides, side_of
from taktline.readers.cells.references import means_none
from taktline.readers.columns.arc_columns import with_arc_lists, with_matrix
from taktline.readers.columns.samples import mostly, numbers, sample
from taktline.readers.columns.time_columns import with_times
from taktline.readers.reading import Hints
from taktline.readers.sheet import Cell, text
from taktline.readers.table import NAMING, ROLES, Column, Table
from taktline.readers.vocabulary import wordings

_MOST_CATEGORIES = 8
_MOST_COLUMNS = 300
_FILLED = 0.7


def complete_roles(table: Table, hints: Hints) -> Table:
    """The table with every role that its cells confirm or show."""
    table = _with_attributes(table)
    table = with_matrix(_with_names(table))
    table = with_times(with_arc_lists(table), hints)
    refused = {ROLES.get(name) for name, wanted in hints.columns.items() if not wanted}
    return table.with_role((c for c in table.columns if c.role in refused and not c.chosen), "")


def _with_names(table: Table) -> Table:
    """If no header names the tasks and no arc does, a column of distinct words or a count does."""
    if table.roles & {*NAMING, "predecessors", "successors"} or table.sheet.width < 2:
        return table
    rows = sample(table)
    free = [c for c in table.all("") if not c.chosen and table.cells(c, rows)]
    for column in free:
        cells = table.cells(column, rows)
        distinct = len(set(cells)) == len(cells) >= _FILLED * len(rows)
        if not distinct or means_none(text(table.sheet.cell(rows[0], column.index))):
            continue
        values = numbers(table, column, rows)
        rising = values == sorted(values) and all(value.denominator == 1 for value in values)
        steps = {after - before for before, after in pairwise(values)}
        if not values or (rising and len(steps) == 1 and len(values) > 2 and column == free[0]):
            return table.with_role([column], "task")
    return table


def _with_attributes(table: Table) -> Table:
    """Sides and categories are known by their words. "Machines" may head a count."""
    rows = sample(table)

    def filled(column: Column) -> list[Cell]:
        return [cell for cell in table.cells(column, rows) if not means_none(text(cell))]

    def fits(column: Column) -> bool:
        if column.role == "side":  # a U-line's front and back are a balance, not a requirement
            return any(side_of(text(cell)) for cell in filled(column))
        if column.role == "category":
            return len(set(filled(column))) <= _MOST_CATEGORIES or shows("category", column)
        return not numbers(table, column, rows) or wordings.mentions(column.title, "type", "id")

    def shows(role: str, column: Column) -> bool:
        if role == "category":
            return mostly(filled(column), is_category, 0.4)
        return is_plainly_sides(filled(column))

    if not table.all("machine") and not any(column.variant for column in table.all("time")):
        table = table.with_role((c for c in table.all("equipment") if not c.chosen), "machine")
    headed = table.all("machine", "side", "category")
    table = table.with_role((c for c in headed if not c.chosen and not fits(c)), "")
    for role in ("side", "category"):
        if not any(column.chosen or shows(role, column) for column in table.all(role)):
            free = table.all("")[:_MOST_COLUMNS]
            found = [c for c in free if not c.chosen and shows(role, c)][:1]
            rivals = table.all(role) if role == "category" else []
            if found and (rivals or not table.all(role)):
                table = table.with_role(rivals, "").with_role(found, role)
    return table
