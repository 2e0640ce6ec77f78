"""A line's work, critical path, bounds and station windows."""

from dataclasses import replace

from taktline import Analysis, Objective, Outcome, Problem, Update
from taktline_solvers.portfolio.variant import Compiled
from taktline_solvers.variants.additive.variant import AdditiveProblem
from taktline_solvers.variants.scheduled.bounds import quick_bounds
from taktline_solvers.variants.scheduled.scaling import Scaling
from taktline_solvers.variants.scheduled.search_space import ScheduleLimits, search_space


def analysis_of(compiled: Compiled, scaling: Scaling, first: Update | None) -> Analysis:
    """The figures of the line, and of its first update if it has one."""
    # Its work and its critical path are the same on any kind of line.
    analysis = AdditiveProblem(Problem(scaling.problem.line), Objective.STATIONS).analysis(None)
    if first is None or first.outcome is Outcome.INFEASIBLE:
        return replace(analysis, explanation=first.explanation if first else "")
    instance = scaling.instance
    if first.balance:
        plan = scaling.plan(first.balance)
        stations = min(instance.stations or plan.station_count, instance.most_stations)
        cycle_time = instance.cycle_time or max(1, instance.value(plan))
        limits = ScheduleLimits(cycle_time, stations, instance.crew * stations, instance.size)
        question = search_space(instance).question(limits)
        before, after = question.stations_before, question.stations_after
        numbers = [scaling.numbers[task.id] for task in analysis.tasks]
        tasks = [
            replace(task, earliest_station=before[n] + 1, latest_station=stations - after[n])
            for task, n in zip(analysis.tasks, numbers, strict=True)
        ]
        analysis = replace(analysis, tasks=tuple(tasks))
    bounds = {name: compiled.bound(bound) for name, bound in quick_bounds(instance).items()}
    return replace(
        analysis, lower_bound=first.lower_bound, upper_bound=first.objective, bounds=bounds
    )
