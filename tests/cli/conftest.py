import os
import sys
from subprocess import CompletedProcess

import pytest

from taktline_cli.main import main


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    """Run the command in this process, in an empty folder. Strings are split at spaces."""
    monkeypatch.chdir(tmp_path)
    for name in [name for name in os.environ if name.startswith("TAKTLINE_")]:
        monkeypatch.delenv(name)

    def run(*parts):
        arguments = []
        for part in parts:
            words = part.split() if isinstance(part, str) else part
            arguments += words if isinstance(words, list) else [str(words)]
        monkeypatch.setattr(sys, "argv", ["taktline", *arguments])
        with pytest.raises(SystemExit) as ended:
            main()
        return CompletedProcess(arguments, ended.value.code, *capsys.readouterr())

    return run


@pytest.fixture(scope="module")
def server():
    """The address of a real stack."""
    from taktline_cli.embedded.stack import embedded_stack

    with embedded_stack(1) as address:
        yield address


@pytest.fixture
def hard_line(tmp_path):
    """A line that no strategy proves within the time of a test."""
    from benchmarks.generate import random_line

    rows = [
        f"{task.id},{350 + number * 7919 % 301},{' '.join(task.predecessors)}\n"
        for number, task in enumerate(random_line(600, 1).line)
    ]
    path = tmp_path / "hard.csv"
    path.write_text("task,time,predecessors\n" + "".join(rows))
    return path
