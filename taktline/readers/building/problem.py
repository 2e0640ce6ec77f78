"""Makes a problem of a table whose ids, times and arcs are read."""

import re
from collections.abc import Callable
from itertools import accumulate
from typing import Any, TypeVar

from taktline.errors import InputError
from taktline.line import Line, Task
from taktline.problem import Problem
from taktline.readers.building.timing import Timing, spread_beside_time, stated_deviations
from taktline.readers.cells import attributes
from taktline.readers.cells.arcs import Arcs
from taktline.readers.cells.rules import read_rules
from taktline.readers.cells.stations import number_stations, read_named_stations
from taktline.readers.reading import CellError, Hints, Note, listing, quoted
from taktline.readers.sheet import text
from taktline.readers.table import Column, Table

_Read = TypeVar("_Read")


class Builder:
    """Reads the remaining columns. `table` loses the roles of those that cannot be read."""

    def __init__(self, table: Table, ids: dict[int, str], hints: Hints, notes: list[Note]) -> None:
        self.table = table
        self._ids, self._rows, self._hints, self._notes = ids, list(ids), hints, notes

    def problem(self, name: str, timing: Timing, arcs: Arcs) -> Problem:
        """The line with its rules and today's stations."""
        tasks = self._tasks(timing, arcs)
        current, station_names = self._current(timing)
        try:
            line = Line(tasks, name, timing.unit or "", station_names=station_names)
        except InputError as error:  # all but a cycle has been checked
            raise self._cycle_error(tasks, arcs, error) from None
        return Problem(line, rules=read_rules(self.table, self._ids, self._notes), current=current)

    def _tasks(self, timing: Timing, arcs: Arcs) -> list[Task]:
        table, rows = self.table, self._rows
        predecessors: dict[str, list[str]] = {task: [] for task in self._ids.values()}
        for before, after in arcs:
            predecessors[after].append(before)
        fields: dict[str, dict[int, Any] | None] = {
            "machine": self._optional("machine", lambda c: attributes.read_labels(table, rows, c)),
            "side": self._optional(
                "side", lambda c: attributes.read_sides(table, rows, c, self._notes)
            ),
            "category": timing.category
            or self._optional("category", lambda c: attributes.read_categories(table, rows, c)),
            "deviation": self._deviations(timing),
            "amounts": self._amounts(),
            "times": timing.times,
        }
        given = {name: values for name, values in fields.items() if values}
        naming = next((column.index for column in table.all("name")), None)
        return [
            Task(
                task,
                timing.time.get(row),
                predecessors[task],
                " ".join(text(table.sheet.cell(row, naming)).split()),
                **{name: values[row] for name, values in given.items() if row in values},
            )
            for row, task in self._ids.items()
        ]

    def _optional(self, role: str, read: Callable[[Column], _Read]) -> _Read | None:
        """Many tables have such a column in passing, so a fault stops only a job that needs it."""
        columns = self.table.all(role)
        try:
            if role != "reading":
                self.table.one(role)
            return read(columns[0]) if columns else None
        except CellError as error:
            need = "deviation" if role in ("variance", "reading") else role
            if need in self._hints.needs or any(column.chosen for column in columns):
                raise
            what = "today's stations are" if role == "station" else f"the column `{role}` is"
            self._notes.append(error.note._replace(text=f"{what} not read: {error}"))
            self.table = self.table.with_role(columns, "")
            return None

    def _deviations(self, timing: Timing) -> dict[int, Any] | None:
        table, rows, hints = self.table, self._rows, self._hints
        roles = sorted(
            ("deviation", "variance"), key=lambda r: not any(c.chosen for c in table.all(r))
        )
        for role, other in (roles, roles[::-1]):
            stated = self._optional(
                role, lambda column: stated_deviations(table, rows, column, timing.unit, hints)
            )
            if stated:
                beside = table.all("reading") if table.all("time") else []
                self.table = self.table.with_role([*table.all(other), *beside], "")
                return stated
        if not table.all("time"):
            return timing.deviation
        return self._optional(
            "reading", lambda _: spread_beside_time(table, rows, timing, hints, self._notes)
        )

    def _amounts(self) -> dict[int, Any]:
        amounts: dict[int, Any] = {}
        names = set()
        for column in self.table.all("amount"):
            if column.variant in names:
                raise self.table.error(column, f"there is a second column of {column.variant}")
            names.add(column.variant)
            found = attributes.read_amounts(self.table, self._rows, column, self._hints)
            for row, amount in found.items():
                amounts.setdefault(row, {})[column.variant] = amount
        return amounts

    def _current(self, timing: Timing) -> tuple[dict[str, int], tuple[str, ...]]:
        """Today's station of each task, and the stations' names if they have any."""
        table, notes = self.table, self._notes
        if timing.station:
            columns = table.all("station time")
            numbers, names = number_stations([column.title for column in columns])
            by_column = dict(zip(columns, numbers, strict=True))
            stations = {row: by_column[column] for row, column in timing.station.items()}
            self.table = table.with_role(table.all("station"), "")
        else:
            found = self._optional("station", lambda c: read_named_stations(table, self._rows, c))
            stations, names = found or ({}, ())
            if names:
                order = listing([f"{n} {quoted(name)}" for n, name in enumerate(names, 1)])
                remark = f"today's stations are numbered in order of appearance: {order}"
                if len(stations) == len(names) < len(self._rows) and self._rows[0] in stations:
                    remark += "; each name holds for the blank cells under it"
                    named = (stations.get(row, 0) for row in self._rows)
                    stations = dict(zip(self._rows, accumulate(named, max), strict=True))
                notes.append(table.sheet.note(min(stations), table.all("station")[0].index, remark))
        used, last = len(set(stations.values())), max(stations.values(), default=0)
        if last > 2 * used:  # such as 10, 20, 30
            notes.append(
                Note(
                    f"today's stations run to {last}, but only {used} have tasks: the others "
                    "count as empty. If they are not, number the stations 1, 2, 3"
                )
            )
        if stations and (new := [quoted(t) for row, t in self._ids.items() if row not in stations]):
            notes.append(Note(f"without a station today, so taken as new tasks: {listing(new)}"))
        return {self._ids[row]: station for row, station in stations.items()}, names

    def _cycle_error(self, tasks: list[Task], arcs: Arcs, error: InputError) -> InputError:
        task = tasks[int(re.findall(r"\d+", error.field)[0])]
        links = {before: link for (before, after), link in arcs.items() if after == task.id}
        closing = (link for before, link in links.items() if f"{before} -> {task.id}" in str(error))
        link = next(closing, links[task.predecessors[0]])
        chain = " (--in-order also puts each row after the row above it)" * self._hints.in_order
        return link.sheet.error(link.row, link.column, f"{error}{chain}")
