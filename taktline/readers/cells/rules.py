"""Reads the columns `together`, `apart` and `allowed stations`."""

import datetime
import re
import unicodedata
from collections import Counter

from taktline.readers.cells.references import means_none
from taktline.readers.reading import Note, quoted
from taktline.readers.sheet import text
from taktline.readers.table import Column, Table
from taktline.rules import MOST_STATIONS, Rules

_LABELS = re.compile(r"\s*[,;|\n、]\s*")
_RANGE = re.compile(r"(\d{1,9})(?:-(\d{1,9}))?")
_DASH = re.compile(r"\s*(?:[-\u2010-\u2015\u2212~〜]|\.\.|\bto\b|\bbis\b)\s*")
_MOST_ALLOWED = 5_000_000


def read_rules(table: Table, tasks: dict[int, str], notes: list[Note]) -> Rules:
    """The rules in the table's columns. `tasks` gives each row's id."""
    allowed: dict[str, set[int]] = {}
    if column := table.one("allowed"):
        room = _MOST_ALLOWED
        for row, task in tasks.items():
            if stations := _allowed(table, row, column):
                allowed[task] = stations
                if (room := room - len(stations)) < 0:
                    raise table.sheet.error(row, column.index, "the ranges are too wide in all")
    together, apart = (
        [group for column in table.all(role) for group in _groups(table, column, tasks, notes)]
        for role in ("together", "apart")
    )
    return Rules(together, apart, allowed)


def _groups(
    table: Table, column: Column, tasks: dict[int, str], notes: list[Note]
) -> list[list[str]]:
    cells = {
        row: [label for label in _LABELS.split(_normal(spelt).casefold()) if label]
        for row in tasks
        if not means_none(spelt := text(table.sheet.value(row, column.index)))
    }
    uses = Counter(label for labels in cells.values() for label in labels)
    groups: dict[str, dict[int, None]] = {}
    for row, labels in cells.items():
        for label in labels:
            # "A B" is two labels if both are in use, and so is a 1,2 that became the number 1.2.
            parts = re.split(r"[\s./&+]+", label.removesuffix(".0"))
            for part in parts if all(part in uses for part in parts) else [label]:
                groups.setdefault(part, {})[row] = None
    if groups.keys() == {"y", "n"}:
        del groups["n"]
    _mind_ids_as_labels(table, column, groups, tasks, notes)
    for label, (row, *others) in groups.items():
        if not others:
            remark = (
                f"no other task has the label {quoted(label)}, so it has no effect; give all "
                "tasks of a group the same label"
            )
            notes.append(table.sheet.note(row, column.index, remark))
    return [[tasks[row] for row in rows] for rows in groups.values() if len(rows) > 1]


def _mind_ids_as_labels(
    table: Table,
    column: Column,
    groups: dict[str, dict[int, None]],
    tasks: dict[int, str],
    notes: list[Note],
) -> None:
    """Someone who lists the tasks to keep away from, as with predecessors, means other groups."""
    rows = {task.casefold(): row for row, task in tasks.items()}
    if not groups.keys() <= rows.keys():
        return
    for label, group in groups.items():
        if len(group) > 1 and rows[label] not in group:
            task = quoted(tasks[rows[label]])
            remark = (
                f"{task} is read as a label that groups the tasks that have it, and task {task} "
                "is not one of them"
            )
            notes.append(table.sheet.note(next(iter(group)), column.index, remark))
            return


def _allowed(table: Table, row: int, column: Column) -> set[int]:
    cell = table.sheet.value(row, column.index)
    if isinstance(cell, datetime.date):
        cause = f"the stations have become the date {cell}; format the column as text"
        raise table.sheet.error(row, column.index, cause)
    spelt = _normal(text(cell))
    if means_none(spelt, "any"):
        return set()
    if pair := re.fullmatch(r"(\d{1,9})\.(\d{1,9})", spelt):
        if 0 < int(pair[2]) <= int(pair[1]):
            cause = f"{spelt} may have been {pair[1]},{pair[2]}0; write the list with semicolons"
            raise table.sheet.error(row, column.index, cause)
        spelt = f"{pair[1]} {pair[2]}" if int(pair[2]) else pair[1]
    stations: set[int] = set()
    for piece in re.findall(r"[^\s,;|/&+、\[\]()]+", _DASH.sub("-", spelt)):
        if piece in ("and", "or"):
            continue
        found = _RANGE.fullmatch(piece)
        low, high = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
        if not 1 <= low <= high <= MOST_STATIONS:
            cause = f"{quoted(text(cell))} is not a list of stations, such as 3 or 2-5 or 1;4"
            raise table.sheet.error(row, column.index, cause)
        stations.update(range(low, high + 1))
    return stations


def _normal(spelt: str) -> str:
    return unicodedata.normalize("NFKC", spelt)
