"""A result as rows, and as CSV that reads back both as a line and as a balance."""

import csv
import io
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import TypeAlias

from taktline.line import Side
from taktline.problem import Layout, Problem
from taktline.reports.contents import Contents
from taktline.reports.records import plain_number
from taktline.reports.stations import Loaded, Placed
from taktline.reports.words import printable

Row: TypeAlias = dict[str, str | int | float | None]

_FORMULA = re.compile(r"'*[=+\-@]")
_TIMED = ("time", "load", "idle", "start", "deviation", "margin")


def task_rows(contents: Contents) -> list[Row]:
    """A row for each task, station by station in working order, and one for an empty station."""
    problem, stations = contents.problem, contents.stations
    variants = [entry.name for entry in problem.equipment or problem.models]
    variants = variants or list(dict.fromkeys(name for t in problem.line for name in t.times))
    attributes = _attributes(problem)
    rules = problem.rules
    together, apart = _labels(rules.together, "T"), _labels(rules.apart, "A")

    def staffing(station: Loaded) -> Row:
        cells: Row = {"station": station.number}
        if problem.team:
            cells["staffed by"] = station.resource
        if problem.parallel:
            cells["operators"] = station.operators
        return cells

    def row(station: Loaded, placed: Placed) -> Row:
        task, cells = placed.task, staffing(station)
        if problem.layout is Layout.U:
            cells["side"] = "back" if placed.back else "front"
        if problem.equipment:
            cells["equipment"] = station.resource
        if problem.scheduled:
            cells |= {"operator": placed.operator, "start": plain_number(placed.start)}
        cells |= {"task": task.id, "name": task.name, "time": plain_number(placed.time)}
        for name in variants:
            cells[f"time:{name}"] = _optional(task.times.get(name))
        cells |= {title: values.get(task.id) for title, values in attributes.items()}
        cells["predecessors"] = "; ".join(task.predecessors)
        for title, labels in (("together", together), ("apart", apart)):
            if labels:
                cells[title] = "; ".join(labels.get(task.id, ()))
        if rules.allowed_stations:
            cells["allowed stations"] = ranges(rules.allowed_stations.get(task.id, ()))
        if problem.current:
            cells["moved from"] = problem.current[task.id] if placed.moved else None
        return cells

    by_station = [[row(station, placed) for placed in station.tasks] for station in stations]
    blank: Row = dict.fromkeys(next((rows[0] for rows in by_station if rows), {}))
    return [
        cells
        for station, rows in zip(stations, by_station, strict=True)
        for cells in rows or [blank | staffing(station)]
    ]


def with_unit(title: str, unit: str | None) -> str:
    """A column's header in a file, where it must carry the unit."""
    timed = title in _TIMED or title.startswith(("time:", "load:"))
    return f"{title} ({unit})" if unit and timed else title


def render(contents: Contents) -> bytes:
    """UTF-8 with the mark that Excel needs. An apostrophe keeps text from running as a formula."""
    rows, out = task_rows(contents), io.StringIO()
    writer = csv.writer(out)
    writer.writerow(printable(with_unit(title, contents.unit)) for title in rows[0])
    writer.writerows([_spelt(value) for value in row.values()] for row in rows)
    return out.getvalue().encode("utf-8-sig", "replace")


def ranges(numbers: Sequence[int]) -> str:
    """Rising numbers, as in 1; 3-5."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return "; ".join(str(low) if low == high else f"{low}-{high}" for low, high in runs)


def _attributes(problem: Problem) -> dict[str, Row]:
    """By column and task, the further data that any task has."""
    columns: dict[str, Row] = {"machine": {}, "deviation": {}, "side": {}, "category": {}}
    for task in problem.line:
        sided = task.side is not Side.EITHER and problem.layout is not Layout.U
        cells: Row = {
            "machine": task.machine or None,
            "deviation": _optional(task.deviation),
            "side": task.side[0].upper() if sided else None,
            "category": task.category or None,
            **{f"amount:{name}": plain_number(each) for name, each in task.amounts.items()},
        }
        for title, value in cells.items():
            if value is not None:
                columns.setdefault(title, {})[task.id] = value
    return {title: values for title, values in columns.items() if values}


def _optional(value: Decimal | None) -> int | float | None:
    return None if value is None else plain_number(value)


def _labels(groups: Sequence[Sequence[str]], prefix: str) -> dict[str, list[str]]:
    labels: dict[str, list[str]] = {}
    for index, group in enumerate(groups, 1):
        for task in group:
            labels.setdefault(task, []).append(f"{prefix}{index}")
    return labels


def _spelt(value: str | int | float | None) -> str | int | None:
    if isinstance(value, float):
        return f"{Decimal(str(value)):f}"
    if not isinstance(value, str):
        return value
    text = printable(value)
    return "'" + text.lstrip() if _FORMULA.match(text.lstrip()) else text
