"""Reads a balance: from any file that Taktline writes, or a table with a `station` column."""

import html
import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from taktline.balance import Balance, ScheduledTask, Station
from taktline.errors import InputError
from taktline.problem import Problem
from taktline.readers.balance_staffing import StaffingColumns
from taktline.readers.cells.references import LISTING, Ids
from taktline.readers.cells.stations import read_named_stations
from taktline.readers.columns.samples import is_total
from taktline.readers.files import open_file
from taktline.readers.formats.request import is_json
from taktline.readers.reading import Hints, at, quoted
from taktline.readers.sheet import Sheet, text
from taktline.readers.table import NAMING, Table
from taktline.readers.tables import choosing
from taktline.readers.tables.header import find_table

_EMBEDDED = re.compile(r'<[^<>]* data-taktline-balance="([^"]*)"')
_SIDES = {"": False, "front": False, "f": False, "back": True, "b": True, "return": True}


def read_balance_file(path: Path, problem: Problem, hints: Hints, notices: list[str]) -> Balance:
    """Read a balance of the problem. Whether it is a valid one is for the checker to say."""
    with at(path):
        content = open_file(path, hints.encoding)
        if not content.workbook and not content.text.strip():
            raise InputError("the file is empty")
        if is_json(content.text):
            return _from_json(content.text)
        if content.text.lstrip().startswith("<"):
            if not (embedded := _EMBEDDED.search(content.text)):
                raise InputError("this page or picture holds no balance")
            return _from_json(html.unescape(embedded[1]))
        return _from_sheets(content.sheets(hints), problem, hints, notices)


def _from_json(source: str) -> Balance:
    """One result, or the last line of the stream that `--json` prints."""
    try:
        try:
            result = json.loads(source)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            result = json.loads(source.strip().rpartition("\n")[2])
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not valid JSON: {error}") from None
    stations = result.get("stations") if isinstance(result, dict) else None
    if not stations or not isinstance(stations, list):
        raise InputError("there is no balance here: the list `stations` is missing or empty")
    return Balance(_station(entry, number) for number, entry in enumerate(stations, 1))


def _station(entry: Any, number: int) -> Station:
    entry = entry if isinstance(entry, dict) else {"tasks": entry}
    sides = entry.get("tasks", []), entry.get("back_tasks", entry.get("backTasks", []))
    equipment = entry.get("equipment") or None
    if not all(isinstance(side, list) for side in sides) or not isinstance(equipment, str | None):
        raise InputError(f"station {number} needs lists of tasks, and a name as its equipment")
    member, schedule = entry.get("staffed_by", entry.get("staffedBy")), entry.get("schedule") or []
    listed = isinstance(schedule, list) and all(isinstance(each, dict) for each in schedule)
    if not listed or not isinstance(member, str | None):
        raise InputError(f"station {number} needs a list as its schedule, and a name as its member")
    with at(f"station {number}"):
        return Station(
            *sides,
            equipment,
            operators=entry.get("operators"),
            staffed_by=member,
            schedule=[  # protobuf's JSON leaves out a start of zero
                ScheduledTask(each.get("task", ""), each.get("operator"), each.get("start", 0))
                for each in schedule
            ],
        )


def _from_sheets(
    sheets: Sequence[Sheet], problem: Problem, hints: Hints, notices: list[str]
) -> Balance:
    def fits(table: Table) -> bool:
        return "station" in table.roles and bool(table.roles & NAMING)

    found = (find_table(s, hints, fits) for s in choosing.visible(sheets, hints.sheet))
    tables = [table for table in found if table]
    if not tables:
        raise InputError("found no table with the columns `task` and `station`")
    table = choosing.only([t for t in tables if "time" in t.roles] or tables, "a balance")
    sheet, line = table.sheet, problem.line
    ids = Ids(task.id for task in line)
    numbering, side, equipment = (table.one(role) for role in ("station", "side", "equipment"))
    assert numbering
    rows = [row for row in table.body if not _is_total_or_divider(table, row, ids)]
    naming = max(
        table.all("id", "task", "name"),
        key=lambda column: sum(bool(ids.find(sheet.cell(row, column.index))) for row in rows),
    )
    numbers, names = read_named_stations(table, rows, numbering)
    known = {name.casefold(): number for number, name in enumerate(line.station_names, 1)}
    if names and all(name.casefold() in known for name in names):
        numbers = {row: known[names[number - 1].casefold()] for row, number in numbers.items()}
    if not numbers:
        raise sheet.error(table.header, numbering.index, "no task has a station")
    sides: dict[tuple[int, bool], list[str]] = {}
    types: dict[int, str] = {}
    tasks = {row: _tasks(sheet, row, naming.index, ids) for row in numbers}
    for row, number in numbers.items():
        where = text(sheet.value(row, side.index)).casefold() if side else ""
        # Any other word, such as left or right, is not about the legs of a U.
        sides.setdefault((number, _SIDES.get(where, False)), []).extend(tasks[row])
        name = text(sheet.value(row, equipment.index)) if equipment and not problem.team else ""
        if name and any(task.times for task in line) and types.setdefault(number, name) != name:
            cause = f"station {number} has both {quoted(types[number])} and {quoted(name)}"
            raise sheet.error(row, None, cause)
    balance = Balance(
        Station(
            sides.get((number, False), ()),
            sides.get((number, True), ()),
            types.get(number),
        )
        for number in range(1, max(numbers.values()) + 1)
    )
    return StaffingColumns(table, problem, numbers, tasks).staffed(balance, hints, notices)


def _is_total_or_divider(table: Table, row: int, ids: Ids) -> bool:
    cells = [table.sheet.cell(row, c.index) for c in table.all("station", *NAMING)]
    names = (table.sheet.cell(row, c.index) for c in table.all(*NAMING))
    divides = not any(letter.isalnum() for cell in cells for letter in text(cell))
    return (divides or any(map(is_total, cells))) and not any(map(ids.find, names))


def _tasks(sheet: Sheet, row: int, column: int, ids: Ids) -> Sequence[str]:
    """A row has one task, or all of a station's. An unknown one is left for the checker to name."""
    cell = sheet.value(row, column)
    readings = ids.attempt(cell)
    if len(readings) == 1:
        return readings[0]
    return [ids.find(piece) or piece for piece in LISTING.split(text(cell)) if piece]
