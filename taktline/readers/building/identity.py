"""Decides which column holds the ids: the one that the precedences refer to."""

import datetime
import re
from collections.abc import Sequence
from typing import NamedTuple

from taktline.readers.cells.links import Link
from taktline.readers.cells.references import Ids, means_none
from taktline.readers.reading import Hints, Note, quoted
from taktline.readers.sheet import text
from taktline.readers.table import NAMING, Column, Table
from taktline.readers.vocabulary import wordings

_SAMPLE = 500
_WHOLE = re.compile(r"(\d+)(?:\.|[.,]0+)?")


class _Candidate(NamedTuple):
    column: Column | None
    """None numbers the tasks from 1."""
    ids: list[str]
    meant: list[tuple[int, ...]]
    """For each sampled cell, the tasks that it would name, by position."""

    @property
    def score(self) -> int:
        return sum(map(bool, self.meant))


def identify(
    table: Table, rows: Sequence[int], links: Sequence[Link], hints: Hints, notes: list[Note]
) -> tuple[Table, dict[int, str]]:
    """The table with at most one column of ids and one of names, and each row's id."""
    numbered = hints.columns.get("task") == ""
    best = _Candidate(None, _spellings(table, rows, None), [])
    if not numbered:
        best = _best(table, rows, links, notes)
    naming = table.all("name", "task", *(["id"] * numbered))
    name = [column for column in naming if column != best.column][:1]
    settled = table.with_role(table.all(*NAMING), "label").with_role(name, "name")
    settled = settled.with_role(filter(None, [best.column]), "id")
    return settled, _checked(table, rows, best, bool(links))


def _best(
    table: Table, rows: Sequence[int], links: Sequence[Link], notes: list[Note]
) -> _Candidate:
    sample = links[:: len(links) // _SAMPLE + 1]

    def candidate(column: Column | None) -> _Candidate:
        ids = _spellings(table, rows, column)
        positions, index = {task: place for place, task in enumerate(ids)}, Ids(filter(None, ids))
        readings = (next(iter(index.attempt(link.cell)), ()) for link in sample)
        return _Candidate(column, ids, [tuple(positions[t] for t in r) for r in readings])

    chosen = [column for column in table.all("id") if column.chosen]
    named = [candidate(column) for column in chosen or table.all("id", "task", "name")]
    numbered = any(task.isdecimal() for each in named for task in each.ids)
    if not chosen and not any(each.score for each in named):
        wanted = sum(not means_none(text(link.cell)) for link in sample)
        unused = [c for c in table.all("", "station") if wanted and not c.chosen]
        others = [each for each in map(candidate, unused) if _distinct(each)]
        fitting = [each for each in others if each.score == wanted]
        if numbered:  # a task may have been deleted, and then other numbers fit by chance
            named += [each for each in fitting if not _counts(each)]
        else:
            named += [c for c in fitting if c.column and (not c.column.role or not _counts(c))]
            named += [candidate(None)]
    best = max(named, key=lambda each: (each.score, _distinct(each) and bool(each.column)))
    if not best.score and not _distinct(best) and not table.all("id", "task"):
        best = candidate(None)
    for rival in named:
        if rival.score == best.score and rival.meant != best.meant and _distinct(rival):
            columns = [each.column for each in (best, rival) if each.column]
            if len(columns) == 2:
                raise table.choice("id", columns)
            raise table.sheet.error(
                table.header,
                columns[0].index,
                "the arcs could refer to this column or to the tasks' positions; pass "
                f"{table.flag('task', columns[0])}, or add a column of ids",
            )
    if best.column is None and best.score:
        _check_counting(links, rows)
        remark = "no column holds the ids that the arcs use, so tasks are numbered from 1"
        notes.append(Note(remark))
    return best


def _spellings(table: Table, rows: Sequence[int], column: Column | None) -> list[str]:
    if column is None:
        return [str(number) for number in range(1, len(rows) + 1)]
    ids = [text(table.sheet.cell(row, column.index)) for row in rows]
    wholes = [_WHOLE.fullmatch(task) for task in ids]
    return [whole[1] for whole in wholes if whole] if all(wholes) else ids


def _distinct(candidate: _Candidate) -> bool:
    return len(set(filter(None, candidate.ids))) == len(candidate.ids)


def _counts(candidate: _Candidate) -> bool:
    """Whether the ids are 1, 2, 3 and so on."""
    return candidate.ids == [str(number) for number in range(1, len(candidate.ids) + 1)]


def _check_counting(links: Sequence[Link], rows: Sequence[int]) -> None:
    """A 0 means "none", unless blanks already do."""
    zero = next((link for link in links if text(link.cell) == "0"), None)
    if zero and zero.owner is None and zero.row != rows[0] and links[0].row != rows[0]:
        cause = "0 could be the first task or no task; add a column of ids"
        raise zero.sheet.error(zero.row, zero.column, cause)


def _checked(
    table: Table, rows: Sequence[int], candidate: _Candidate, linked: bool
) -> dict[int, str]:
    sheet, column = table.sheet, candidate.column.index if candidate.column else None
    first: dict[str, int] = {}
    for row, task in zip(rows, candidate.ids, strict=True):
        if isinstance(sheet.value(row, column), datetime.date):
            cause = f"the id has become the date {task}; format the column as text and retype it"
            raise sheet.error(row, column, cause)
        if not task.strip():
            raise sheet.error(row, column, "the task has no id")
        if first.setdefault(task, row) != row:
            cause = f"{quoted(task)} is also the id in {sheet.label(first[task])}"
            if any(wordings.mentions(each.title, "reading") for each in table.all("")):
                cause += "; put the readings of a task side by side in one row"
            elif not linked:
                cause += "; if these are different tasks, --column task= numbers them from 1"
            raise sheet.error(row, column, cause)
    return {row: task for task, row in first.items()}
