"""Runs the `taktline` command in this process, on the lines that are stored with a release."""

import io
import json
import os
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from unittest.mock import patch

from taktline_cli.main import main

PROBLEMS = {
    "moves": "lines/kettle.csv --cycle-time 56 --stations 5 --minimize moves",
    "u-line": "lines/bicycle.csv --cycle-time 7 --layout u",
    "range": "lines/bicycle.csv --stations 2-3",
    "equipment": "lines/gearbox.csv --cycle-time 80 --equipment manual=40 --equipment robot=55",
    "models": "lines/chairs.csv --cycle-time 60 --model basic=70 --model deluxe=30:85",
}


def run(folder, arguments):
    """The exit code and the standard output of a command that is run in `folder`."""
    variables = {k: v for k, v in os.environ.items() if not k.startswith("TAKTLINE_")}
    output = io.StringIO()
    with (
        chdir(folder),
        patch.dict(os.environ, variables, clear=True),
        patch.object(sys, "argv", ["taktline", *arguments.split()]),
        redirect_stdout(output),
        redirect_stderr(io.StringIO()),
    ):
        try:
            main()
        except SystemExit as ended:
            return int(ended.code), output.getvalue()
    raise AssertionError("the command gave no exit code")


def records(folder, arguments):
    """The objects that a command prints with --json."""
    return [json.loads(line) for line in run(folder, f"{arguments} --json")[1].splitlines()]
