"""A result as one page that needs no network and no script, and prints well."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import jinja2
from markupsafe import Markup

from taktline.problem import Layout
from taktline.reports import curves, svg, words
from taktline.reports.contents import Contents, efficiency
from taktline.reports.graph import precedence_graph
from taktline.reports.records import embedded_balance
from taktline.reports.stations import kept_names, titled, todays_stations
from taktline.reports.tables import ranges
from taktline.reports.timeline import timelines
from taktline.reports.uline import u_line
from taktline.reports.yamazumi import model_loads, yamazumi
from taktline.update import Update

_MOST_STEPS = 11
"""How many improvements are listed beside their chart: the first and the latest."""


def render(contents: Contents) -> bytes:
    """An HTML file."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_printable,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters.update(
        number=words.number,
        signed=words.signed,
        percent=words.percent,
        ranges=ranges,
        titled=titled,
        efficiency=efficiency,
        improvement=words.improvement,
        series_colour=svg.series_colour,
        station_colour=svg.station_colour,
    )
    result = contents.result
    history = [*(each for each in contents.history if each.sequence < result.sequence), result]
    steps = [update for update in history if update.improved] if len(history) > 1 else []
    page = environment.get_template("page.html.j2").render(
        report=contents,
        problem=contents.problem,
        result=result,
        unit=contents.unit,
        balance=embedded_balance(contents),
        objective=words.objective_name(contents.problem.objective),
        station_limits=words.station_limits(contents.problem),
        names=kept_names(contents.problem, contents.evaluation) if contents.stations else (),
        charts=_charts(contents, history) if contents.stations else _nearest_charts(contents),
        steps=steps if len(steps) <= _MOST_STEPS else [*steps[:2], None, *steps[3 - _MOST_STEPS :]],
        finders=curves.finders(history),
    )
    return page.encode(errors="replace")


def _charts(contents: Contents, history: Sequence[Update]) -> dict[str, Markup]:
    problem, stations, evaluation = contents.problem, contents.stations, contents.evaluation
    cycle_time, unit = evaluation.cycle_time, contents.unit
    charts = {
        **_work_charts(contents),
        "graph": _figure("Precedence graph", precedence_graph(problem.line, stations, unit)),
    }
    if problem.layout is Layout.U:
        charts["u"] = _figure("The U-line from above", u_line(stations, unit))
    # Today's line is known by its stations alone, which does not give its loads on other lines.
    if problem.current and not (problem.parallel or problem.scheduled or problem.team):
        today = todays_stations(problem, evaluation)
        charts["before"] = _figure("Before", yamazumi(today, cycle_time, unit, beside=stations))
        charts["after"] = _figure("After", yamazumi(stations, cycle_time, unit, beside=today))
    if problem.models:
        loads = model_loads(problem, stations, evaluation, unit)
        charts["models"] = _figure("Loads by model", loads)
    if points := contents.result.trade_off:
        charts["trade_off"] = _figure("Trade-off", [curves.trade_off(points, len(stations), unit)])
    if len(history) > 1:
        whole = problem.objective in words.COUNTED
        chart = curves.progress(history, words.objective_name(problem.objective), whole)
        charts["progress"] = _figure("Best and bound over time", [chart])
    return charts


def _work_charts(contents: Contents) -> dict[str, Markup]:
    drawn = contents.bars, contents.evaluation.cycle_time, contents.unit
    charts = {"yamazumi": _figure("Yamazumi chart", yamazumi(*drawn))}
    if contents.problem.scheduled:
        charts["timelines"] = _figure("Timelines of the operators", timelines(*drawn))
    return charts


def _nearest_charts(contents: Contents) -> dict[str, Markup]:
    return _work_charts(contents.nearest) if contents.nearest and contents.nearest.stations else {}


def _printable(value: object) -> object:
    return words.printable(value) if type(value) is str else value


def _figure(label: str, drawings: Iterable[svg.Drawing]) -> Markup:
    """Each row is an element of its own, so that a printed page can end between two."""
    return Markup("".join(drawing.svg(label) for drawing in drawings))
