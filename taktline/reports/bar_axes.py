"""The scales, axes and labels of a row of bars, one bar for each station or operator."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from taktline.reports import svg
from taktline.reports.stations import Loaded
from taktline.reports.words import counted, number

_LEFT, _RIGHT, _TOP = 52.0, 8.0, 30.0
_WIDEST_SLOT = 230.0
_ONE_ROW = 30
_MOST_IN_A_ROW = 36
NAMED_FROM = 64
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


def plot_area(count: int, top: Decimal, height: float) -> PlotArea:
    """The scales for so many bars, in as many rows as they need."""
    rows = list(svg.in_rows(range(count), _ONE_ROW if count <= 5 * _ONE_ROW else _MOST_IN_A_ROW))
    if len(rows) > 1:
        height = min(height, 230 if len(rows) <= 6 else 120)
    return PlotArea(len(rows[0]), height, float(top) or 1.0)


def axes(area: PlotArea, row: Sequence[Loaded], cycle_time: Decimal) -> svg.Drawing:
    """The grid, and under each bar its station, its load and who works there."""
    parts = []
    for value in svg.ticks(0, area.ceiling, int(area.height / 45)):
        y = area.y(value)
        parts.append(svg.line(_LEFT, y, svg.WIDTH - _RIGHT, y, svg.GRID if value else svg.ARC))
        parts.append(svg.text(_LEFT - 8, y, number(value), 11, "end", fill=svg.MUTED))
    roomy = area.slot >= NAMED_FROM + 10
    size, foot = min(12.5, area.slot / 6.9) if roomy else 10, area.y(0)
    if not roomy:
        for drop, words in ((14, "station"), (29, "load")):
            parts.append(svg.text(_LEFT - 8, foot + drop, words, 10, "end", fill=svg.MUTED))
    for index, station in enumerate(row):
        x, over = area.x(index), station.load_each > cycle_time
        name = f"Station {station.number}" if roomy else str(station.number)
        if roomy and station.name:
            name = svg.clipped(f"{station.number} {station.name}", area.slot - 6, size)
        load = number(station.load_each)
        if svg.text_width(load, size) > area.slot:
            load = number(round(station.load_each, 1 if station.load_each < 100 else 0))
        shared = f"{number(station.load)} / {station.operators}"
        if station.operators > 1 and svg.text_width(f"{shared} - 100%", size - 1) <= area.slot:
            load = shared
        if roomy and cycle_time:
            load += f" \N{MIDDLE DOT} {int(100 * station.load_each / cycle_time)}%"
        colour = svg.LIMIT if over else svg.MUTED
        parts.append(svg.text(x, foot + 14, name, size, font_weight=600))
        parts.append(svg.text(x, foot + 29, load, size - 1, fill=colour))
        if who := _who(station, area.slot - 2, size - 1):
            parts.append(svg.text(x, foot + 44, who, size - 1, fill=svg.ACCENT))
    labelled = any(_who(station, area.slot - 2, size - 1) for station in row)
    return svg.Drawing("".join(parts), foot + (62 if labelled else 48))


def cycle_time_line(area: PlotArea, cycle_time: Decimal, unit: str | None) -> str:
    """The dashed line, with its label."""
    y, label = area.y(cycle_time), f"cycle time {number(cycle_time, unit)}"
    dashes = {"stroke_width": 1.5, "stroke_dasharray": "7 4"}
    rule = svg.line(_LEFT, y, svg.WIDTH - _RIGHT, y, svg.LIMIT, **dashes)
    words = svg.text(
        svg.WIDTH - _RIGHT, _TOP - 12, label, 12, "end", fill=svg.LIMIT, font_weight=600
    )
    end = svg.WIDTH - _RIGHT - 1.12 * svg.text_width(label, 12) - 6
    key = svg.line(end - 29, _TOP - 12, end, _TOP - 12, svg.LIMIT, **dashes)
    return rule + words + key * (y > _TOP + 8)


def _who(station: Loaded, width: float, size: float) -> str:
    """Who does the work, in full if there is room."""
    full = short = station.resource or ""
    if station.operators > 1:
        full = counted(station.operators, "operator")
        short = f"\N{MULTIPLICATION SIGN}{station.operators}"
    elif station.operator.isdigit():
        full, short = f"operator {station.operator}", f"op. {station.operator}"
    elif station.operator:
        full, short = station.operator, station.operator[0].upper()
    return full if svg.text_width(full, size) <= width else svg.clipped(short, width, size)
