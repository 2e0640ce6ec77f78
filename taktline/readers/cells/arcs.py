"""Turns the cells that name other tasks into arcs."""

import re
from collections.abc import Iterator, Sequence

from taktline.errors import InputError
from taktline.readers.cells.links import Link
from taktline.readers.cells.references import Ids, UnknownTaskError, means_none
from taktline.readers.reading import Note, quoted
from taktline.readers.sheet import Cell, text

Arcs = dict[tuple[str, str], Link]
"""Each pair of a task and one that follows it, with where it was read."""


def resolve(links: Sequence[Link], tasks: dict[int, str], notes: list[Note]) -> Arcs:
    """The arcs that the cells mean. `tasks` gives the id of each row of the task table."""
    ids = Ids(tasks.values())
    arcs: Arcs = {}
    doubtful = []
    for link in links:
        readings = _readings(link, link.column, link.cell, link.kind, ids)
        for task in _owners(link, tasks, ids):
            if len(readings) > 1:
                doubtful.append((link, task, readings))
            else:
                arcs.update(_arcs(link, task, readings[0]))
                _mind_lost_zero(link, task, readings[0], ids, notes)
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
        remark = f"{cause}: read as {','.join(likely[0])}, to suit the other arcs"
        notes.append(link.sheet.note(link.row, link.column, remark))
        arcs.update(_arcs(link, task, likely[0]))
    return arcs


def _owners(link: Link, tasks: dict[int, str], ids: Ids) -> tuple[str, ...]:
    """The tasks whose neighbours the cell lists. A pair has none, for which "" stands."""
    if link.kind == "pair":
        return ("",)
    if link.owner is None:
        return (tasks[link.row],)
    column, cell = link.owner
    if cell == "" and not means_none(text(link.cell)):
        raise link.sheet.error(link.row, column, "this end of the arc is missing")
    role = "predecessor" if link.kind == "successor" else "successor"
    first, *others = _readings(link, column, cell, role, ids)
    if others:
        raise link.sheet.error(link.row, column, "write one task in this cell")
    return first


def _readings(link: Link, column: int, cell: Cell, role: str, ids: Ids) -> list[tuple[str, ...]]:
    try:
        return ids.readings(cell)
    except UnknownTaskError as unknown:
        what = "" if role == "pair" else f"the {role} "
        cause = f"{what}{quoted(unknown)} is not a task{ids.suggestion(str(unknown))}"
    except InputError as error:
        cause = str(error)
    raise link.sheet.error(link.row, column, cause)


def _arcs(link: Link, task: str, others: Sequence[str]) -> Iterator[tuple[tuple[str, str], Link]]:
    if link.kind == "pair" and others:
        if len(others) != 2:
            cause = f"{quoted(text(link.cell))} is not a pair of tasks, such as 1;2"
            raise link.sheet.error(link.row, link.column, cause)
        return iter([((others[0], others[1]), link)])
    forward = link.kind == "successor"
    return (((task, other) if forward else (other, task), link) for other in others)


def _rises(arc: tuple[str, str]) -> bool:
    before, after = arc
    return before.isdecimal() and after.isdecimal() and (len(before), before) < (len(after), after)


def _mind_lost_zero(
    link: Link, task: str, others: Sequence[str], ids: Ids, notes: list[Note]
) -> None:
    """With decimal commas, a spreadsheet saves the list 9,10 as the number 9,1."""
    if link.sheet.delimiter != ";" or not re.fullmatch(r"\d+,\d+", text(link.cell)):
        return
    if link.kind == "pair" or not others:
        return
    first, second = others[0], others[-1]
    longer = second + "0"
    fits = all(_rises(arc) for arc, _ in _arcs(link, task, [longer]))
    if longer in ids and fits and _rises((second, first)) and _rises((first, longer)):
        remark = (
            f"read as {first} and {second}; if it was {first},{longer} before a spreadsheet "
            f"dropped the zero, write {first} {longer}"
        )
        notes.append(link.sheet.note(link.row, link.column, remark))
