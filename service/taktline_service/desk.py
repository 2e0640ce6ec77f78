"""The front end's computing, on threads, so that the event loop keeps every deadline."""

import asyncio
import dataclasses
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

from taktline import InputError, Options, Problem, evaluate
from taktline.v1 import service_pb2 as pb
from taktline.wire import requests, results
from taktline_service.limits import Limits
from taktline_service.statuses import busy, invalid
from taktline_solvers import analyze
from taktline_solvers.admission import admit
from taktline_workers.store.jobs import NewJob

_Result = TypeVar("_Result")

_LARGE_BYTES = 2**16
_OPTION_FIELDS = {field.name for field in dataclasses.fields(Options)}


class _Window:
    """Some threads, and a bounded line of work before them."""

    def __init__(self, threads: int, room: int) -> None:
        self.pool = ThreadPoolExecutor(threads, thread_name_prefix="desk")
        self.room = room


class Desk:
    """Runs work by the size of its request, so that small lines never wait behind large ones."""

    def __init__(self) -> None:
        self._small = _Window(threads=3, room=1000)
        self._large = _Window(threads=1, room=16)

    async def run(self, size: int, work: Callable[..., _Result], *arguments: Any) -> _Result:
        """Do the work for a request of `size` bytes, or refuse it if too many wait."""
        window = self._large if size > _LARGE_BYTES else self._small
        if not window.room:
            raise busy("FRONT_END_BUSY", "this front end has too many requests to read")
        window.room -= 1
        try:
            return await asyncio.wrap_future(window.pool.submit(work, *arguments))
        finally:
            window.room += 1

    def close(self) -> None:
        """Drop the work that has not begun."""
        for window in (self._small, self._large):
            window.pool.shutdown(wait=False, cancel_futures=True)


def weight(problem: Any, size: int) -> int:
    """The size that stands for a request's work. A range is solved for each of its counts."""
    counts = problem.stations - problem.min_stations + 1 if problem.min_stations else 1
    return size * max(1, int(counts))


def admit_job(request: pb.SolveRequest | pb.SubmitJobRequest, limits: Limits) -> NewJob:
    """Check a request, and find its first balance."""
    limits.check_ids([request.request_id], "request_id")
    limits.check_options(request.options)
    with _fields_in_request():
        options = requests.options_from_proto(request.options)
        limits.check_deadline(options.deadline)
        problem = _problem(request, limits)
        first = admit(problem, options)
    objective = requests.OBJECTIVES.write(problem.objective)
    about = pb.Job(request_id=request.request_id, name=problem.line.name, objective=objective)
    return NewJob.of(about, request, options, first)


def analyze_line(request: pb.AnalyzeLineRequest, limits: Limits) -> pb.AnalyzeLineResponse:
    """Answer AnalyzeLine."""
    with _fields_in_request():
        analysis = analyze(_problem(request, limits))
    return pb.AnalyzeLineResponse(analysis=results.analysis_to_proto(analysis))


def evaluate_balance(
    request: pb.EvaluateBalanceRequest, limits: Limits
) -> pb.EvaluateBalanceResponse:
    """Answer EvaluateBalance."""
    if not request.HasField("balance"):
        raise invalid("the request has no balance", "balance")
    limits.check_balance(request.balance, "balance")
    with _fields_in_request():
        verdict = evaluate(_problem(request, limits), requests.balance_from_proto(request.balance))
    return pb.EvaluateBalanceResponse(evaluation=results.evaluation_to_proto(verdict))


def _problem(request: Any, limits: Limits) -> Problem:
    limits.check_problem(request.problem)
    return requests.problem_from_proto(request.problem)


@contextmanager
def _fields_in_request() -> Iterator[None]:
    """The model names a field within the problem or the options; a caller needs the whole path."""
    try:
        yield
    except InputError as error:
        part = "options" if error.field in _OPTION_FIELDS else "problem"
        raise invalid(str(error), f"{part}.{error.field}".rstrip(".")) from None
