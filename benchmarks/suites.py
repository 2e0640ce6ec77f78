"""The benchmark suites: lines with the bounds that have been published for them."""

import csv
import math
import os
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from pathlib import Path

import taktline
import taktline_solvers
from benchmarks import generate, planted, scheduled, teams
from taktline import InputError, Problem

DATA = Path(os.environ.get("TAKTLINE_BENCHMARKS", Path(__file__).parents[2] / "shared/benchmarks"))

_OTTO = {"otto-20": (20, 5), "otto-50": (50, 5), "otto-100": (100, 5), "otto-1000": (1000, 25)}
_LEAST_HARD_STATIONS = 301
_DERIVED_LINES = 20
_DISPLACED_TASKS = 50
_SUFFIXES = (".alb", ".json")

NAMES = (
    *("scholl-1", "scholl-2", "scholl-u", *_OTTO, "otto-1000-hard"),
    *(f"{name}-other" for name in _OTTO),
    *("equipment-50", "equipment-100", "rules-100", "moves-1000"),
    *("variation", "tight", "otto-100-parallel", "otto-100-cycle", "otto-1000-cycle"),
    *scheduled.NAMES,
    *teams.NAMES,
    *planted.NAMES,
    "otto-100-crew",
)


@dataclass(frozen=True)
class Case:
    """A problem, and what is published about its optimum."""

    name: str
    problem: Problem
    lower: int | None = None
    upper: int | Decimal | None = None
    is_lower_proven: bool = True
    """The table of U-lines has no method, and checked balances contradict many of its bounds."""


def load(name: str) -> list[Case]:
    """The cases of a suite, or of every line file in a folder. Each file must have its limit."""
    if name not in NAMES:
        files = sorted(file for file in Path(name).glob("*") if file.suffix.lower() in _SUFFIXES)
        if not files:
            raise InputError(f"{name} is neither a folder of .alb or .json files nor a suite")
        return [_otto_case(file) for file in files]
    if name in planted.NAMES:
        return [Case(n, each.problem, upper=each.objective) for n, each in planted.lines(name)]
    if not DATA.is_dir():
        raise InputError(f"the benchmark data is not in {DATA}; set TAKTLINE_BENCHMARKS")
    if name.startswith("scholl"):
        return list(_scholl(name))
    if name == "otto-1000-hard":
        return [
            _otto_case(DATA / "otto/n1000" / f"{row['instance']}.alb")
            for row in _rows("otto-didp-cluster")
            if "n=1000_" in row["instance"] and int(row["upper"]) >= _LEAST_HARD_STATIONS
        ]
    if name.startswith("equipment"):
        return [
            Case(case.name, generate.with_equipment(case.problem, seed))
            for seed, case in enumerate(spread(load(name.replace("equipment", "otto"))))
        ]
    if name == "rules-100":
        return [
            Case(case.name, generate.with_rules(case.problem, seed), case.lower)
            for seed, case in enumerate(load("otto-100"))
        ]
    if name == "moves-1000":
        return [_displaced(case, seed) for seed, case in enumerate(spread(load("otto-1000")))]
    if name == "variation":
        return [Case(f.stem, taktline.read(f)) for f in sorted((DATA / name).glob("*.txt"))]
    if name in scheduled.NAMES:
        return [Case(*each) for each in scheduled.two_sided(DATA / name)]
    if name in teams.NAMES:
        return [Case(*each) for each in teams.lines(name, DATA)]
    if name == "otto-100-crew":
        # What the straight line reaches, crews reach too. Its lower bounds do not hold for them.
        return [
            Case(case.name, case.problem.replace(crew=scheduled.CREW), upper=case.upper)
            for case in load("otto-100")
        ]
    if name == "tight":
        return list(_tight())
    if name == "otto-100-parallel":
        return [Case(case.name, _with_parallel(case.problem)) for case in load("otto-100")]
    if name.endswith("-cycle"):
        return [
            Case(case.name, _with_stations(case.problem, index))
            for index, case in enumerate(load(name.removesuffix("-cycle")))
        ]
    size, step = _OTTO[name.removesuffix("-other")]
    first = 3 if name.endswith("-other") else 1
    return [
        _otto_case(DATA / f"otto/n{size}/instance_n={size}_{number}.alb")
        for number in range(first, 526, step)
    ]


def spread(cases: list[Case], count: int = _DERIVED_LINES) -> list[Case]:
    """So many of the cases, evenly spaced."""
    count = min(count, len(cases))
    return [cases[index * len(cases) // count] for index in range(count)]


@cache
def _rows(table: str) -> list[dict[str, str]]:
    path = DATA / "published" / f"{table}.csv"
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


def _scholl(name: str) -> Iterator[Case]:
    for row in _rows(name):
        problem = _graph(row["graph"])
        if "stations" in row:
            limit, problem = row["stations"], problem.replace(stations=int(row["stations"]))
        else:
            layout = "u" if name == "scholl-u" else "straight"
            limit, problem = (
                row["cycle_time"],
                problem.replace(cycle_time=row["cycle_time"], layout=layout),
            )
        lower, upper = int(row["lower"]), int(row["upper"])
        yield Case(f"{row['graph']}_{limit}", problem, lower, upper, name != "scholl-u")


def _tight() -> Iterator[Case]:
    for row in csv.DictReader((DATA / "tight/known.csv").read_text().splitlines()):
        problem = taktline.read(DATA / "tight" / f"{row['instance']}.json")
        yield Case(row["instance"], problem, upper=Decimal(row["upper"]))


def _displaced(case: Case, seed: int) -> Case:
    """Today's line is a few moves away from what a second of search gives."""
    balance = taktline_solvers.solve(case.problem, taktline.Options(deadline=1)).balance
    assert balance is not None
    problem = generate.with_displaced_tasks(case.problem, balance, seed, _DISPLACED_TASKS)
    return Case(case.name, problem, upper=_DISPLACED_TASKS)


def _with_parallel(problem: Problem) -> Problem:
    """Up to three operators, and a cycle time of 60 % of the longest task."""
    longest = max(task.time or 0 for task in problem.line)
    return problem.replace(cycle_time=math.ceil(longest * 6 / 10), parallel=3)


def _with_stations(problem: Problem, index: int) -> Problem:
    """From 10 to 60 stations per 100 tasks, by the line's place in its suite."""
    stations = (10 + 5 * (index % 11)) * len(problem.line) // 100
    return problem.replace(cycle_time=None, stations=stations)


@cache
def _graph(name: str) -> Problem:
    return taktline.read(DATA / "scholl" / f"{name}.IN2")


def _otto_case(path: Path) -> Case:
    rows = [
        r
        for t in ("otto-2013", "otto-didp-cluster")
        for r in _rows(t)
        if r["instance"] == path.stem
    ]
    return Case(
        path.stem.removeprefix("instance_"),
        taktline.read(path),
        max((int(row["lower"]) for row in rows), default=None),
        min((int(row["upper"]) for row in rows), default=None),
    )
