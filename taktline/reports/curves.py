"""The charts with two axes: best and bound over time, and cycle time against stations."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from taktline.reports import svg
from taktline.reports.svg import Drawing
from taktline.reports.words import improvement, number
from taktline.update import TradeOffPoint, Update

_WIDTH, _HEIGHT = 600.0, 290.0
_LEFT, _RIGHT, _TOP, _BOTTOM = 62.0, 54.0, 30.0, 42.0
_BOUND = "#8a94a0"
_EARLIEST = 0.001


@dataclass(frozen=True)
class _Plot:
    first: float
    last: float
    low: float
    high: float

    @classmethod
    def around(cls, first: float, last: float, values: Sequence[Decimal], whole: bool) -> "_Plot":
        low, high = float(min(values)), float(max(values))
        margin = max((high - low) * 0.12, 1.0 if whole else high * 0.002, 1e-6)
        return cls(first, last, max(low - margin, 0), high + margin)

    def x(self, value: float) -> float:
        return _LEFT + (_WIDTH - _LEFT - _RIGHT) * (value - self.first) / (self.last - self.first)

    def y(self, value: Decimal | float) -> float:
        share = (float(value) - self.low) / (self.high - self.low)
        return _HEIGHT - _BOTTOM - (_HEIGHT - _TOP - _BOTTOM) * share

    def axes(self, marks: dict[float, str], across: str, up: str, whole: bool) -> str:
        foot, right = _HEIGHT - _BOTTOM, _WIDTH - _RIGHT
        parts = [svg.text(8, 10, up, 11.5, "start", fill=svg.MUTED)]
        for value in svg.ticks(self.low, self.high, 6, whole):
            y = self.y(value)
            parts.append(svg.line(_LEFT, y, right, y, svg.GRID))
            parts.append(svg.text(_LEFT - 8, y, number(value), 11, "end", fill=svg.MUTED))
        parts.append(svg.line(_LEFT, foot, right, foot, svg.ARC))
        for value, words in marks.items():
            parts.append(svg.line(self.x(value), foot, self.x(value), foot + 4, svg.ARC))
            parts.append(svg.text(self.x(value), foot + 14, words, 11, fill=svg.MUTED))
        parts.append(svg.text((_LEFT + right) / 2, _HEIGHT - 9, across, 11.5, fill=svg.MUTED))
        return "".join(parts)


def finders(history: Sequence[Update]) -> dict[str, str]:
    """A colour for each strategy that improved something."""
    names = dict.fromkeys(who for _, who in map(improvement, history) if who)
    return {name: svg.series_colour(index) for index, name in enumerate(names)}


def progress(history: Sequence[Update], objective: str, whole: bool) -> Drawing:
    """The best balance and the bound as steps. Time is logarithmic: most happens early."""
    moments = [math.log10(max(update.elapsed, _EARLIEST)) for update in history]
    first = math.floor(moments[0])
    last = max(max(moments) + 0.15, first + 1)
    best = [update.objective for update in history]
    bound = [None if update.contradicted else update.lower_bound for update in history]
    plot = _Plot.around(first, last, [v for v in best + bound if v is not None], whole)
    marks = {
        float(power): f"{10 ** (power + 3)} ms" if power < 0 else f"{10**power} s"
        for power in range(first, math.floor(last) + 1)
    }
    parts, dots = [plot.axes(marks, "time since the job was accepted", objective, whole)], []
    colours, end = finders(history), plot.x(last)
    for values, name, colour, nudge in (
        (bound, "bound", _BOUND, 7),
        (best, "best", svg.ACCENT, -7),
    ):
        route, shown = "", None
        for update, moment, value in zip(history, moments, values, strict=True):
            if value is None or value == shown:
                continue
            x, y, shown = plot.x(moment), plot.y(value), value
            route += f"H{x:.1f}V{y:.1f}" if route else f"M{x:.1f} {y:.1f}"
            who = update.strategy if name == "best" else update.bound_strategy
            tip = f"{name} {number(value)} at {update.elapsed:.3f} s, by {who}"
            dots.append(_dot(x, y, colours.get(who, colour), "#fff", tip))
        if shown is not None:
            dashes = "5 3" if name == "bound" else None
            parts.append(_curve(f"{route}H{end:.1f}", colour, dashes))
            y = plot.y(shown) + nudge
            parts.append(svg.text(end + 6, y, name, 11.5, "start", fill=colour, font_weight=600))
    return Drawing("".join(parts + dots), _HEIGHT, _WIDTH)


def trade_off(points: Sequence[TradeOffPoint], chosen: int, unit: str | None) -> Drawing:
    """The shortest cycle time for each number of stations. A hollow dot is not proven."""
    first, last = points[0].stations, points[-1].stations
    values = [value for point in points for value in (point.cycle_time, point.lower_bound)]
    plot = _Plot.around(first - 0.5, last + 0.5, values, False)
    marks = {count: f"{count:.0f}" for count in svg.ticks(first, last, 12, whole=True)}
    parts = [plot.axes(marks, "stations", f"cycle time ({unit})" if unit else "cycle time", False)]
    route = "L".join(f"{plot.x(p.stations):.1f} {plot.y(p.cycle_time):.1f}" for p in points)
    parts.append(_curve(f"M{route}", svg.ACCENT, None))
    for point in points:
        x, y = plot.x(point.stations), plot.y(point.cycle_time)
        tip = f"{point.stations} stations: {number(point.cycle_time, unit)}"
        if point.stations == chosen:
            parts.append(svg.element("circle", cx=x, cy=y, r=10, fill=svg.MOVED, opacity=0.5))
            parts.append(svg.text(x + 8, y - 20, "best", 11.5, "start", font_weight=600))
        if point.proven:
            parts.append(_dot(x, y, svg.ACCENT, "#fff", f"{tip}, proven"))
        else:
            parts.append(svg.line(x, y, x, plot.y(point.lower_bound), _BOUND, stroke_width=2))
            parts.append(_dot(x, y, "#fff", svg.ACCENT, f"{tip}, not proven"))
    return Drawing("".join(parts), _HEIGHT, _WIDTH)


def _curve(route: str, colour: str, dashes: str | None) -> str:
    return svg.element(
        "path", d=route, fill="none", stroke=colour, stroke_width=2, stroke_dasharray=dashes
    )


def _dot(x: float, y: float, fill: str, stroke: str, tip: str) -> str:
    return svg.element(
        "circle", cx=x, cy=y, r=5, fill=fill, stroke=stroke, stroke_width=1.5, tip=tip
    )
