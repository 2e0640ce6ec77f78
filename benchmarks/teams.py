"""The suites of lines with a team: operators whose times differ, and robots."""

import csv
import random
import re
from collections.abc import Iterator
from pathlib import Path

import taktline
from taktline import Problem, Task

NAMES = ("teams", "robots", "teams-1000")
_LARGE_TEAMS = {1: 20, 76: 50, 151: 100, 226: 20, 301: 50, 376: 100, 451: 200}
"""The size of the team for some of Otto's lines of 1000 tasks."""
_CANNOT = 0.1
_CORRECTED_OPTIMA = {"wee-mag/77": 18}
"""The table has 17, which three different exact searches refute; see docs/teams.md."""


def lines(suite: str, data: Path) -> Iterator[tuple[str, Problem, int | None, int | None]]:
    """Each line's name and problem, and its published lower and upper bound."""
    if suite == "teams":
        for row in csv.DictReader((data / "published/teams.csv").read_text().splitlines()):
            problem = taktline.read(data / "teams" / f"{row['instance']}.txt")
            optimum = _CORRECTED_OPTIMA.get(row["instance"])
            lower, upper = optimum or int(row["lower"]), optimum or int(row["upper"])
            yield row["instance"], problem, lower, upper
    elif suite == "robots":
        files = (data / "robots").glob("P*.txt")
        for file in sorted(files, key=lambda f: [int(n) for n in re.findall(r"\d+", f.stem)]):
            yield file.stem, taktline.read(file), None, None
    else:
        for number, size in _LARGE_TEAMS.items():
            line = taktline.read(data / f"otto/n1000/instance_n=1000_{number}.alb")
            yield f"n=1000_{number}x{size}", _with_team(line, size, number), None, None


def _with_team(problem: Problem, size: int, seed: int) -> Problem:
    """Members take from half to twice a task's time, and cannot do one task in ten."""
    draw, names = random.Random(seed), [str(number + 1) for number in range(size)]
    tasks = [
        Task(
            task.id,
            predecessors=task.predecessors,
            times={
                name: round(float(task.time or 0) * 2 ** draw.uniform(-1, 1))
                for name in names
                if draw.random() >= _CANNOT
            },
        )
        for task in problem.line
    ]
    return Problem(tasks, team=dict.fromkeys(names, 1))
