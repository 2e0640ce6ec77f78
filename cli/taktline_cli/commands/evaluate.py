"""The `evaluate` command."""

from pathlib import Path
from typing import Annotated

import taktline
from taktline import Balance, InputError, Problem
from taktline.reports.records import balance_record, to_json
from taktline.reports.words import counted
from taktline.staffing import completed
from taktline_cli.exits import Exit
from taktline_cli.flags.balance import balance_in
from taktline_cli.flags.connection import Connection
from taktline_cli.flags.declaration import Argument, Json
from taktline_cli.flags.problem import ProblemFlags
from taktline_cli.flags.source import Source
from taktline_cli.output.results import show_balance, show_violations
from taktline_cli.output.terminal import note, show


def evaluate(
    source: Source,
    problem_flags: ProblemFlags,
    connection: Connection,
    balance_file: Annotated[Path | None, Argument("[BALANCE]")] = None,
    as_json: Json = False,
) -> Exit:
    """Check and measure a balance of your own.

    FILE is the line. BALANCE is any file that `solve --out` wrote, or a table with the columns
    task and station. Without it, the balance is the station column of FILE.
    """
    reading = source.read(problem_flags.question, with_balance=balance_file in (None, source.file))
    problem, unit = problem_flags.apply(reading.problem)
    if balance_file:
        balance = balance_in(balance_file, problem)
    else:
        balance = _todays_balance(source, problem)
    _note_other_kind(problem, balance)
    if connection.server:
        with connection.client() as client:
            evaluation = client.evaluate(problem, balance)
    else:
        evaluation = taktline.evaluate(problem, balance)
    violations = evaluation.violations
    if as_json:
        verdict = {"valid": evaluation.valid, "violations": violations}
        print(to_json(verdict | balance_record(balance, evaluation)))
    else:
        show_balance(balance, evaluation, problem, unit)
        if violations:
            show(f"Not valid: {counted(len(violations), 'violation')}.", "bold red")
        else:
            show("Valid: the balance keeps every precedence, limit and rule.", "bold green")
        show_violations(violations)
    return Exit.INFEASIBLE if violations else Exit.BALANCE


def _todays_balance(source: Source, problem: Problem) -> Balance:
    if not problem.current:
        raise InputError(f"{source.file} has no column `station`; name a file with the balance")
    staffed = problem.parallel or problem.scheduled or problem.team
    in_table = source.file.suffix.lower() != ".json" and (
        source.file.is_file() or str(source.file) == "-"
    )
    if problem.layout == "u" or problem.equipment or (staffed and in_table):
        return balance_in(source.file, problem, source.hints())  # it has further columns
    stations: list[list[str]] = [[] for _ in range(max(problem.current.values()))]
    for task, station in problem.current.items():
        stations[station - 1].append(task)
    notices: list[str] = []
    balance = completed(problem, Balance(stations), {}, notices)
    for notice in notices:
        note(notice)
    return balance


def _note_other_kind(problem: Problem, balance: Balance) -> None:
    stations = balance.stations
    if problem.layout != "u" and any(station.back_tasks for station in stations):
        note("this is the balance of a U-line; pass --layout u to check it as one")
    if any(station.schedule for station in stations):
        if not problem.scheduled:
            note("this balance has schedules; pass --layout two-sided or --crew K to check them")
    elif not problem.parallel and any(station.operators > 1 for station in stations):
        note("this balance has several operators at a station; pass --parallel K to allow them")
