"""The precedence graph, coloured by station. A long one continues in bands, as text does."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from taktline.line import Line
from taktline.reports import svg
from taktline.reports.layering import lay_out
from taktline.reports.stations import Loaded, Placed
from taktline.reports.svg import Drawing
from taktline.reports.words import number

_MOST_NAMED_LAYERS = 8
_MOST_CAPTIONED = 150
_MOST_ARCS = 12_000
_MARGIN = 6.0


class _Style(NamedTuple):
    width: float
    height: float
    gap: float
    """The least room for arcs between two layers."""
    pitch: float
    size: float
    named: bool = False
    captioned: bool = False


def precedence_graph(line: Line, stations: Sequence[Loaded], unit: str | None) -> list[Drawing]:
    """The graph, from left to right."""
    at = {placed.task.id: (station, placed) for station in stations for placed in station.tasks}
    layering = lay_out(line, {task: station.number for task, (station, _) in at.items()})
    layers = 1 + max(layer for layer, _ in layering.tasks.values())
    style = _style(line, layers)
    bands = list(svg.in_rows(range(layers), int(svg.WIDTH / (style.width + style.gap))))
    step = min(svg.WIDTH / len(bands[0]), style.width + 90)
    indent = (svg.WIDTH - step * len(bands[0]) + step) / 2
    arcs = layering.arcs if len(layering.arcs) * math.sqrt(len(bands)) <= _MOST_ARCS else []
    drawings = []
    for band in bands:
        tasks = {task: point for task, point in layering.tasks.items() if point[0] in band}
        touching = [arc for arc in arcs if any(layer in band for layer, _ in arc)]
        heights = [y for _, y in tasks.values()]
        heights += [y for arc in touching for x, y in arc if x in band]
        top = min(heights)

        def point(
            layer: int, height: float, band: Sequence[int] = band, top: float = top
        ) -> complex:
            y = _MARGIN + style.height / 2 + (height - top) * style.pitch
            return complex(indent + (layer - band[0]) * step, y)

        parts = [_arcs([[point(*each) for each in arc] for arc in touching], style)]
        for task, place in tasks.items():
            station, placed = at[task]
            parts.append(_node(point(*place), placed, station.number, len(stations), style, unit))
        foot = style.height / 2 + _MARGIN + 12 * style.captioned
        drawings.append(Drawing("".join(parts), point(0, max(heights)).imag + foot))
    if layering.arcs and not arcs:
        words = f"The {len(layering.arcs):,} arcs are too many to draw."
        drawings.insert(0, Drawing(svg.text(0, 12, words, 13, "start", fill=svg.MUTED), 26))
    return drawings


def _style(line: Line, layers: int) -> _Style:
    if layers <= _MOST_NAMED_LAYERS and len(line) <= _MOST_CAPTIONED:
        if any(task.name or len(task.id) > 6 for task in line):
            return _Style(min(150, svg.WIDTH / layers - 25), 52, 24, 68, 11, named=True)
        return _Style(74, 42, 24, 60, 12.5, named=True)
    size = 11.0 if len(line) <= _MOST_CAPTIONED else 8.5
    width = min(max(svg.text_width(task.id[:40], size) for task in line) + 7, 130)
    if len(line) <= _MOST_CAPTIONED:
        return _Style(max(width, 24), 24, 13, 46, size, captioned=True)
    return _Style(max(width, 16), 12, 22, 17, size)


def _arcs(paths: list[list[complex]], style: _Style) -> str:
    curves, heads = [], []
    head = 5.0 if style.height > 20 else 3.0
    for points in paths:
        here = points[0] + style.width / 2
        curves.append(f"M{here.real:.0f} {here.imag:.0f}")
        for start, end in pairwise(points):
            last = end is points[-1]
            x1, x2 = start.real + style.width / 2, end.real - style.width / 2 - head * last
            middle = (x1 + x2) / 2
            curves.append(
                f"H{x1:.0f}C{middle:.0f} {start.imag:.0f} {middle:.0f} {end.imag:.0f} "
                f"{x2:.0f} {end.imag:.0f}"
            )
        tip = points[-1] - style.width / 2
        heads.append(f"M{tip.real:.0f} {tip.imag:.0f}l{-head} {-head * 0.6:.1f}v{head * 1.2:.1f}z")
    thin = style.height < 20
    return svg.element(
        "path",
        d="".join(curves),
        fill="none",
        stroke=svg.ARC,
        stroke_width=0.7 if thin else 1.2,
    ) + svg.element("path", d="".join(dict.fromkeys(heads)), fill=svg.ARC)


def _node(
    centre: complex, placed: Placed, station: int, count: int, style: _Style, unit: str | None
) -> str:
    x, y, time = centre.real, centre.imag, number(placed.time, unit)
    parts = [
        svg.rect(
            x - style.width / 2,
            y - style.height / 2,
            style.width,
            style.height,
            svg.station_colour(station, count, 0.55),
            rx=6 if style.named else style.height / 2,
            stroke=svg.station_colour(station, count),
        )
    ]
    if style.named:
        lines = svg.wrapped(
            placed.label, style.width - 8, style.size, 2 if style.height > 50 else 1
        )
        first = y - len(lines) * 7
        parts += [svg.text(x, first + 13 * n, each, style.size) for n, each in enumerate(lines)]
        facts = svg.clipped(f"S{station} \N{MIDDLE DOT} {time}", style.width - 4, 10)
        parts.append(svg.text(x, first + 13 * len(lines) + 2, facts, 10, opacity=0.7))
    else:
        parts.append(
            svg.text(x, y, svg.clipped(placed.task.id, style.width, style.size), style.size)
        )
    if style.captioned:
        parts.append(svg.text(x, y + style.height / 2 + 7, f"S{station}", 8.5, fill=svg.MUTED))
    return svg.element("g", "".join(parts), tip=f"{placed.label}: {time}, station {station}")
