"""The yamazumi chart: each station's tasks stacked under the cycle-time line."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from taktline.balance import Evaluation
from taktline.problem import Problem
from taktline.reports import svg
from taktline.reports.stations import Loaded, Placed
from taktline.reports.svg import Drawing
from taktline.reports.words import number

_LEFT, _RIGHT, _TOP = 52.0, 8.0, 30.0
_WIDEST_SLOT = 230.0
_ONE_ROW = 30
_MOST_IN_A_ROW = 36
_NAMED_FROM = 64
"""The width of a bar from which tasks show their names."""


@dataclass(frozen=True)
class PlotArea:
    """The scales of one row of bars."""

    slots: int
    height: float
    ceiling: float
    """The value at the top of the plot."""

    @property
    def slot(self) -> float:
        """The width that a station has."""
        return min((svg.WIDTH - _LEFT - _RIGHT) / self.slots, _WIDEST_SLOT)

    def x(self, index: int) -> float:
        """The middle of a station's slot."""
        spare = svg.WIDTH - _LEFT - _RIGHT - self.slots * self.slot
        return _LEFT + spare / 2 + (index + 0.5) * self.slot

    def y(self, value: Decimal | float) -> float:
        """The height of a value."""
        return _TOP + self.height * (1 - float(value) / self.ceiling)


def yamazumi(
    stations: Sequence[Loaded],
    cycle_time: Decimal,
    unit: str | None,
    *,
    beside: Sequence[Loaded] = (),
) -> list[Drawing]:
    """The chart, in rows. `beside` is a line to compare with: the scales match, and moves show."""
    count = max(len(stations), len(beside))
    top = max(cycle_time, *(station.load for station in (*stations, *beside)))
    area = _plot_area(count, top, 300 if beside else 440)
    drawings = []
    for start in range(0, len(stations), area.slots):
        row = stations[start : start + area.slots]
        if start and not any(station.tasks or station.load for station in row):
            continue
        parts = [_axes(area, row, cycle_time)]
        for index, station in enumerate(row):
            parts.append(_bar(area, index, station, count, cycle_time, unit, bool(beside)))
        parts.append(_limit(area, cycle_time, unit))
        foot = 62 if any(station.equipment for station in row) else 48
        drawings.append(Drawing("".join(parts), _TOP + area.height + foot))
    return drawings


def model_loads(
    problem: Problem, stations: Sequence[Loaded], evaluation: Evaluation, unit: str | None
) -> list[Drawing]:
    """Each product model's own load at each station, with its ceiling."""
    loads, cycle_time = evaluation.model_loads, evaluation.cycle_time
    ceilings = [model.ceiling for model in problem.models if model.ceiling is not None]
    area = _plot_area(len(stations), max(cycle_time, *ceilings, *map(max, loads.values())), 240)
    width = min(0.8 * area.slot / len(loads), 36)
    drawings = []
    for start in range(0, len(stations), area.slots):
        row = stations[start : start + area.slots]
        parts = [_axes(area, row, cycle_time)]
        for index, station in enumerate(row):
            for place, model in enumerate(problem.models):
                x = area.x(index) + (place - len(loads) / 2) * width
                load, colour = loads[model.name][station.number - 1], svg.series_colour(place)
                tip = f"{model.name} at station {station.number}: {number(load, unit)}"
                y = area.y(load)
                fill = svg.mixed(colour, "#ffffff", 0.25)
                parts.append(
                    svg.rect(x + 0.5, y, max(width - 1, 0.5), area.y(0) - y, fill, tip=tip)
                )
                if model.ceiling is not None:
                    y = area.y(model.ceiling)
                    parts.append(svg.line(x + 0.5, y, x + width - 0.5, y, colour, stroke_width=2))
        parts.append(_limit(area, cycle_time, unit))
        drawings.append(Drawing("".join(parts), _TOP + area.height + 48))
    return drawings


def _plot_area(count: int, top: Decimal, height: float) -> PlotArea:
    rows = list(svg.in_rows(range(count), _ONE_ROW if count <= 5 * _ONE_ROW else _MOST_IN_A_ROW))
    if len(rows) > 1:
        height = min(height, 230 if len(rows) <= 6 else 120)
    return PlotArea(len(rows[0]), height, float(top) or 1.0)


