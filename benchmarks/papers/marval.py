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


def table_1(effort: Effort) -> str:
    """The greedy, the optimum and the integer program, which has the greedy's stations."""
    rows = []
    for graph, (cycle_time, by_search, by_program) in TABLE_1.items():
        problem = _problem(graph, cycle_time)
        exact = Trial(problem).run("priority").run("bbr")
        trial = Trial(problem, with_bounds=False).run("priority:marval")
        searched = beside([trial.value, exact.value], by_search)
        trial.run("milp:marval", effort.seconds)
        programmed = beside([trial.value if trial.proven else "-"], by_program)
        rows.append([graph.title(), cycle_time, *searched, *programmed])
    title = f"Marval et al., Table 1: stations. The program has {effort.seconds:g} s for a proof."
    return markdown(title, ["line", "cycle time", "greedy", "optimum", "program"], rows)
