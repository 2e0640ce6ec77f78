"""Scholl and Voß (1996). Every table is limited by iterations, so it repeats exactly."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from statistics import fmean

from benchmarks import suites
from benchmarks.papers.table import Effort, beside, markdown
from benchmarks.papers.trial import Trial
from taktline_solvers._native import TabuRecord
from taktline_solvers.variants.additive.published import priority, tabu
from taktline_solvers.variants.additive.published.priority_rules import finish, shortest_cycle

S15_TARGET = 0.5
"""The most, in %, by which S15 with a moving gap may exceed the optimum on average."""

_QUALITY = ("optimal", "mean deviation, %", "largest deviation, %")
_TABU = (*_QUALITY, "mean iteration of the best", "mean aspirations", "mean conflicts")
_TABLE_3 = {
    "lbm": "33 2.29 9.26 301 29.47 286",
    "bs": "33 2.63 10.67 252 7.93 15",
    "fbs": "33 2.51 10.67 259 7.05 19",
    "ebs": "33 2.62 10.67 248 6.78 14",
}
_TABLE_4 = {
    "f7": "139 0.69 7.94 2743 1.09 10 207",
    "f15": "161 0.43 5.26 6767 1.87 149 254",
    "s15": "161 0.41 5.26 7043 1.84 165 255",
    "dtl": "157 0.46 5.26 11174 2.51 60 236",
}
_TABLE_5 = {
    "f7-gap": "144 0.66 7.94 6882 0.75 0 202",
    "f15-gap": "162 0.43 5.26 6960 1.45 143 256",
    "s15-gap": "168 0.40 5.26 7319 1.45 148 266",
    "dtl-gap": "165 0.41 5.26 8240 2.24 106 247",
}
_TABLE_7 = {"c1": "160 0.50 7790", "c2": "164 0.44 4240", "c3": "165 0.41 106"}
_TABLE_8 = {
    ("priotabu", 50): "190 1.16 14.29",
    ("priotabu", 100): "195 0.98 14.29",
    ("priotabu", 250): "199 0.92 14.29",
    ("eurtabu", 50): "211 0.71 7.69",
    ("eurtabu", 100): "211 0.69 7.69",
    ("eurtabu", 250): "213 0.66 7.69",
}
_ITERATIONS_PER_SECOND = 100

_cases = cache(suites.load)


def _quality(suite: str, objectives: Sequence[float]) -> tuple[int, float, float]:
    """As in the paper, a deviation is from the best published lower bound."""
    pairs = zip(objectives, _cases(suite), strict=True)
    deviations = [100 * (objective / (case.lower or 1) - 1) for objective, case in pairs]
    if min(deviations) < 0:
        raise AssertionError("a balance contradicts a published bound")
    return deviations.count(0), fmean(deviations), max(deviations)


def _times_best(own: Sequence[float], everyone: Sequence[Sequence[float]]) -> int:
    return sum(value == min(all_) for value, *all_ in zip(own, *everyone, strict=True))


def table_3(_: Effort) -> str:
    """The searches over the cycle time, with Bi-MaxTSAvail."""
    objectives: dict[str, list[float]] = {name: [] for name in _TABLE_3}
    trials: dict[str, list[int]] = {name: [] for name in _TABLE_3}
    for case in _cases("scholl-2"):
        for name in _TABLE_3:
            trial = Trial(case.problem, with_bounds=False)
            instance, (_words, search) = trial.instance, priority.SEARCHES[name]
            rules = [priority.SEARCH_RULE.prepare(instance)]
            found = finish(shortest_cycle(instance, instance.stations, rules, search))
            trial.offer(found.plan)
            objectives[name].append(trial.objective)
            trials[name].append(found.trials)
    rows = []
    for name, own in objectives.items():
        best = _times_best(own, list(objectives.values()))
        ours = [*_quality("scholl-2", own), best, fmean(trials[name]), max(trials[name])]
        rows.append([f"`priority:{name}`", *beside(ours, _TABLE_3[name])])
    header = ["search", *_QUALITY, "best of these", "mean trials", "most trials"]
    return markdown("Scholl and Voß, Table 3.", header, rows)


@cache
def _searched(settings: tabu.Settings) -> tuple[list[float], list[TabuRecord]]:
    objectives, records = [], []
    for case in _cases("scholl-2"):
        trial = Trial(case.problem)
        search = finish(tabu.from_priority_rule(trial.context, trial.instance.stations, settings))
        objectives.append(trial.objective)
        records.append(search.record)
    return objectives, records


def _tabu_figures(name: str) -> tuple[int, float, float, int, float, int]:
    objectives, records = _searched(tabu.VARIANTS[name][1])
    return (
        *_quality("scholl-2", objectives),
        round(fmean(record.best_iteration for record in records)),
        fmean(record.aspirations for record in records),
        round(fmean(record.conflicts for record in records)),
    )


def _list_table(number: int, theirs: dict[str, str]) -> str:
    everyone = [_searched(tabu.VARIANTS[name][1])[0] for name in theirs]
    rows = [
        [f"`tabu:{name}`", *beside([*_tabu_figures(name), _times_best(own, everyone)], figures)]
        for own, (name, figures) in zip(everyone, theirs.items(), strict=True)
    ]
    return markdown(f"Scholl and Voß, Table {number}.", ["list", *_TABU, "best of these"], rows)


def table_4(_: Effort) -> str:
    """The lengths of the tabu list."""
    return _list_table(4, _TABLE_4)


def table_5(_: Effort) -> str:
    """The same with a moving gap. It fails if S15 misses its target."""
    if (deviation := _tabu_figures("s15-gap")[1]) > S15_TARGET:
        raise AssertionError(f"S15 with a moving gap deviates by {deviation:.2f} % on average")
    even, _records = _searched(replace(tabu.VARIANTS["s15-gap"][1], even_ties=True))
    optimal, deviation, _largest = _quality("scholl-2", even)
    return (
        f"{_list_table(5, _TABLE_5)}\n"
        f"S15 with even ties: {optimal} optimal, mean deviation {deviation:.2f} %.\n"
    )


def table_7(_: Effort) -> str:
    """The ways out of a conflict."""
    rows = []
    for name, theirs in _TABLE_7.items():
        optimal, deviation, *_others, conflicts = _tabu_figures(name)
        rows.append([f"`tabu:{name}`", *beside([optimal, deviation, conflicts], theirs)])
    return markdown("Scholl and Voß, Table 7.", ["handling", *_TABU[:2], _TABU[-1]], rows)


def table_8(_: Effort) -> str:
    """Tabu search for the fewest stations, with the iterations that the paper's limits allow."""
    rows = []
    for (name, limit), theirs in _TABLE_8.items():
        settings = tabu.Settings(iterations=limit * _ITERATIONS_PER_SECOND)
        method = partial(tabu.eurtabu if name == "eurtabu" else tabu.published, settings=settings)
        objectives = [Trial(case.problem).run(method).objective for case in _cases("scholl-1")]
        ours = beside(_quality("scholl-1", objectives), theirs)
        rows.append([f"`tabu:{name}`", limit, f"{settings.iterations:,}", *ours])
    return markdown("Scholl and Voß, Table 8.", ["method", "LIMIT", "iterations", *_QUALITY], rows)
