"""The `taktline` command. Each command loads what it needs when it runs, to start quickly."""

import io
import sys
from typing import TextIO

import click

from taktline import BusyError, InputError, JobNotFoundError, TaktlineError, UnavailableError
from taktline_cli.commands.analyze import analyze
from taktline_cli.commands.app import app as page
from taktline_cli.commands.evaluate import evaluate
from taktline_cli.commands.jobs import jobs
from taktline_cli.commands.serve import serve, worker
from taktline_cli.commands.solve import solve
from taktline_cli.commands.strategies import strategies
from taktline_cli.exits import Exit
from taktline_cli.flags.declaration import command
from taktline_cli.output.terminal import say

_FLAGS = {
    "cycle_time": "--cycle-time, --demand or --stations",
    "current": "the column `station`",
    "min_stations": "--stations",
    "models": "--model",
    "limits": "--limit",
    "safety_factor": "--confidence",
    **{
        field: "--" + field.replace("_", "-")
        for field in (
            *("stations", "layout", "equipment", "max_moves", "smooth"),
            *("parallel", "operators", "crew", "team", "max_machines"),
            *("deadline", "search_time", "gap", "lanes", "seed", "priority", "start"),
        )
    },
}
"""Where the user sets each field that an error may be about."""

_CODES: dict[type[TaktlineError], Exit] = {
    JobNotFoundError: Exit.BAD_INPUT,
    UnavailableError: Exit.UNREACHABLE,
    BusyError: Exit.UNREACHABLE,
}


@click.group(context_settings={"max_content_width": 100, "help_option_names": ["-h", "--help"]})
@click.version_option(package_name="taktline", message="taktline %(version)s")
def app() -> None:
    """Balance assembly lines. Each flag is also a variable: --deadline is TAKTLINE_DEADLINE."""


for function in (solve, analyze, evaluate, strategies, page, serve, worker):
    app.add_command(command(function))
app.add_command(jobs)


def _buffered(stream: TextIO) -> TextIO:
    """Under PYTHONUNBUFFERED, Python drops the rest of a write that a signal cuts short."""
    if not isinstance(getattr(stream, "buffer", None), io.FileIO):
        return stream
    return open(stream.fileno(), "w", 1, stream.encoding, stream.errors, closefd=False)


def main() -> None:
    """Run the command, and turn an error that is meant for the user into one line and a code."""
    sys.stdout, sys.stderr = _buffered(sys.stdout), _buffered(sys.stderr)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        app(prog_name="taktline")
    except InputError as error:
        field = error.field.removeprefix("problem.").removeprefix("options.").partition(".")[0]
        where = _FLAGS.get(field)
        say(f"error: {error}" + (f" (see {where})" if where else ""))
        sys.exit(Exit.BAD_INPUT)
    except TaktlineError as error:
        say(f"error: {error}")
        sys.exit(_CODES.get(type(error), Exit.FAILED))