def _axes(area: PlotArea, row: Sequence[Loaded], cycle_time: Decimal) -> str:
    parts = []
    for value in svg.ticks(0, area.ceiling, int(area.height / 45)):
        y = area.y(value)
        parts.append(svg.line(_LEFT, y, svg.WIDTH - _RIGHT, y, svg.GRID if value else svg.ARC))
        parts.append(svg.text(_LEFT - 8, y, number(value), 11, "end", fill=svg.MUTED))
    roomy = area.slot >= _NAMED_FROM + 10
    size, foot = min(12.5, area.slot / 6.9) if roomy else 10, area.y(0)
    if not roomy:
        for drop, words in ((14, "station"), (29, "load")):
            parts.append(svg.text(_LEFT - 8, foot + drop, words, 10, "end", fill=svg.MUTED))
    for index, station in enumerate(row):
        x, over = area.x(index), station.load > cycle_time
        name = f"Station {station.number}" if roomy else str(station.number)
        load = number(station.load)
        if svg.text_width(load, size) > area.slot:
            load = number(round(station.load, 1 if station.load < 100 else 0))
        if roomy and cycle_time:
            load += f" \N{MIDDLE DOT} {int(100 * station.load / cycle_time)}%"
        colour = svg.LIMIT if over else svg.MUTED
        parts.append(svg.text(x, foot + 14, name, size, font_weight=600))
        parts.append(svg.text(x, foot + 29, load, size - 1, fill=colour))
        if station.equipment:
            fitted = svg.clipped(station.equipment, area.slot - 2, size - 1)
            parts.append(svg.text(x, foot + 44, fitted, size - 1, fill=svg.ACCENT))
    return "".join(parts)


def _limit(area: PlotArea, cycle_time: Decimal, unit: str | None) -> str:
    y, label = area.y(cycle_time), f"cycle time {number(cycle_time, unit)}"
    dashes = {"stroke_width": 1.5, "stroke_dasharray": "7 4"}
    rule = svg.line(_LEFT, y, svg.WIDTH - _RIGHT, y, svg.LIMIT, **dashes)
    words = svg.text(
        svg.WIDTH - _RIGHT, _TOP - 12, label, 12, "end", fill=svg.LIMIT, font_weight=600
    )
    end = svg.WIDTH - _RIGHT - 1.12 * svg.text_width(label, 12) - 6
    key = svg.line(end - 29, _TOP - 12, end, _TOP - 12, svg.LIMIT, **dashes)
    return rule + words + key * (y > _TOP + 8)


def _bar(
    area: PlotArea,
    index: int,
    station: Loaded,
    count: int,
    cycle_time: Decimal,
    unit: str | None,
    comparing: bool,
) -> str:
    width = area.slot * (0.92 if area.slot < 130 else 0.86)
    x, below = area.x(index) - width / 2, Decimal()
    parts = []
    if not station.tasks and station.load:  # a notebook's result knows only the loads
        y = area.y(station.load)
        fill = svg.station_colour(station.number, count, 0.35)
        parts.append(svg.rect(x, y, width, area.y(0) - y, fill, rx=2))
    for place, placed in enumerate(station.tasks):
        top, bottom = area.y(below + placed.time), area.y(below)
        below += placed.time
        if comparing:
            fill = svg.mixed(
                svg.MOVED if placed.moved else "#b9c4d0", "#ffffff", 0.2 + place % 2 / 6
            )
        else:
            fill = svg.station_colour(station.number, count, 0.42 + place % 2 * 0.17)
        height = max(bottom - top - 1, (bottom - top) / 2)
        side = ", return side" if placed.back else ""
        body = svg.rect(x, top + 0.5, width, height, fill, rx=2)
        body += _caption(placed, x, top + 0.5, width, height, unit)
        parts.append(
            svg.element("g", body, tip=f"{placed.label}: {number(placed.time, unit)}{side}")
        )
    if station.load > cycle_time:
        top, limit = area.y(station.load), area.y(cycle_time)
        parts.append(svg.rect(x, top, width, limit - top, svg.LIMIT, opacity=0.35, rx=2))
    return "".join(parts)


def _caption(
    placed: Placed, x: float, y: float, width: float, height: float, unit: str | None
) -> str:
    """As much as fits in the block: the id, then the name, then the time."""
    size = min(12.5 if width > 130 else 10 if width >= _NAMED_FROM else 9.5, height - 0.5)
    if size < 8:
        return ""
    middle, leading = y + height / 2, size * 1.18
    if width < _NAMED_FROM:
        return svg.text(x + width / 2, middle, svg.clipped(placed.task.id, width, size), size)
    time, pad = number(placed.time, unit), 6 if width > 130 else 4
    most = max(int((height - 2) / leading), 1)
    room = width - 2 * pad
    beside = svg.text_width(f"{placed.label}  {time}", size) <= room or width > 130
    if beside:
        lines = svg.wrapped(placed.label, room - svg.text_width(time, size) - pad, size, most)
    else:
        lines = svg.wrapped(placed.label, room, size, most)
    under = not beside and len(lines) < most
    first = middle - (len(lines) + under - 1) * leading / 2
    parts = [
        svg.labelled(x + pad, first + n * leading, each, "" if n else placed.task.id, size)
        for n, each in enumerate(lines)
    ]
    if beside:
        parts.append(svg.text(x + width - pad, middle, time, size, "end", opacity=0.7))
    elif under:
        parts.append(
            svg.text(x + pad, first + len(lines) * leading, time, size, "start", opacity=0.7)
        )
    return "".join(parts)
