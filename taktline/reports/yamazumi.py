"""The yamazumi chart: each station's tasks stacked under the cycle-time line."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from taktline.balance import Evaluation
from taktline.problem import Problem
from taktline.reports import svg
from taktline.reports.bar_axes import NAMED_FROM, PlotArea, axes, cycle_time_line, plot_area
from taktline.reports.categories import categories
from taktline.reports.stations import Loaded, Placed
from taktline.reports.svg import Drawing
from taktline.reports.words import number, percent

_MARGIN = "#b5cdea"


def yamazumi(
    stations: Sequence[Loaded],
    cycle_time: Decimal,
    unit: str | None,
    *,
    beside: Sequence[Loaded] = (),
) -> list[Drawing]:
    """The chart, in rows. `beside` is a line to compare with: the scales match, and moves show.

    A station with k operators has k cycle times, so its tasks are drawn at 1/k of their time.
    """
    count = max(len(stations), len(beside))
    top = max(cycle_time, *(_height(station) for station in (*stations, *beside)))
    legend = [] if beside else categories(stations)
    colours = {category.name: category.colour for category in legend}
    last = max(station.number for station in (*stations, *beside))
    area = plot_area(count, top, 300 if beside else 440)
    drawings = []
    for start in range(0, len(stations), area.slots):
        row = stations[start : start + area.slots]
        if start and not any(station.tasks or station.load for station in row):
            continue
        frame = axes(area, row, cycle_time)
        parts = [frame.body]
        for index, station in enumerate(row):
            fills = _fills(station, last, colours, bool(beside))
            parts.append(_bar(area, index, station, fills, cycle_time, unit))
        if not start:
            keys = {f"{each.label} {percent(each.share)}": each.colour for each in legend}
            if any(station.margin for station in stations):
                keys["safety margin"] = _MARGIN
            parts.append(svg.legend(keys))
        parts.append(cycle_time_line(area, cycle_time, unit))
        drawings.append(Drawing("".join(parts), frame.height))
    return drawings


def model_loads(
    problem: Problem, stations: Sequence[Loaded], evaluation: Evaluation, unit: str | None
) -> list[Drawing]:
    """Each product model's own load for each operator of each station, with its ceiling."""
    cycle_time = evaluation.cycle_time
    loads = {
        name: [load / max(s.operators, 1) for load, s in zip(each, stations, strict=True)]
        for name, each in evaluation.model_loads.items()
    }
    ceilings = [model.ceiling for model in problem.models if model.ceiling is not None]
    area = plot_area(len(stations), max(cycle_time, *ceilings, *map(max, loads.values())), 240)
    width = min(0.8 * area.slot / len(loads), 36)
    drawings = []
    for start in range(0, len(stations), area.slots):
        row = stations[start : start + area.slots]
        frame = axes(area, row, cycle_time)
        parts = [frame.body]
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
        parts.append(cycle_time_line(area, cycle_time, unit))
        drawings.append(Drawing("".join(parts), frame.height))
    return drawings


def _height(station: Loaded) -> Decimal:
    return (station.load + station.margin) / max(station.operators, 1)


def _fills(station: Loaded, count: int, colours: Mapping[str, str], comparing: bool) -> list[str]:
    """A colour for each task: by whether it moves, by its category, or by its station."""
    if not station.tasks:
        return [svg.station_colour(station.number, count, 0.35)]
    fills = []
    for place, placed in enumerate(station.tasks):
        if comparing:
            colour = svg.MOVED if placed.moved else "#b9c4d0"
            fills.append(svg.mixed(colour, "#ffffff", 0.2 + place % 2 / 6))
        elif colours:
            fills.append(svg.mixed(colours[placed.task.category], "#ffffff", 0.35))
        else:
            fills.append(svg.station_colour(station.number, count, 0.42 + place % 2 * 0.17))
    return fills


def _bar(
    area: PlotArea,
    index: int,
    station: Loaded,
    fills: Sequence[str],
    cycle_time: Decimal,
    unit: str | None,
) -> str:
    width = area.slot * (0.92 if area.slot < 130 else 0.86)
    x, below, operators = area.x(index) - width / 2, Decimal(), max(station.operators, 1)
    load = area.y(station.load_each)
    parts = []
    if not station.tasks and station.load:  # a notebook's result knows only the loads
        parts.append(svg.rect(x, load, width, area.y(0) - load, fills[0], rx=2))
    for placed, fill in zip(station.tasks, fills, strict=False):
        top, bottom = area.y((below + placed.time) / operators), area.y(below / operators)
        below += placed.time
        height = max(bottom - top - 1, (bottom - top) / 2)
        tip = f"{placed.label}: {number(placed.time, unit)}" + ", return side" * placed.back
        if operators > 1:
            tip += f", shared by {operators} operators"
        body = svg.rect(x, top + 0.5, width, height, fill, rx=2)
        body += _caption(placed, x, top + 0.5, width, height, unit)
        parts.append(svg.element("g", body, tip=tip))
    top = area.y(_height(station))
    if station.margin:
        tip = f"safety margin: {number(station.margin, unit)}"
        parts.append(svg.rect(x, top, width, load - top, _MARGIN, opacity=0.65, rx=2, tip=tip))
    if _height(station) > cycle_time:
        over = area.y(cycle_time) - top
        parts.append(svg.rect(x, top, width, over, svg.LIMIT, opacity=0.35, rx=2))
    return "".join(parts)


def _caption(
    placed: Placed, x: float, y: float, width: float, height: float, unit: str | None
) -> str:
    """As much as fits in the block: the id, then the name, then the time."""
    size = min(12.5 if width > 130 else 10 if width >= NAMED_FROM else 9.5, height - 0.5)
    if size < 8:
        return ""
    middle, leading = y + height / 2, size * 1.18
    if width < NAMED_FROM:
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
