"""The request for the page's next job, and the reports of its last one."""

from importlib import import_module

from google.protobuf.json_format import MessageToDict

from taktline import InputError, Options, Problem, Rules, evaluate
from taktline.question.values import plain
from taktline.reports.report import FORMATS
from taktline.v1 import service_pb2
from taktline.wire.requests import options_to_proto
from taktline_service.http.page.contents import contents_of
from taktline_service.http.page.fields import Fields, checked_proto, encoded
from taktline_service.http.page.messages import message
from taktline_service.http.proto_json import compact, parse_object
from taktline_service.limits import RequestLimits
from taktline_service.statuses import invalid


def job(body: bytes, limits: RequestLimits) -> bytes:
    """The request of SubmitJob, with the pins as rules and any valid balance as the start."""
    request = Fields(parse_object(body), limits)
    problem, balance = request.problem()[0], request.balance()
    try:
        problem = _pinned(problem, request.pins())
        typed = request.texts("form").get("seconds", "").strip()
        seconds = float(plain(typed, "the time to search")) if typed else Options().deadline
        start = balance if balance and evaluate(problem, balance).valid else None
        options = options_to_proto(Options(deadline=seconds, start=start))
    except InputError as error:
        return compact({"refusal": message(str(error))})
    pinned = checked_proto(problem, limits)
    submission = MessageToDict(service_pb2.SubmitJobRequest(problem=pinned, options=options))
    return compact({"request": submission, "problem": encoded(pinned), "seconds": seconds})


def report(body: bytes, limits: RequestLimits) -> bytes:
    """The report or the workbook of the balance that the page shows."""
    request = Fields(parse_object(body), limits)
    contents = contents_of(request, *request.problem(), request.balance())
    kind = request.get("format", str)
    if kind != "html" and not (kind == "xlsx" and contents.stations):
        raise invalid("the format is html or, where there is a balance, xlsx", "format")
    return bytes(import_module(f"taktline.reports.{FORMATS[f'.{kind}']}").render(contents))


def _pinned(problem: Problem, pins: dict[str, int]) -> Problem:
    rules = problem.rules
    for task, station in pins.items():
        if station not in rules.allowed_stations.get(task, (station,)):
            raise InputError(f"task {task} is pinned at station {station}, where it is not allowed")
    allowed = {**rules.allowed_stations, **{task: (station,) for task, station in pins.items()}}
    return problem.replace(rules=Rules(rules.together, rules.apart, allowed)) if pins else problem
