"""A line's work, critical path, bounds and station windows, with each task at its shortest time."""

from dataclasses import replace

from taktline import Analysis, Objective, Outcome, Update
from taktline_solvers.portfolio.variant import Compiled
from taktline_solvers.variants.additive.variant import AdditiveProblem
from taktline_solvers.variants.teams.bounds import quick_bounds
from taktline_solvers.variants.teams.scaling import Scaling


def analysis_of(compiled: Compiled, scaling: Scaling, first: Update | None) -> Analysis:
    """The figures of the line, and of its first update if it has one."""
    quickest = scaling.quickest
    if first is None or first.outcome is Outcome.INFEASIBLE:
        analysis = AdditiveProblem(quickest, Objective.STATIONS).analysis(None)
        return replace(analysis, explanation=first.explanation if first else "")
    if first.balance:
        # A balance at least as good is also one of the quickest line within these limits.
        fewest = scaling.instance.objective is Objective.STATIONS
        quickest = quickest.replace(
            cycle_time=quickest.cycle_time or first.objective or None,
            stations=len(first.balance.stations) if fewest else scaling.instance.stations,
        )
    objective = Objective.STATIONS if quickest.cycle_time else Objective.CYCLE_TIME
    bounds = quick_bounds(scaling.instance)
    return replace(
        AdditiveProblem(quickest, objective).analysis(first),
        bounds={name: compiled.bound(bound) for name, bound in bounds.items()},
    )
