"""Results as a notebook shows them."""

from collections.abc import Sequence

from taktline.balance import Evaluation
from taktline.reports import svg, words
from taktline.reports.contents import Contents
from taktline.reports.stations import Loaded, station_loads
from taktline.reports.yamazumi import yamazumi
from taktline.update import Update

_STYLE = f"background:#fff;color:{svg.INK};font-family:{svg.FONT};max-width:1000px;padding:12px"


def draw_report(contents: Contents) -> str:
    """The verdict, the figures and the yamazumi chart."""
    return _card(contents.verdict, contents.result.evaluation, contents.bars, contents.unit)


def draw_update(update: Update) -> str:
    """An update does not know its tasks' times, so its chart has one block a station."""
    stations = []
    if update.balance and update.evaluation:
        stations = station_loads(update.balance, update.evaluation)
    return _card(words.verdict(None, update), update.evaluation, stations, None)


def _card(
    verdict: words.Verdict,
    evaluation: Evaluation | None,
    stations: Sequence[Loaded],
    unit: str | None,
) -> str:
    body = f"<div><b>{svg.escape(verdict.headline)}.</b> {svg.escape(verdict.detail)}</div>"
    if evaluation and stations:
        facts = (f"{label} {text}" for label, _, text in words.figures(evaluation, unit))
        body += f'<div style="color:{svg.MUTED}">{" &middot; ".join(map(svg.escape, facts))}</div>'
        body += svg.stacked(yamazumi(stations, evaluation.cycle_time, unit)).svg("Yamazumi chart")
    return svg.element("div", body, style=_STYLE)
