"""A line's figures before any search."""

from taktline import Analysis, Objective, Options, Problem
from taktline_solvers.admission import admit
from taktline_solvers.registry import variant_of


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
    has_limit = problem.cycle_time or problem.stations or problem.operators or problem.team
    first = admit(problem, Options()) if has_limit else None
    compiled = variant_of(problem).compile(problem, problem.objective or Objective.STATIONS)
    return compiled.analysis(first)
