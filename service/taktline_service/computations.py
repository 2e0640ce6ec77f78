"""What a front end computes itself: admission, analysis and evaluation."""

import dataclasses
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from taktline import InputError, Options, Problem, evaluate
from taktline.v1 import service_pb2 as pb
from taktline.wire import requests, results
from taktline_service.budget import Budget
from taktline_service.limits import RequestLimits
from taktline_service.statuses import invalid
from taktline_solvers.admission import admit
from taktline_solvers.analysis import analyze_within
from taktline_workers.store.jobs import NewJob

_OPTION_FIELDS = {field.name for field in dataclasses.fields(Options)}


def admit_job(
    request: pb.SolveRequest | pb.SubmitJobRequest, limits: RequestLimits, budget: Budget
) -> NewJob:
    """Check a request, and find its first balance."""
    limits.check_ids([request.request_id], "request_id")
    limits.check_options(request.options)
    with _fields_in_request():
        options = requests.options_from_proto(request.options)
        limits.check_deadline(options.deadline)
        problem = _problem(request, limits)
        first = admit(problem, options, budget.start(options.deadline))
    objective = requests.OBJECTIVES.write(problem.objective)
    about = pb.Job(request_id=request.request_id, name=problem.line.name, objective=objective)
    return NewJob.of(about, request, options, first)


def analyze_line(
    request: pb.AnalyzeLineRequest, limits: RequestLimits, budget: Budget
) -> pb.AnalyzeLineResponse:
    """Answer AnalyzeLine."""
    with _fields_in_request():
        analysis = analyze_within(_problem(request, limits), budget.start())
    return pb.AnalyzeLineResponse(analysis=results.analysis_to_proto(analysis))


def evaluate_balance(
    request: pb.EvaluateBalanceRequest, limits: RequestLimits, budget: Budget
) -> pb.EvaluateBalanceResponse:
    """Answer EvaluateBalance. All of its work is needed, and grows only with the request's size."""
    if not request.HasField("balance"):
        raise invalid("the request has no balance", "balance")
    limits.check_balance(request.balance, "balance")
    with _fields_in_request():
        verdict = evaluate(_problem(request, limits), requests.balance_from_proto(request.balance))
    return pb.EvaluateBalanceResponse(evaluation=results.evaluation_to_proto(verdict))


def _problem(request: Any, limits: RequestLimits) -> Problem:
    has_named_values = limits.check_outline(request.problem)
    try:
        problem = requests.problem_from_proto(request.problem)
    except InputError:
        limits.check_named_values(request.problem.line.tasks)  # a limit is the better reason
        raise
    if has_named_values:
        limits.check_named_values(problem.line.tasks)
    return problem


@contextmanager
def _fields_in_request() -> Iterator[None]:
    """The library names a field of the problem or the options; a caller needs the whole path."""
    try:
        yield
    except InputError as error:
        part = "options" if error.field in _OPTION_FIELDS else "problem"
        raise invalid(str(error), f"{part}.{error.field}".rstrip(".")) from None
