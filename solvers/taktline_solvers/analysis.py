"""A line's figures before any search."""

from taktline import Analysis, Objective, Options, Problem
from taktline_solvers.portfolio.first_update import first_update
from taktline_solvers.portfolio.strategy import TimeLeft, unlimited
from taktline_solvers.registry import compile_problem, variant_of


def analyze(problem: Problem) -> Analysis:
    """Describe a line without searching for a balance.

    Args:
        problem: The line. It needs no cycle time or number of stations.

    Returns:
        Its total work, critical path and order strength. A problem with an objective also gets
        its bounds, and each task's window of stations.

    Raises:
        InputError: The problem is malformed, or combines features that are not supported together.
    """
    return analyze_within(problem, unlimited)


def analyze_within(problem: Problem, time_left: TimeLeft) -> Analysis:
    """As `analyze`, but with the cheapest balance and bounds once no time is left."""
    if problem.cycle_time or problem.stations or problem.operators or problem.team:
        compiled = compile_problem(problem)
        return compiled.analysis(first_update(compiled, Options(), time_left))
    compiled = variant_of(problem).compile(problem, problem.objective or Objective.STATIONS)
    return compiled.analysis(None)
