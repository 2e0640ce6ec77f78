"""The timeline of each operator of a scheduled station, with the waiting marked."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby

from taktline.reports import svg
from taktline.reports.stations import Loaded, waits
from taktline.reports.svg import Drawing
from taktline.reports.words import number

_LEFT, _RIGHT, _TOP = 150.0, 24.0, 46.0
_ROW, _BETWEEN = 25.0, 9.0
_STATIONS_IN_A_DRAWING = 10
_WAITING = "#e0553f"


def timelines(parts: Sequence[Loaded], cycle_time: Decimal, unit: str | None) -> list[Drawing]:
    """One row for each operator's part of a station, from the workpiece's arrival onwards."""
    stations = [list(group) for _, group in groupby(parts, lambda part: part.number)]
    end = max([cycle_time, *(each.start + each.time for part in parts for each in part.tasks)])
    scale = (svg.WIDTH - _LEFT - _RIGHT) / (float(end) or 1.0)
    drawings = []
    for group in svg.in_rows(stations, _STATIONS_IN_A_DRAWING):
        rows, y = [], _TOP
        for station in group:
            title = f"Station {station[0].number}"
            rows.append(svg.text(4, y + _ROW / 2, title, 12, "start", font_weight=600))
            for part in station:
                rows.append(_row(part, y, scale, len(stations), unit))
                y += _ROW
            y += _BETWEEN
        body = _grid(float(end), scale, y) + "".join(rows) + _limit(cycle_time, scale, y, unit)
        drawings.append(Drawing(body + svg.legend({"waiting": _WAITING}), y + 6))
    return drawings


def _grid(end: float, scale: float, foot: float) -> str:
    parts = []
    for value in svg.ticks(0, end, 12):
        x = _LEFT + value * scale
        parts.append(svg.line(x, _TOP - 4, x, foot, svg.GRID if value else svg.ARC))
        parts.append(svg.text(x, _TOP - 12, number(value), 11, fill=svg.MUTED))
    return "".join(parts)


def _limit(cycle_time: Decimal, scale: float, foot: float, unit: str | None) -> str:
    x, label = _LEFT + float(cycle_time) * scale, f"cycle time {number(cycle_time, unit)}"
    rule = svg.line(x, _TOP - 4, x, foot, svg.LIMIT, stroke_width=1.5, stroke_dasharray="7 4")
    return rule + svg.text(x, 14.5, label, 12, "end", fill=svg.LIMIT, font_weight=600)


def _row(part: Loaded, y: float, scale: float, count: int, unit: str | None) -> str:
    who = f"operator {part.operator}" if part.operator.isdigit() else part.operator or "empty"
    middle = y + _ROW / 2
    parts = [svg.text(_LEFT - 8, middle, who, 11, "end", fill=svg.ACCENT)]
    for start, end in waits(part):
        x, width = _LEFT + float(start) * scale, float(end - start) * scale
        tip = f"waits {number(end - start, unit)}"
        parts.append(svg.rect(x, middle - 4, width, 8, _WAITING, opacity=0.7, tip=tip))
    for place, placed in enumerate(part.tasks):
        x, width = _LEFT + float(placed.start) * scale, float(placed.time) * scale
        fill = svg.station_colour(part.number, count, 0.42 + place % 2 * 0.17)
        body = svg.rect(x + 0.5, y + 1.5, max(width - 1, 1), _ROW - 3, fill, rx=2)
        if svg.text_width(f"{placed.task.id} abcd", 11) < width - 8:
            words = svg.clipped(placed.label, width - 8, 11)
            body += svg.labelled(x + 4, middle, words, placed.task.id, 11)
        else:
            body += svg.text(x + width / 2, middle, svg.clipped(placed.task.id, width, 10), 10)
        span = f"{number(placed.start)} to {number(placed.start + placed.time, unit)}"
        parts.append(svg.element("g", body, tip=f"{placed.label}: {span}"))
    return "".join(parts)
