"""A U-line seen from above: out along the front, round the bend, and returning along the back."""

from collections.abc import Sequence

from taktline.reports import svg
from taktline.reports.stations import Loaded, Placed
from taktline.reports.svg import Drawing
from taktline.reports.words import number

_LEFT, _BEND = 40.0, 84.0
_MIDDLE = 50.0
_RAIL = "#d5dce3"
_MOST_LISTED = 12


def u_line(stations: Sequence[Loaded], unit: str | None) -> list[Drawing]:
    """The U, in strips if it is long. The last strip has the bend."""
    rows = list(svg.in_rows(stations, 12 if len(stations) <= 36 else 28))
    slot = min((svg.WIDTH - _LEFT - _BEND) / len(rows[0]), 200)
    return [_strip(row, slot, len(stations), unit) for row in rows]


def _strip(row: Sequence[Loaded], slot: float, count: int, unit: str | None) -> Drawing:
    size = 11.0 if slot > 110 else 10.0 if slot > 60 else 9.0
    leading = size + 5
    sides = [[[p for p in s.tasks if p.back == back] for s in row] for back in (False, True)]
    front, back = (min(max(1, *map(len, side)), _MOST_LISTED) * leading + 8 for side in sides)
    top = 10.0
    out, back_y = top + front + 12, top + front + 12 + _MIDDLE + 14
    bottom = back_y + 12 + back
    end = _LEFT + slot * len(row)
    parts = []
    for index, station in enumerate(row):
        x, width = _LEFT + index * slot + 2, slot - 4
        edge = svg.station_colour(station.number, count, 0.3)
        fill = svg.station_colour(station.number, count, 0.9)
        parts.append(svg.rect(x, top, width, bottom - top, fill, rx=6, stroke=edge))
        name = f"Station {station.number}" if slot > 70 else str(station.number)
        shared = f" / {station.operators}" if station.operators > 1 else ""
        load = svg.clipped(number(station.load, unit if slot > 70 else None) + shared, width, size)
        middle = (out + back_y) / 2
        parts.append(svg.text(x + width / 2, middle - 8, name, size + 1.5, font_weight=600))
        parts.append(svg.text(x + width / 2, middle + 9, load, size, fill=svg.MUTED))
        fill = svg.station_colour(station.number, count, 0.5)
        for tasks, y, step in (
            (sides[0][index][::-1], out - 12 - leading, -leading),
            (sides[1][index], back_y + 14, leading),
        ):
            parts += _chips(tasks, x + 3, y, width - 6, step, size, fill, unit)
    parts.append(_rails(out, back_y, end, row[0].number == 1, row[-1].number == count, slot))
    return Drawing("".join(parts), bottom + 12)


def _chips(
    tasks: Sequence[Placed],
    x: float,
    y: float,
    width: float,
    step: float,
    size: float,
    fill: str,
    unit: str | None,
) -> list[str]:
    shown = tasks if len(tasks) <= _MOST_LISTED else tasks[: _MOST_LISTED - 1]
    height, parts = abs(step) - 2, []
    for place, placed in enumerate(shown):
        top = y + place * step
        words = svg.clipped(
            placed.label if width > 55 else placed.task.id, width - (9 if width > 55 else 0), size
        )
        body = svg.rect(x, top, width, height, fill, rx=3)
        if width > 55:
            body += svg.labelled(x + 3, top + height / 2, words, placed.task.id, size)
        else:
            body += svg.text(x + width / 2, top + height / 2, words, size)
        parts.append(svg.element("g", body, tip=f"{placed.label}: {number(placed.time, unit)}"))
    if hidden := len(tasks) - len(shown):
        parts.append(
            svg.text(x + width / 2, y + len(shown) * step + height / 2, f"+{hidden}", size)
        )
    return parts


def _rails(out: float, back_y: float, end: float, first: bool, last: bool, slot: float) -> str:
    radius = (back_y - out) / 2
    turn = f"a{radius} {radius} 0 0 1 0 {2 * radius}" if last else f"M{end + 14:.0f} {back_y:.0f}"
    route = f"M{_LEFT - 14} {out:.0f}H{end + 14:.0f}{turn}H{_LEFT - 14}"
    parts = [svg.element("path", d=route, fill="none", stroke=_RAIL, stroke_width=14)]
    arrows = []
    for index in range(round((end - _LEFT) / slot)):
        x = _LEFT + (index + 0.5) * slot
        arrows.append(f"M{x - 2:.0f} {out - 4:.0f}l5 4l-5 4M{x + 2:.0f} {back_y - 4:.0f}l-5 4l5 4")
    parts.append(
        svg.element("path", d="".join(arrows), fill="none", stroke=svg.MUTED, stroke_width=1.5)
    )
    for y, words in ((out, "in"), (back_y, "out")):
        label = words if first else "\N{HORIZONTAL ELLIPSIS}"
        parts.append(svg.text(_LEFT - 18, y, label, 11, "end", fill=svg.MUTED, font_weight=600))
        if not last:
            parts.append(
                svg.text(end + 20, y, "\N{HORIZONTAL ELLIPSIS}", 11, "start", fill=svg.MUTED)
            )
    return "".join(parts)
