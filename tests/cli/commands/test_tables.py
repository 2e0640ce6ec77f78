"""Planners' tables, from the command line."""

import csv
import shlex
import subprocess

import pytest

from tests.cli.running import start
from tests.task_tables import CSV

FOLLOWED = {
    "second-time-column.xlsx": "--column time=AT",
    "settings-sheet-first.xlsx": "--column time=Basic",
}


def test_the_shared_tables(shared, run, monkeypatch):
    if not (folder := shared / "tables").is_dir():
        pytest.skip("the planners' tables are not in ../shared")
    monkeypatch.chdir(folder)
    with (folder / "expected.csv").open() as file:
        for row in csv.DictReader(file):
            words = ["analyze", row["file"], *shlex.split(row["flags"])]
            if advice := FOLLOWED.get(row["file"]):
                assert advice in run(words).stderr
                words += advice.split()
            told = " ".join(run(words).stderr.split())
            size = f"{row['tasks']} tasks, {row['arcs']} arcs, total time {row['total time']}"
            assert size in told, row["file"]


def test_a_dash_reads_standard_input():
    process = start("analyze", "-", "--cycle-time", 8, stdin=subprocess.PIPE)
    _, told = process.communicate(CSV)
    assert process.returncode == 0
    assert "Read standard input: columns task, time, predecessors; 5 tasks, 5 arcs" in told
