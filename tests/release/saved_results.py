"""What the installed Taktline reads from a saved result."""

import dataclasses
import json
import warnings

import taktline

from .commands import PROBLEMS, records

SUFFIXES = (".html", ".xlsx", ".csv", ".json", ".svg")


def contents(folder, file):
    """The file as a balance with its figures and, if it is a table, as a line with its rules."""
    problem = PROBLEMS[file.removeprefix("results/").partition(".")[0]]
    found = {"balance": records(folder, f"evaluate {problem} {file}")}
    if file.endswith((".csv", ".xlsx")):
        with warnings.catch_warnings(action="ignore", category=taktline.InputWarning):
            table = dataclasses.asdict(taktline.read(folder / file))
        found["problem"] = json.loads(json.dumps(table, default=float))
    return found
