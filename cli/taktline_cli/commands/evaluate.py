"""The `evaluate` command."""

from pathlib import Path
from typing import Annotated

import taktline
from taktline import Balance, InputError, Problem
from taktline.reports.records import balance_record, to_json
from taktline.reports.words import counted
from taktline_cli.exits import Exit
from taktline_cli.flags.connection import Connection
from taktline_cli.flags.declaration import Argument, Json
from taktline_cli.flags.problem import ProblemFlags
from taktline_cli.flags.source import Source
from taktline_cli.output.results import show_balance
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
    reading = source.read()
    problem, unit = problem_flags.apply(reading.problem)
    if balance_file:
        balance = taktline.read_balance(balance_file, problem)
    else:
        balance = _todays_balance(source, problem)
    if problem.layout != "u" and any(station.back_tasks for station in balance.stations):
        note("this is the balance of a U-line; pass --layout u to check it as one")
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
        show_balance(balance, evaluation, problem.line, unit)
        if violations:
            show(f"Not valid: {counted(len(violations), 'violation')}.", "bold red")
        else:
            show("Valid: the balance keeps every precedence, limit and rule.", "bold green")
        for violation in violations:
            show(f"- {violation.message}")
    return Exit.INFEASIBLE if violations else Exit.BALANCE


def _todays_balance(source: Source, problem: Problem) -> Balance:
    if not problem.current:
        raise InputError(f"{source.file} has no column `station`; name a file with the balance")
    if problem.layout == "u" or problem.equipment:  # the table also gives sides or equipment
        from taktline.readers.balances import read_balance_file

        return read_balance_file(source.file, problem.line, source.hints())
    stations: list[list[str]] = [[] for _ in range(max(problem.current.values()))]
    for task, station in problem.current.items():
        stations[station - 1].append(task)
    return Balance(stations)
