"""A balance as the page draws it: every block measured, and every figure in words."""

from decimal import Decimal
from typing import Any

from google.protobuf.json_format import MessageToDict

from taktline import Layout, Problem
from taktline.reports import svg, words
from taktline.reports.contents import Contents, efficiency
from taktline.reports.stations import Loaded
from taktline.wire.requests import balance_to_proto
from taktline_service.http.page.changes import Arrangement, lane_count
from taktline_service.http.page.contents import OwnBalance, Solved, contents_of
from taktline_service.http.page.fields import Fields
from taktline_service.http.page.messages import parts
from taktline_service.http.proto_json import compact, parse_object
from taktline_service.limits import RequestLimits

_TICKS = 7
_SIDES = {1: "left", 2: "right"}
_OPERATORS_OFFERED = 12
_NO_CHART = {
    **dict.fromkeys(("figures", "violations", "stations", "tradeOff"), ()),
    **dict.fromkeys(("balance", "staffing")),
    "scale": {"top": 1, "cycleTime": 0, "label": "", "ticks": ()},
}


def view(body: bytes, limits: RequestLimits) -> bytes:
    """Make the request's changes to its balance, check it, and describe it."""
    request = Fields(parse_object(body), limits)
    problem, checker = request.problem()
    balance, pins = request.balance(), request.pins()
    if balance:
        arrangement = Arrangement(problem, checker, balance, pins)
        for change in request.each("changes"):
            arrangement.apply(change)
        balance, pins = arrangement.balance, arrangement.pins
    contents = contents_of(request, problem, checker, balance)
    result, unit = contents.result, contents.unit
    best, bound = (
        "" if value is None else words.amount(problem.objective, value, unit)
        for value in (result.objective, result.lower_bound)
    )
    return compact(
        {
            **(_chart(contents.nearest or contents) if balance else _NO_CHART),
            "pins": list(pins.items()),
            "question": f"{contents.question} {words.station_limits(problem)}".strip(),
            "verdict": _verdict(contents),
            "best": best,
            "bound": bound,
            "notices": () if isinstance(contents, OwnBalance) else result.notices,
            "turnable": problem.layout is Layout.U,
        }
    )


def _verdict(contents: Contents) -> dict[str, Any]:
    (headline, detail), tone = contents.verdict, contents.result.outcome.value
    if isinstance(contents, OwnBalance):
        tone = "valid" if contents.evaluation.valid else "broken"
    elif contents.nearest:
        detail += " The chart shows the nearest attempt, and below it what that breaks."
    elif isinstance(contents, Solved) and contents.pinned and not contents.stations:
        detail += " Undo brings back the last balance with its pins."
    return {"tone": tone, "headline": headline, "parts": parts(detail)}


def _chart(contents: Contents) -> dict[str, Any]:
    problem, evaluation, balance = contents.problem, contents.evaluation, contents.result.balance
    assert balance is not None
    lanes, cycle_time = lane_count(problem, balance), evaluation.cycle_time
    stations = [_station(contents, station, lanes) for station in contents.stations]
    ends = (
        block["start"] + block["length"] + station["margin"]
        for station in stations
        for lane in station["lanes"]
        for block in lane["tasks"]
    )
    top = max(float(cycle_time), *ends, 0.0) or 1.0
    return {
        "balance": MessageToDict(balance_to_proto(balance)),
        "figures": [{"label": each.label, "text": each.text} for each in contents.figures],
        "violations": [
            {"message": each.message, "tasks": each.tasks, "station": each.station}
            for each in evaluation.violations
        ],
        "stations": stations,
        "staffing": _staffing(problem, contents.stations),
        "scale": {
            "top": top,
            "cycleTime": float(cycle_time),
            "label": f"cycle time {words.number(cycle_time, contents.unit)}",
            "ticks": [(each, words.number(each)) for each in svg.ticks(0, top, _TICKS)],
        },
        "tradeOff": [
            [
                str(point.stations),
                words.number(point.cycle_time, contents.unit),
                words.percent(efficiency(point, evaluation)),
                "yes" if point.proven else f"no, bound {words.number(point.lower_bound)}",
            ]
            for point in contents.result.trade_off
        ],
    }


def _station(contents: Contents, station: Loaded, lanes: int) -> dict[str, Any]:
    problem, evaluation, index = contents.problem, contents.evaluation, station.number - 1
    turns = max(station.operators, 1) if problem.parallel else 1
    details = [f"{name} {words.number(own[index])}" for name, own in evaluation.model_loads.items()]
    details += [
        f"{column.title.removeprefix('amount:')} {column.texts[index]}"
        for column in contents.columns
        if column.texts[index] and column.title not in ("staffed by", "operators")
    ]
    several = words.counted(station.operators, "operator") if turns > 1 else ""
    return {
        "number": station.number,
        "name": station.name,
        "colour": svg.station_colour(station.number, len(contents.stations)),
        "load": words.number(station.load),
        "share": f"{int(100 * station.utilisation(evaluation.cycle_time))}%",
        "details": details,
        "margin": float(station.margin / turns),
        "lanes": [_lane(contents, station, lane, turns) for lane in range(1, lanes + 1)],
        "staff": station.resource or several,
        "staffValue": station.resource or str(station.operators),
    }


def _lane(contents: Contents, station: Loaded, lane: int, turns: int) -> dict[str, Any]:
    """One bar. Where operators take turns, it shows the time of one of them."""
    problem, tasks, label = contents.problem, list(station.tasks), ""
    if problem.scheduled:
        tasks = sorted((t for t in tasks if (t.operator or 1) == lane), key=lambda t: t.start)
        label = (not problem.crew and _SIDES.get(lane)) or f"op. {lane}"
    blocks, load = [], Decimal()
    for placed in tasks:
        blocks.append(
            {
                "id": placed.task.id,
                "name": placed.task.name,
                "time": words.number(placed.time, contents.unit),
                "start": float(placed.start if problem.scheduled else load / turns),
                "length": float(placed.time / turns),
                "back": placed.back,
                "moved": placed.moved,
                "predecessors": placed.task.predecessors,
            }
        )
        load += placed.time
    return {"label": label, "load": words.number(load), "tasks": blocks}


def _staffing(problem: Problem, stations: list[Loaded]) -> dict[str, Any] | None:
    if names := list(problem.team) or [each.name for each in problem.equipment]:
        label = "Staffed by" if problem.team else "Equipment"
        return {"label": label, "choices": [(name, name) for name in names]}
    if not problem.parallel:
        return None
    most = problem.parallel if isinstance(problem.parallel, int) else _OPERATORS_OFFERED
    counts = {*range(1, min(most, _OPERATORS_OFFERED) + 1), *(s.operators or 1 for s in stations)}
    choices = [(str(count), words.counted(count, "operator")) for count in sorted(counts)]
    return {"label": "Operators", "choices": choices}
