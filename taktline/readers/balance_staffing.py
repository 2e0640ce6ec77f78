"""Reads who works where from a balance's table: members, operators and start times."""

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from taktline.balance import Balance, ScheduledTask, Station
from taktline.errors import InputError
from taktline.line import Side
from taktline.problem import Problem
from taktline.readers.cells.attributes import side_of
from taktline.readers.cells.times import read_times
from taktline.readers.reading import UNITS, Hints, quoted
from taktline.readers.sheet import text
from taktline.readers.table import Column, Table
from taktline.rules import MOST_STATIONS
from taktline.staffing import completed

_TITLES = {
    "staffed by": ("staffed by", "member", "team member", "operator", "worker"),
    "operators": ("operators", "number of operators", "no of operators", "workers", "manpower"),
    "operator": ("operator", "worker"),
    "start": ("start", "start time", "starts"),
}
_SIDES: dict[object, int] = {"1": 1, Side.LEFT: 1, "2": 2, Side.RIGHT: 2}


def staffing_column(table: Table, role: str, rows: Collection[int]) -> Column | None:
    """The first column with a title for this role that is not blank in all of the rows."""
    numbering = table.one("station")
    by_title = {_words(c.title): c for c in reversed(table.columns) if c != numbering}
    titled = (by_title[title] for title in _TITLES[role] if title in by_title)
    return next((c for c in titled if any(text(table.sheet.value(r, c.index)) for r in rows)), None)


class StaffingColumns:
    """The columns of a table that a problem's kind of line needs besides `station`.

    `stations` and `tasks` give each row's station and task ids.
    """

    def __init__(
        self,
        table: Table,
        problem: Problem,
        stations: Mapping[int, int],
        tasks: Mapping[int, Sequence[str]],
    ) -> None:
        self._table, self._problem = table, problem
        self._stations, self._tasks = stations, tasks

    def staffed(self, balance: Balance, hints: Hints, notices: list[str]) -> Balance:
        """The balance with the table's members, operators or schedules."""
        if self._problem.team:
            return self._with_members(balance)
        if self._problem.parallel and (column := self._column("operators")):
            return self._with_counts(balance, column)
        operators = self._operators() if self._problem.scheduled else {}
        if self._problem.scheduled and (column := self._column("start")):
            return self._with_schedules(balance, operators, column, hints)
        by_task = {task: each for row, each in operators.items() for task in self._tasks[row]}
        return completed(self._problem, balance, by_task, notices)

    def _column(self, role: str) -> Column | None:
        return staffing_column(self._table, role, self._stations)

    def _cells(self, column: Column) -> dict[int, str]:
        cells = ((row, text(self._table.sheet.value(row, column.index))) for row in self._stations)
        return {row: cell for row, cell in cells if cell}

    def _by_station(self, column: Column) -> dict[int, str]:
        """A station's value may be in any of its rows, but they must agree."""
        values: dict[int, str] = {}
        for row, cell in self._cells(column).items():
            number = self._stations[row]
            if values.setdefault(number, cell).casefold() != cell.casefold():
                cause = f"station {number} has both {quoted(values[number])} and {quoted(cell)}"
                raise self._table.sheet.error(row, column.index, cause)
        return values

    def _with_members(self, balance: Balance) -> Balance:
        if not (column := self._column("staffed by")):
            raise InputError("the balance of a team needs a column `staffed by`")
        team = self._problem.team
        known = {name.casefold(): name for name in team}
        members = {
            number: name if name in team else known.get(name.casefold(), name)
            for number, name in self._by_station(column).items()
        }
        numbered = enumerate(balance.stations, 1)
        return Balance(replace(each, staffed_by=members.get(n)) for n, each in numbered)

    def _with_counts(self, balance: Balance, column: Column) -> Balance:
        for row, cell in self._cells(column).items():
            if not re.fullmatch(r"[0-9]{1,6}", cell) or int(cell) > MOST_STATIONS:
                cause = f"{quoted(cell)} is not a whole number of operators"
                raise self._table.sheet.error(row, column.index, cause)
        counts, numbered = self._by_station(column), enumerate(balance.stations, 1)
        return Balance(replace(each, operators=int(counts.get(n, 1))) for n, each in numbered)

    def _operators(self) -> dict[int, int]:
        """By row. A crew's operators may have any labels, which are then numbered by station."""
        if not (column := self._column("operator")):
            return {} if self._problem.crew else self._sides_of_stations()
        labels = {row: cell.casefold() for row, cell in self._cells(column).items()}
        if not (crew := self._problem.crew):
            sides = {row: side_of(label) or label for row, label in labels.items()}
            for row in (row for row, side in sides.items() if side not in _SIDES):
                cause = f"the operator of a two-sided line is L or R, not {quoted(labels[row])}"
                raise self._table.sheet.error(row, column.index, cause)
            return {row: _SIDES[side] for row, side in sides.items()}
        if set(labels.values()) <= set(map(str, range(1, crew + 1))):
            return {row: int(label) for row, label in labels.items()}
        operators: dict[int, int] = {}
        crews: dict[int, dict[str, int]] = {}
        for row, label in labels.items():
            members = crews.setdefault(self._stations[row], {})
            operators[row] = members.setdefault(label, len(members) + 1)
        return operators

    def _sides_of_stations(self) -> dict[int, int]:
        """By row, for stations that are written as 3L and 3R."""
        numbering = self._table.one("station")
        cells = self._cells(numbering) if numbering else {}
        found = ((row, re.search(r"\d[\s_-]?([LR])$", cell)) for row, cell in cells.items())
        return {row: _SIDES[side_of(side[1])] for row, side in found if side}

    def _with_schedules(
        self, balance: Balance, operators: Mapping[int, int], column: Column, hints: Hints
    ) -> Balance:
        sheet, rows = self._table.sheet, [row for row, tasks in self._tasks.items() if tasks]
        unit = self._problem.line.unit
        hints = replace(hints, unit=unit if unit in UNITS else None)
        times, _ = read_times(sheet, rows, [column], hints, [])
        starts = {place[0]: time for place, time in times.items()}
        schedules: dict[int, list[ScheduledTask]] = {}
        for row in rows:
            if row not in starts or row not in operators or len(self._tasks[row]) > 1:
                cause = "with start times, each row needs one task, its operator and its start"
                raise sheet.error(row, None, cause)
            entry = ScheduledTask(self._tasks[row][0], operators[row], starts[row])
            schedules.setdefault(self._stations[row], []).append(entry)
        return Balance(
            Station(each.tasks, each.back_tasks, schedule=schedules.get(number, ()))
            for number, each in enumerate(balance.stations, 1)
        )


def _words(title: str) -> str:
    """A header without its case, its punctuation and its unit."""
    before_unit = re.split(r"[(\[]", unicodedata.normalize("NFKC", title))[0]
    return " ".join(re.findall(r"[^\W_]+", before_unit.casefold()))
