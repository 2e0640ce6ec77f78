"""Bukchin and Raviv (2017)."""

from collections.abc import Sequence
from statistics import fmean

from benchmarks import generate, suites
from benchmarks.papers.table import Effort, beside, markdown
from benchmarks.papers.trial import Trial
from taktline import Problem

_CP, _MILP = "cpsat:tightened", "milp:bukchin-raviv"
_TABLE_1: dict[int, tuple[str, str | None, str]] = {
    20: ("100 0.00 0.0 0.00 0", "100 0.00 0.0 0.00 0", "100 0.00 0.0 0.00 0"),
    50: ("86 0.78 14.8 0.21 4", "90 0.54 12.0 1.139 3", "90 0.54 12.0 0.133 3"),
    100: ("68 2.22 16.7 1.17 8", "61 2.76 21.8 1.34 12", "67 1.49 12.7 0.69 7"),
    1000: ("35 2.88 16.2 13.57 82", None, "1 4.89 22.5 21.37 116"),
}
"""For SALOME, MILP and CP. The counts of optimal lines are turned into % of the 525.

Their MILP found no balance of 1000 tasks.
"""

_TABLE_3 = {
    ("SALBP-2", 50): "11 0.09 0.17 25 0.11 0.28 -0.02",
    ("SALBP-2", 100): "19 0.05 0.10 33 0.05 0.15 -0.01",
    ("UALBP-1", 50): "12 4.51 9.68 0 - - 0.55",
    ("UALBP-1", 100): "40 15.83 85.71 1 6.05 7.14 6.32",
    ("TAESP", 50): "55 4.93 24.44 4 1.57 5.36 2.62",
    ("TAESP", 100): "98 29.54 85.82 2 2.65 5.52 28.59",
}
_SALBP_2_STATIONS = 10


def _run(problem: Problem, strategy: str, effort: Effort) -> Trial:
    """The models begin with Arcus's heuristic, which does not select equipment."""
    trial = Trial(problem, with_bounds=False)
    if problem.equipment or strategy == "bbr":
        trial.run("priority")
    return trial.run(strategy, effort.limit(strategy))


def table_1(effort: Effort) -> str:
    """A special-purpose search, MILP and CP on Otto's lines. `bbr` stands in for SALOME."""
    sample = effort.sample(6)
    rows = []
    for size, columns in _TABLE_1.items():
        theirs = {n: each for n, each in zip(("bbr", _MILP, _CP), columns, strict=True) if each}
        results: dict[str, list[tuple[float, float]]] = {name: [] for name in theirs}
        for case in suites.spread(suites.load(f"otto-{size}"), sample):
            trials = {name: _run(case.problem, name, effort) for name in theirs}
            bound = max(case.lower or 1, *(trial.lower_bound for trial in trials.values()))
            for name, trial in trials.items():
                results[name].append((trial.objective - bound, 100 * (trial.objective / bound - 1)))
        for name, pairs in results.items():
            extra, gaps = zip(*pairs, strict=True)
            optimal = round(100 * extra.count(0) / len(extra))
            ours = [optimal, fmean(gaps), max(gaps), fmean(extra), round(max(extra))]
            rows.append([size, f"`{name}`", *beside(ours, theirs[name])])
    header = ["tasks", "method", "optimal, %", "mean gap, %", "largest gap, %"]
    return markdown(
        f"Bukchin and Raviv, Table 1. {_extent(sample, effort)}",
        [*header, "mean gap, stations", "largest gap, stations"],
        rows,
    )


def table_3(effort: Effort) -> str:
    """CP against MILP on the other problems."""
    sample = effort.sample(5)
    rows = []
    for (kind, size), theirs in _TABLE_3.items():
        gains = []
        for seed, case in enumerate(suites.spread(suites.load(f"otto-{size}"), sample)):
            problem = _derived(case.problem, kind, seed)
            cp, milp = (_run(problem, name, effort).objective for name in (_CP, _MILP))
            gains.append(100 * (milp - cp) / milp)
        ours = [*_wins(gains), *_wins([-gain for gain in gains]), fmean(gains)]
        rows.append([kind, size, *beside(ours, theirs)])
    margins = ["by mean, %", "by most, %"]
    header = ["problem", "tasks", "CP better, %", *margins, "MILP better, %", *margins]
    title = f"Bukchin and Raviv, Table 3: `{_CP}` against `{_MILP}`.\n{_extent(sample, effort)}"
    return markdown(title, [*header, "CP's mean gain, %"], rows)


def _derived(problem: Problem, kind: str, seed: int) -> Problem:
    if kind == "SALBP-2":
        return problem.replace(cycle_time=None, stations=_SALBP_2_STATIONS)
    return (
        problem.replace(layout="u") if kind == "UALBP-1" else generate.with_equipment(problem, seed)
    )


def _wins(gains: Sequence[float]) -> list[object]:
    wins = [gain for gain in gains if gain > 0]
    return [round(100 * len(wins) / len(gains)), fmean(wins), max(wins)] if wins else [0, "-", "-"]


def _extent(sample: int, effort: Effort) -> str:
    return f"{sample} evenly spaced lines of each size, {effort.seconds:g} s each."
