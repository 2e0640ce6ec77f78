"""Marval, Centeno and Salazar (2004)."""

import taktline
from benchmarks.papers.table import Effort, beside, markdown
from benchmarks.papers.trial import Trial
from benchmarks.suites import DATA
from taktline import Problem

TABLE_1 = {
    "MERTENS": (18, "2 2", "2"),
    "JAESCHKE": (9, "5 5", "5"),
    "JACKSON": (10, "5 5", "5"),
    "MANSOOR": (45, "5 5", "5"),
    "HESKIA": (138, "9 8", "8"),
    "SAWYER30": (41, "9 8", "8"),
    "KILBRID": (79, "8 7", "7"),
    "HAHN": (2004, "8 8", "8"),
    "WARNECKE": (92, "18 17", "-"),
    "TONGE70": (182, "20 20", "-"),
    "WEE-MAG": (108, "32 32", "-"),
    "ARC83": (8412, "10 10", "-"),
    "ARC111": (16723, "10 9", "-"),
    "BARTHOLD": (403, "15 14", "-"),
}
"""The cycle time; the paper's stations by its greedy and at the optimum; and by its program."""


def _problem(graph: str, cycle_time: int) -> Problem:
    return taktline.read(DATA / "scholl" / f"{graph}.IN2").replace(cycle_time=cycle_time)


def table_1(_: Effort) -> str:
    """The greedy and the optimum."""
    rows = []
    for graph, (cycle_time, theirs, _program) in TABLE_1.items():
        problem = _problem(graph, cycle_time)
        greedy = Trial(problem).run("priority:marval")
        exact = Trial(problem).run("priority").run("bbr")
        rows.append([graph.title(), cycle_time, *beside([greedy.value, exact.value], theirs)])
    header = ["line", "cycle time", "`priority:marval`", "optimum"]
    return markdown("Marval et al., Table 1: stations.", header, rows)


def table_1_program(effort: Effort) -> str:
    """The integer program, which has as many stations to choose from as the greedy took."""
    rows = []
    for graph, (cycle_time, _searched, theirs) in TABLE_1.items():
        trial = Trial(_problem(graph, cycle_time), with_bounds=False).run("priority:marval")
        trial.run("milp:marval", effort.limit("milp"))
        rows.append([graph.title(), *beside([trial.value if trial.proven else "-"], theirs)])
    title = f"Marval et al., Table 1: stations proven by the program within {effort.seconds:g} s."
    return markdown(title, ["line", "`milp:marval`"], rows)
