"""The `solve` command."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from taktline import InputError, Options, Problem, Update
from taktline_cli.exits import Exit, exit_for
from taktline_cli.flags.connection import SECTION, Connection
from taktline_cli.flags.declaration import Flag, Json
from taktline_cli.flags.problem import ProblemFlags
from taktline_cli.flags.search import Search
from taktline_cli.flags.source import Source
from taktline_cli.interrupts import stop_on_signal
from taktline_cli.output.files import check_outputs, write_outputs
from taktline_cli.output.progress import progress
from taktline_cli.output.results import show_result
from taktline_cli.output.terminal import say


def solve(
    source: Source,
    problem_flags: ProblemFlags,
    search: Search,
    connection: Connection,
    embedded: Annotated[
        bool,
        Flag("embedded", None, "Start Valkey, a worker and gRPC for this one job.", SECTION),
    ] = False,
    out: Annotated[
        list[Path] | None,
        Flag("out", "FILE", "Also write .html, .xlsx, .csv, .json or .svg. Repeatable."),
    ] = None,
    as_json: Json = False,
) -> Exit:
    """Balance a line, showing each improvement.

    FILE is CSV, TSV, xlsx, xls, ods, .alb, .IN2 or a request's JSON. Ctrl-C ends the search with
    the best balance so far.
    """
    if embedded and connection.server:
        raise InputError("give --server or --embedded, not both")
    check_outputs(out or (), [*source.paths, *([search.start] if search.start else [])])
    problem, options, unit = read_job(source, problem_flags, search)
    history: list[Update] = []

    with ExitStack() as stack:
        cancel = stack.enter_context(stop_on_signal())
        solver = _solver(stack, connection, options.lanes if embedded else None)
        deadline = min(options.deadline, options.search_time or options.deadline)
        with progress(as_json, deadline) as show:

            def on_update(update: Update) -> None:
                history.append(replace(update, balance=None, evaluation=None, nearest=None))
                with _despite_closed_pipe(bool(out)):
                    show(update)

            result = solver(problem, options, on_update=on_update, cancel=cancel)
        code = exit_for(result)
        if not as_json:
            with _despite_closed_pipe(bool(out)):
                show_result(result, problem.objective, problem, unit)
        if out:
            from taktline import Report

            if not write_outputs(out, Report(problem, result, history=history, unit=unit)):
                code = code or Exit.BAD_INPUT
    return code


def read_job(
    source: Source, problem_flags: ProblemFlags, search: Search
) -> tuple[Problem, Options, str | None]:
    """The problem and the options that the file and the flags give, and the unit of the times."""
    reading = source.read(problem_flags.question)
    problem, unit = problem_flags.apply(reading.problem)
    if search.smooth:
        problem = problem.replace(smooth=True)
    return problem, search.options(problem, reading.options), unit


@contextmanager
def _despite_closed_pipe(files_to_write: bool) -> Iterator[None]:
    """A reader that leaves early, as `head` does, ends the command unless files are still owed."""
    try:
        yield
    except BrokenPipeError:
        if not files_to_write:
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _solver(
    stack: ExitStack, connection: Connection, embedded_lanes: int | None
) -> Callable[..., Update]:
    if embedded_lanes:
        from taktline import Client
        from taktline_cli.embedded.stack import embedded_stack

        say("Starting Valkey, a worker and the gRPC front end")
        address = stack.enter_context(embedded_stack(embedded_lanes))
        return stack.enter_context(Client(address)).solve
    if connection.server:
        return stack.enter_context(connection.client()).solve
    import taktline_solvers

    return taktline_solvers.solve
