"""Runs the `taktline` command as a user would."""

import json
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
COMMAND = [sys.executable, "-c", "from taktline_cli.start import start; start()"]


def environment(**variables):
    own = {name: value for name, value in os.environ.items() if not name.startswith("TAKTLINE_")}
    return {**own, "PYTHONUTF8": "1", **variables}


def start(*arguments, **more):
    """The command in a process group of its own, as a shell would start it."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "env": environment()}
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.Popen(command, text=True, start_new_session=True, **pipes | more)


def records(output):
    return [json.loads(line) for line in output.splitlines()]
