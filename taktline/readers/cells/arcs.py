"""Reads precedences, from the task table's own columns or from a table of arcs."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from taktline.errors import InputError
from taktline.readers.cells.references import Ids, UnknownTaskError, means_none
from taktline.readers.columns.roles import NAMING, Column, Table
from taktline.readers.reading import quoted
from taktline.readers.sheet import Cell, Sheet, text


class Link(NamedTuple):
    """A cell that lists the predecessors or the successors of one task."""

    sheet: Sheet
    row: int
    column: int
    forward: bool
    """The cell lists successors."""
    owner: int | None = None
    """The column that names the task, in a table of arcs. Otherwise the row is the task's own."""

    @property
    def cell(self) -> Cell:
        """What the cell holds."""
        return self.sheet.value(self.row, self.column)


Arcs = dict[tuple[str, str], Link]
"""Each pair of a task and one that follows it, with where it was read."""


def own_links(table: Table, rows: Sequence[int], columns: Sequence[Column]) -> list[Link]:
    """The filled cells of a task table's columns of predecessors and successors."""
    links = (
        Link(table.sheet, row, column.index, column.role == "successors")
        for row in rows
        for column in columns
    )
    return [link for link in links if link.cell != ""]


def is_arc_table(table: Table) -> bool:
    """Whether the header is one of arcs: from and to, or a task and its predecessors."""
    return "time" not in table.roles and _ends(table) is not None


def table_links(table: Table) -> list[Link]:
    """The filled cells of a table of arcs."""
    owner, listing = _ends(table) or (table.columns[0], table.columns[1:2])
    links = (
        Link(
            table.sheet, row, column.index, column.role not in ("predecessors", "from"), owner.index
        )
        for row in table.body()
        for column in listing
    )
    return [link for link in links if link.cell != ""]


def resolve(links: Sequence[Link], tasks: dict[int, str], notices: list[str]) -> Arcs:
    """The arcs that the cells mean. `tasks` gives the id of each row of the task table."""
    ids = Ids(tasks.values())
    arcs: Arcs = {}
    doubtful = []
    for link in links:
        readings = _readings(link, link.column, ids)
        for task in _owners(link, tasks, ids):
            if len(readings) > 1:
                doubtful.append((link, task, readings))
            else:
                arcs.update(_arcs(link, task, readings[0]))
                _mind_lost_zero(link, task, readings[0], ids, notices)
    rising = all(map(_rises, arcs))
    for link, task, readings in doubtful:
        likely = [
            reading
            for reading in readings
            if task not in reading
            and (not rising or all(_rises(arc) for arc, _ in _arcs(link, task, reading)))
        ]
        cause = f"the number {text(link.cell)} could be the list "
        cause += " or ".join(",".join(reading) for reading in readings)
        if len(likely) != 1:
            fix = ";".join(readings[-1])
            raise link.sheet.error(link.row, link.column, f"{cause}; write it like {fix}")
        place = link.sheet.place(link.row, link.column)
        notices.append(f"{place}: {cause}: read as {','.join(likely[0])}, to suit the other arcs")
        arcs.update(_arcs(link, task, likely[0]))
    return arcs


def _ends(table: Table) -> tuple[Column, Sequence[Column]] | None:
    """The column that names a task, and those that list its neighbours."""
    before, after = table.all("predecessors", "from"), table.all("successors", "to")
    naming = table.all("id", "task", "name")
    if table.roles >= {"from", "to"} or (before and after and not table.roles & NAMING):
        return before[0], after
    if naming and (listing := table.all("predecessors", "successors")):
        return naming[0], listing
    return None


def _owners(link: Link, tasks: dict[int, str], ids: Ids) -> tuple[str, ...]:
    if link.owner is None:
        return (tasks[link.row],)
    if link.sheet.value(link.row, link.owner) == "" and not means_none(text(link.cell)):
        raise link.sheet.error(link.row, link.owner, "this end of the arc is missing")
    first, *others = _readings(link, link.owner, ids)
    if others:
        raise link.sheet.error(link.row, link.owner, "write one task in this cell")
    return first


def _readings(link: Link, column: int, ids: Ids) -> list[tuple[str, ...]]:
    cell = link.sheet.value(link.row, column)
    try:
        return ids.readings(cell)
    except UnknownTaskError as unknown:
        role = "successor" if link.forward == (column == link.column) else "predecessor"
        cause = f"the {role} {quoted(unknown)} is not a task{ids.suggestion(str(unknown))}"
    except InputError as error:
        cause = str(error)
    raise link.sheet.error(link.row, column, cause)


def _arcs(link: Link, task: str, others: Sequence[str]) -> Iterator[tuple[tuple[str, str], Link]]:
    return (((task, other) if link.forward else (other, task), link) for other in others)


def _rises(arc: tuple[str, str]) -> bool:
    before, after = arc
    return before.isdecimal() and after.isdecimal() and (len(before), before) < (len(after), after)


def _mind_lost_zero(
    link: Link, task: str, others: Sequence[str], ids: Ids, notices: list[str]
) -> None:
    """With decimal commas, a spreadsheet saves the list 9,10 as the number 9,1."""
    if link.sheet.delimiter != ";" or not re.fullmatch(r"\d+,\d+", text(link.cell)):
        return
    first, second = others[0], others[-1]
    longer = second + "0"
    fits = all(_rises(arc) for arc, _ in _arcs(link, task, [longer]))
    if longer in ids and fits and _rises((second, first)) and _rises((first, longer)):
        notices.append(
            f"{link.sheet.place(link.row, link.column)}: read as {first} and {second}; if it was "
            f"{first},{longer} before a spreadsheet dropped the zero, write {first} {longer}"
        )
