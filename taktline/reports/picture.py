"""The yamazumi chart as a picture of its own."""

from taktline.reports import svg
from taktline.reports.contents import Contents
from taktline.reports.records import embedded_balance
from taktline.reports.timeline import timelines
from taktline.reports.yamazumi import yamazumi

_MARGIN = 20


def render(contents: Contents) -> bytes:
    """An SVG file with a title and a white ground, so that it also shows on a dark page."""
    headline = contents.verdict.headline
    title = svg.clipped(
        contents.title, (svg.WIDTH - 1.15 * svg.text_width(headline, 15)) / 1.15, 19
    )
    figures = [each for each in contents.figures if each.label in ("Cycle time", "Efficiency")]
    facts = ", ".join(f"{label.lower()} {text}" for label, _, text in figures)
    heading = (
        svg.text(8, 12, title, 19, "start", font_weight=700)
        + svg.text(8, 36, contents.question, 13, "start", fill=svg.MUTED)
        + svg.text(svg.WIDTH - 8, 12, headline, 15, "end", font_weight=600)
        + svg.text(svg.WIDTH - 8, 36, facts.capitalize(), 13, "end", fill=svg.MUTED)
    )
    rows = yamazumi(contents.bars, contents.evaluation.cycle_time, contents.unit)
    if contents.problem.scheduled:
        rows += timelines(contents.bars, contents.evaluation.cycle_time, contents.unit)
    chart = svg.stacked([svg.Drawing(heading, 52), *rows])
    width, height = chart.width + 2 * _MARGIN, chart.height + 1.5 * _MARGIN
    body = svg.rect(0, 0, width, height, "#fff", rx=8)
    body += svg.element("g", chart.body, transform=f"translate({_MARGIN} {_MARGIN})")
    markup = svg.Drawing(body, height, width).svg(
        f"Yamazumi chart of {contents.title}",
        width=width,
        height=height,
        data_taktline_balance=embedded_balance(contents),
    )
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{markup}\n'.encode()
