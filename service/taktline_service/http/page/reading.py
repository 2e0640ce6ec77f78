"""Reads the page's file, and puts its question to the line. This runs in a child process."""

import csv
import hashlib
import io
from dataclasses import replace
from typing import Any

from google.protobuf.json_format import MessageToDict

from taktline import Balance, InputError, Line, Problem
from taktline.quantities import spell
from taktline.readers.preview import MENU, Edits, Preview, preview
from taktline.readers.reading import UNITS, Hints, Note
from taktline.reports.words import line_size
from taktline.staffing import completed
from taktline.wire.requests import balance_to_proto
from taktline_service.http.page import form
from taktline_service.http.page.fields import Fields, checked_proto, encoded
from taktline_service.http.page.messages import message
from taktline_service.http.proto_json import compact, parse_object
from taktline_service.limits import RequestLimits
from taktline_service.statuses import RefusalError, invalid

_TEXT_HINTS = ("sheet", "arcs", "unit", "decimal", "clock", "encoding", "matrix")
_MOST_COLUMNS, _MOST_CELLS, _LONGEST_CELL, _MOST_NOTES = 200, 300_000, 2000, 200


def read(body: bytes, limits: RequestLimits) -> bytes:
    """The table as it was read, its notes, and the problem if the form asks one.

    Args:
        body: One line of JSON, and then the file.
        limits: The service's, which the line must keep to.
    """
    head, _, content = body.partition(b"\n")
    request = Fields(parse_object(head), limits)
    typed, hints = request.texts("form"), _hints(request.inner("hints"))
    edits = {
        (each.get("sheet", str) or None, each.get("row", int), each.get("column", int)): text
        for each in request.each("edits")
        for text in [each.get("text", str)]
    }
    name = request.get("name", str).encode(errors="replace").decode()
    hints = form.before_reading(typed).hints(hints)
    if kind := request.inner("hints").get("variants", str):
        hints = replace(hints, variants=("all",))
    shown = preview(content, name, hints, edits)
    is_table = bool(shown.cells)
    if not is_table and (edits or shown.reading):
        shown = _as_table(preview(content, name, hints) if edits else shown, edits)
    answer: dict[str, Any] = dict.fromkeys(("line", "refusal", "problem", "today"))
    answer["remarks"] = []
    if reading := shown.reading:
        try:
            checked_proto(reading.problem, limits)
        except (RefusalError, InputError) as error:
            shown = replace(shown, error=Note(getattr(error, "message", str(error))))
        else:
            answer |= _line(reading.problem, typed, limits)
            answer["line"]["offers"]["form"] |= {"variants": kind} if kind else {}
    table, cut = _table(shown, is_table)
    notes = [message(note, shown.sheet) for note in (*cut, *shown.notes[:_MOST_NOTES])]
    error_shown = shown.error and message(shown.error, shown.sheet)
    return compact(answer | {"table": table, "notes": notes, "error": error_shown})


def _hints(given: Fields) -> Hints:
    roles = given.texts("roles")
    if not all(index.isascii() and index.isdecimal() and len(index) < 6 for index in roles):
        raise invalid("a role belongs to a column's number", "roles")
    texts: dict[str, Any] = {name: given.get(name, str) or None for name in _TEXT_HINTS}
    return Hints(
        **texts,
        in_order=given.get("in_order", bool),
        columns=given.texts("columns"),
        roles={int(index): role for index, role in roles.items()},
    )


def _line(problem: Problem, typed: dict[str, str], limits: RequestLimits) -> dict[str, Any]:
    line = problem.line
    about = {
        "name": line.name,
        "summary": f"{line_size(line)}.",
        "tasks": hashlib.sha256(compact(sorted(task.id for task in line))).hexdigest(),
        "offers": form.offers(problem),
    }
    if not typed:
        return {"line": about}
    remarks: list[str] = []
    try:
        problem = form.asked(typed, problem, remarks)
        asked = encoded(checked_proto(problem, limits))
    except (RefusalError, InputError) as error:
        return {"line": about, "refusal": message(getattr(error, "message", str(error)))}
    told = list(map(message, remarks))
    return {"line": about, "problem": asked, "remarks": told, "today": _today(problem)}


def _today(problem: Problem) -> dict[str, Any] | None:
    """Today's line as a balance, without the new tasks. The table never says who staffs it."""
    if not problem.current or problem.team or problem.equipment:
        return None
    stations: list[list[str]] = [[] for _ in range(max(problem.current.values()))]
    for task in problem.line.in_order():
        if task.id in problem.current:
            stations[problem.current[task.id] - 1].append(task.id)
    return MessageToDict(balance_to_proto(completed(problem, Balance(stations), {}, [])))


def _table(shown: Preview, is_table: bool) -> tuple[dict[str, Any], list[Note]]:
    """As much of the table as a browser can hold, and a note if that is not all."""
    width = min(len(shown.roles), _MOST_COLUMNS)
    rows = shown.cells[: _MOST_CELLS // max(width, 1)]
    whole = (len(rows), width) == (len(shown.cells), len(shown.roles))
    cut = Note(f"all of the table is read, but only {len(rows):,} rows of {width} cells are shown")
    return {
        "sheets": shown.sheets,
        "sheet": shown.sheet,
        "cells": [[cell[:_LONGEST_CELL] for cell in row[:width]] for row in rows],
        "header": shown.header,
        "taskRows": shown.task_rows[: len(rows)],
        "roles": shown.roles[:width],
        "menu": MENU if is_table else (),
    }, [] if whole else [cut]


def _as_table(shown: Preview, edits: Edits) -> Preview:
    """A file that is not a table, shown as one, so that its times and arcs can be edited too."""
    if not (reading := shown.reading):
        return shown
    line = reading.problem.line
    names = list(dict.fromkeys(name for task in line for name in task.times))
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t")
    writer.writerow(["task", "name", *([f"time:{n}" for n in names] or ["time"]), "predecessors"])
    for task in line:
        times = [task.times.get(name) for name in names] or [task.time]
        spelt = ["" if time is None else spell(time) for time in times]
        writer.writerow([task.id, task.name, *spelt, "; ".join(task.predecessors)])
    table = preview(text.getvalue(), line.name, Hints(decimal=".", unit=_unit(line)), edits)
    if not edits:
        return replace(table, notes=shown.notes, error=None, reading=reading)
    if not table.reading:
        return replace(table, notes=shown.notes)
    edited = table.reading.problem.line
    if [task.id for task in edited] != [task.id for task in line]:
        cause = "in a file of this kind, the tasks' ids cannot be changed"
        return replace(table, notes=shown.notes, error=Note(cause), reading=None)
    tasks = [
        replace(old, name=new.name, time=new.time, times=new.times, predecessors=new.predecessors)
        for old, new in zip(line, edited, strict=True)
    ]
    problem = reading.problem.replace(
        line=Line(tasks, line.name, line.unit, station_names=line.station_names)
    )
    return replace(table, notes=shown.notes, reading=replace(reading, problem=problem))


def _unit(line: Line) -> str | None:
    return line.unit if line.unit in UNITS else None
