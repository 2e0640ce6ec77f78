"""A result as a workbook: a summary, the stations with a chart, and the tasks."""

import io
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import xlsxwriter  # type: ignore[import-untyped]

from taktline.reports import svg
from taktline.reports.contents import Contents, efficiency
from taktline.reports.records import plain_number
from taktline.reports.tables import Row, task_rows, with_unit
from taktline.reports.words import station_limits

_LONGEST_CELL = 32_767
_WIDEST_COLUMN = 60
_EACH = "load:each operator"
_SHARES = ("utilisation", "efficiency", "overrun", "share")


def render(contents: Contents) -> bytes:
    """An xlsx file. Text is always written as text, never as a formula, a number or a link."""
    out = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(out, options) as book:
        _summary(book, contents)
        stations = _station_rows(contents)
        _chart(book, _table(book, "Stations", stations, contents.unit), list(stations[0]), contents)
        _table(book, "Tasks", task_rows(contents), contents.unit)
        for name, totals in _totals(contents).items():
            if totals:
                _table(book, name, totals, contents.unit)
        if points := contents.result.trade_off:
            rows: list[Row] = [
                {
                    "stations": point.stations,
                    "shortest cycle time": plain_number(point.cycle_time),
                    "lower bound": plain_number(point.lower_bound),
                    "efficiency": efficiency(point, contents.evaluation),
                    "proven": "yes" if point.proven else "no",
                }
                for point in points
            ]
            _table(book, "Trade-off", rows, contents.unit)
    return out.getvalue()


def _summary(book: Any, contents: Contents) -> None:
    sheet = book.add_worksheet("Summary")
    sheet.hide_gridlines(2)
    sheet.set_column(0, 1, 24)
    sheet.fit_to_pages(1, 0)
    bold, muted = book.add_format({"bold": True}), book.add_format({"font_color": svg.MUTED})
    _write(sheet, 0, 0, contents.title, book.add_format({"bold": True, "font_size": 16}))
    _write(sheet, 1, 0, contents.question, muted)
    _write(sheet, 2, 0, station_limits(contents.problem), muted)
    _write(sheet, 3, 0, contents.verdict.headline, bold)
    _write(sheet, 4, 0, contents.verdict.detail)
    formats = {"Efficiency": "0.0%", "Highest overrun chance": "0.0%", "Smoothness index": "0.00"}
    for row, (label, value, _) in enumerate(contents.figures, 6):
        timed = contents.unit and label.endswith("time")
        _write(sheet, row, 0, f"{label} ({contents.unit})" if timed else label, muted)
        look = book.add_format({"bold": True, "num_format": formats.get(label, "General")})
        sheet.write_number(row, 1, plain_number(Decimal(value)), look)
    for row, notice in enumerate(contents.result.notices, 7 + len(contents.figures)):
        _write(sheet, row, 0, notice, muted)


def _station_rows(contents: Contents) -> list[Row]:
    cycle_time, rows = contents.evaluation.cycle_time, []
    for station in contents.stations:
        row: Row = {
            "station": station.number,
            "load": plain_number(station.load),
            "idle": plain_number(station.idle(cycle_time)),
            "utilisation": station.utilisation(cycle_time) if cycle_time else 1.0,
            "limit": plain_number(cycle_time),
        }
        if contents.evaluation.operators:
            row[_EACH] = plain_number(station.load_each)
        for column in contents.columns:
            value = column.values[station.number - 1]
            row[column.title] = plain_number(value) if isinstance(value, Decimal) else value
        for name, loads in contents.evaluation.model_loads.items():
            row[f"load:{name}"] = plain_number(loads[station.number - 1])
        if contents.problem.equipment:
            row["equipment"] = station.resource
        for title, back in (("tasks", False), ("back tasks", True)):
            if not back or contents.problem.layout == "u":
                row[title] = "; ".join(each.task.id for each in station.tasks if each.back == back)
        rows.append(row)
    return rows


def _totals(contents: Contents) -> dict[str, list[Row]]:
    machines = contents.evaluation.machines_needed
    return {
        "Machines": [{"machine": name, "needed": count} for name, count in machines.items()],
        "Categories": [
            {"category": each.label, "time": plain_number(each.time), "share": each.share}
            for each in contents.categories
        ],
    }


def _table(book: Any, name: str, rows: Sequence[Row], unit: str | None) -> Any:
    sheet = book.add_worksheet(name)
    header = book.add_format({"bold": True, "font_color": "white", "bg_color": svg.ACCENT})
    looks = {
        "text": book.add_format({"num_format": "@"}),
        "share": book.add_format({"num_format": "0.0%"}),
        "number": book.add_format({"align": "left"}),
    }
    looks["share"].set_align("left")
    for column, title in enumerate(rows[0]):
        values = [row[title] for row in rows]
        _write(sheet, 0, column, with_unit(title, unit), header)
        for row, value in enumerate(values, 1):
            kind = "text" if isinstance(value, str) else "share" if title in _SHARES else "number"
            _write(sheet, row, column, value, looks[kind])
        longest = max((len(value) for value in values if isinstance(value, str)), default=6)
        width = max(longest, len(with_unit(title, unit)) + 2) + 2
        sheet.set_column(column, column, min(width, _WIDEST_COLUMN))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(rows[0]) - 1)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    return sheet


def _write(sheet: Any, row: int, column: int, value: object, look: Any = None) -> None:
    if isinstance(value, int | float):
        sheet.write_number(row, column, value, look)
    elif value:
        words = str(value)[:_LONGEST_CELL].encode(errors="replace").decode()
        if words.startswith("<r>") and words.endswith("</r>"):
            words += " "  # XlsxWriter would pass it on as its own rich-text markup
        sheet.write_string(row, column, words, look)


def _chart(book: Any, sheet: Any, titles: list[str], contents: Contents) -> None:
    count = len(contents.stations)

    def series(title: str) -> dict[str, object]:
        column = titles.index(title)
        return {
            "categories": [sheet.name, 1, 0, count, 0],
            "values": [sheet.name, 1, column, count, column],
        }

    chart, limit = book.add_chart({"type": "column"}), book.add_chart({"type": "line"})
    load, name = (_EACH, "load per operator") if _EACH in titles else ("load", "load")
    chart.add_series({**series(load), "name": name, "fill": {"color": svg.ACCENT}, "gap": 40})
    dashes = {"color": svg.LIMIT, "dash_type": "dash", "width": 1.5}
    limit.add_series({**series("limit"), "name": "cycle time", "line": dashes})
    chart.combine(limit)
    chart.set_title({"name": "Load by station", "name_font": {"size": 13}})
    chart.set_x_axis({"name": "station"})
    grid = {"visible": True, "line": {"color": svg.GRID}}
    chart.set_y_axis({"name": with_unit("load", contents.unit), "min": 0, "major_gridlines": grid})
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": min(max(40 * count, 640), 1400), "height": 380})
    sheet.insert_chart(1, len(titles) + 1, chart)
