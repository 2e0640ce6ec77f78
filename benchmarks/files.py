"""Times reading tables, writing reports, and the command from start to exit.

Run `python -m benchmarks.files`. It exits with 1 if a target is missed.
"""

import csv
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

import xlsxwriter  # type: ignore[import-untyped]

import taktline
from benchmarks.generate import random_line
from taktline.readers.vocabulary.units import parse_amount
from taktline.reports.report import FORMATS
from taktline_solvers import solve

EXAMPLE = Path(__file__).parents[1] / "examples" / "e-bike.csv"
MOST_GROWTH = 1.5
"""How much longer a row may take in a table that is four times as long."""


class Figure(NamedTuple):
    """One measurement, which must be below its target."""

    what: str
    value: float
    unit: str
    target: float


def median_seconds(action: Callable[[], object], runs: int = 3) -> float:
    """The median wall time of an action."""
    times = []
    for _ in range(runs):
        started = time.perf_counter()
        action()
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def save_table(path: Path, size: int) -> None:
    """A planner's table: a title, German headers, ids with spaces, decimal commas and a total."""
    rows = [["Linie 4"], [], ["Vorgang", "Bezeichnung", "Zeit (s)", "Vorgänger", "Menge"]]
    line = random_line(size, 1).line
    for task in line:
        before = ", ".join(f"AG {each}" for each in task.predecessors) or "-"
        rows.append([f"AG {task.id}", f"Teil {task.id} fügen", f"{task.time},5", before, "1"])
    rows.append(["Summe", "", str(sum(task.time or 0 for task in line) + size // 2)])
    if path.suffix == ".csv":
        with path.open("w", encoding="utf-8-sig", newline="") as file:
            csv.writer(file, delimiter=";").writerows(rows)
        return
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)


def reading(folder: Path) -> Iterator[Figure]:
    """10,000 rows, and the cost of a row at 40,000."""
    for suffix in (".csv", ".xlsx"):
        seconds = []
        for size in (10_000, 40_000):
            save_table(path := folder / f"{size}{suffix}", size)
            seconds.append(median_seconds(partial(_read, path)))
        yield Figure(f"read 10,000 rows of {suffix}", seconds[0], "s", 2)
        growth = seconds[1] / seconds[0] / 4
        yield Figure("  time a row at 40,000 rows, against 10,000", growth, "x", MOST_GROWTH)


def other_layouts(folder: Path) -> Iterator[Figure]:
    """10,000 tasks in the layouts that cost most, and files that must be refused quickly."""
    draw, line = random.Random(1), random_line(10_000, 1).line
    rows = [["Task", "Name", "Time", "Predecessors"]] + [
        [task.id, f"Fit part {task.id}", str(task.time), ",".join(task.predecessors) or "-"]
        for task in line
    ]
    study = [["Task", *(f"Obs {number}" for number in range(1, 11)), "Predecessors"]] + [
        [task, *(str(draw.randint(100, 9999) / 100) for _ in range(10)), before]
        for task, _, _, before in rows[1:]
    ]
    texts = {
        "with 10 readings each": "\n".join(map(";".join, study)),
        "separated by spaces": "\n".join(map(" ".join, rows)),
        "across the columns": "\n".join(map(";".join, zip(*rows, strict=True))),
    }
    path = folder / "table.txt"
    for what, text in texts.items():
        path.write_text(text)
        yield Figure(f"read 10,000 tasks {what}", median_seconds(partial(_read, path)), "s", 2)
    request = '{"problem":{"line":{"tasks":[%s]}}}'
    floods = {
        "3 MB of JSON": request % ",".join(["{}"] * 10**6),
        "18 MB of JSON": request % ",".join(['{"id":"","t":0.0}'] * 10**6),
        "CSV": "task,time\n" + ",\n" * 10**6,
    }
    for what, text in floods.items():
        path.write_text(text)
        seconds = median_seconds(partial(_refuse, path))
        yield Figure(f"refuse a million empty tasks, {what}", seconds, "s", 2)


def _read(path: Path) -> None:
    """Read as a new process would, without what earlier runs have parsed."""
    parse_amount.cache_clear()
    with warnings.catch_warnings(action="ignore", category=taktline.InputWarning):
        taktline.read(path)


def _refuse(path: Path) -> None:
    with suppress(taktline.InputError):
        taktline.read(path)
        raise SystemExit(f"{path} was not refused")


def writing(folder: Path) -> Iterator[Figure]:
    """Every output for 1000 tasks."""
    problem = random_line(1000, 1)
    history: list[taktline.Update] = []
    result = solve(problem, taktline.Options(deadline=1), on_update=history.append)

    def write(path: Path) -> None:
        taktline.Report(problem, result, history=history).write(path)

    for suffix in FORMATS:
        path = folder / f"report{suffix}"
        yield Figure(f"write {suffix} for 1000 tasks", median_seconds(partial(write, path)), "s", 3)
    yield Figure("size of that .html", (folder / "report.html").stat().st_size / 1e6, "MB", 5)


def starting(folder: Path) -> Iterator[Figure]:
    """The command on an easy line, with its bytecode cached as an installed package has it."""
    cached = {**os.environ, "PYTHONPYCACHEPREFIX": str(folder), "PYTHONDONTWRITEBYTECODE": ""}
    program = shutil.which("taktline", path=Path(sys.executable).parent) or "taktline"
    command = [program, "solve", str(EXAMPLE), "--cycle-time", "270"]
    run = partial(subprocess.run, command, capture_output=True, check=True, env=cached)
    yield Figure("taktline solve, from start to exit", median_seconds(run, 11), "s", 0.5)


def main() -> None:
    """Print each figure beside its target."""
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        for figures in (starting, reading, other_layouts, writing):
            for what, value, unit, target in figures(Path(folder)):
                verdict = "met" if value < target else "MISSED"
                print(f"{what:45} {value:6.2f} {unit:2}  under {target:<3}  {verdict}", flush=True)
                missed |= value >= target
    sys.exit(missed)


if __name__ == "__main__":
    main()
