"""Pastor and Ferrer (2009)."""

from collections import Counter
from dataclasses import replace

from benchmarks import suites
from benchmarks.papers.table import Effort, beside, markdown
from benchmarks.papers.trial import Trial
from taktline import Objective
from taktline_solvers.variants.additive.formulations.bounded_instance import BoundedInstance
from taktline_solvers.variants.additive.instance import Instance

EXAMPLE = Instance(
    objective=Objective.STATIONS,
    times=(2, 3, 5, 3, 2, 5, 3, 2),
    predecessors=((), (0,), (0,), (0,), (1, 2), (3,), (4, 5), (6,)),
    cycle_time=9,
)
"""The paper's Figure 1, as its annex gives it."""

_OUTCOMES = ("proven", "optimal, not proven", "not optimal", "no balance")
_TABLE_6 = {
    "1-i": (136, 17, 19, 97),
    "1-n": (149, 22, 28, 70),
    "2-i": (83, 18, 163, 38),
    "2-n": (102, 11, 153, 36),
}


def example_on(stations: int, cycle_time: int) -> BoundedInstance:
    """The example on so many stations."""
    instance = replace(EXAMPLE, cycle_time=cycle_time)
    return BoundedInstance(instance=instance, stations=stations, lower=1, upper=stations)


def tables_1_to_3(_: Effort) -> str:
    """The earliest and latest stations of the paper's example, counted from 1."""
    cycle_times = range(5, 11)
    tables = [
        {
            "E": example_on(6, 9).earliest,
            **{f"L({m})": example_on(m, 9).latest for m in (6, 5, 4, 3)},
        },
        {f"E({c})": example_on(5, c).earliest for c in cycle_times},
        {f"L({c})": example_on(5, c).latest for c in cycle_times},
    ]
    return "\n".join(
        markdown(
            f"Pastor and Ferrer, Table {number}.",
            ["task", *columns],
            [
                [name, *(c[task] + 1 for c in columns.values())]
                for task, name in enumerate("ABCDEFGH")
            ],
        )
        for number, columns in enumerate(tables, 1)
    )


def table_6(effort: Effort) -> str:
    """What each model achieves with the paper's loose bounds and no warm start."""
    size = effort.sample(10)
    rows = []
    for model, theirs in _TABLE_6.items():
        cases = suites.spread(suites.load(f"scholl-{model[0]}"), size)
        counts: Counter[str] = Counter()
        for case in cases:
            trial = Trial(case.problem, with_bounds=False)
            trial.run(f"milp:salbp-{model}-loose", effort.limit("milp"))
            reached = [trial.proven, trial.objective == case.lower, trial.best is not None, True]
            counts[_OUTCOMES[reached.index(True)]] += 1
        ours = [round(100 * counts[outcome] / len(cases)) for outcome in _OUTCOMES]
        shares = " ".join(str(round(100 * count / sum(theirs))) for count in theirs)
        rows.append([f"`milp:salbp-{model}-loose`", *beside(ours, shares)])
    title = (
        f"Pastor and Ferrer, Table 6: % of the lines. {size} evenly spaced lines of each suite, "
        f"{effort.seconds:g} s each."
    )
    return markdown(title, ["model", *_OUTCOMES], rows)
