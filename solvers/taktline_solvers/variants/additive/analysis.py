"""A line's work, critical path, bounds and station windows."""

from dataclasses import replace

from taktline import Analysis, Objective, Outcome, TaskAnalysis, Update
from taktline_solvers.portfolio.variant import Compiled
from taktline_solvers.variants.additive.bounds.quick import heads, quick_bounds, tails
from taktline_solvers.variants.additive.instance import Instance
from taktline_solvers.variants.additive.scaling import Scaling


def analysis_of(compiled: Compiled, scaling: Scaling, first: Update | None) -> Analysis:
    """The figures of the line, and of its first update if it has one."""
    problem = scaling.problem
    instance = scaling.instance
    earliest, latest, path = _critical_path(instance)
    tasks = [
        TaskAnalysis(task, scaling.time(early), scaling.time(late), scaling.time(late - early))
        for task, early, late in zip(scaling.ids, earliest, latest, strict=True)
    ]
    if first and first.balance and not (instance.equipment or instance.parallel):
        plan = scaling.plan(first.balance)
        cycle_time = instance.cycle_time or max(1, instance.value(plan))
        if scaling.objective is Objective.CAPACITY:
            cycle_time = max(1, compiled.bound_units(first.trade_off[0].cycle_time))
        windows = _windows(instance, cycle_time, instance.stations or len(first.balance.stations))
        tasks = [
            replace(task, earliest_station=early, latest_station=late)
            for task, (early, late) in zip(tasks, windows, strict=True)
        ]
    by_id = {task.id: task for task in tasks}
    analysis = Analysis(
        total_work=scaling.time(instance.total_time),
        critical_path=tuple(scaling.ids[task] for task in path),
        critical_path_time=scaling.time(sum(instance.times[task] for task in path)),
        order_strength=instance.order_strength,
        tasks=tuple(by_id[task.id] for task in problem.line.tasks),
    )
    if first is None or first.outcome is Outcome.INFEASIBLE:
        return replace(analysis, explanation=first.explanation if first else "")
    bounds = {"capacity": first.lower_bound} if first.trade_off and first.lower_bound else {}
    if not first.trade_off:
        bounds = {name: compiled.bound(bound) for name, bound in quick_bounds(instance).items()}
    return replace(
        analysis, lower_bound=first.lower_bound, upper_bound=first.objective, bounds=bounds
    )


def _critical_path(instance: Instance) -> tuple[list[int], list[int], list[int]]:
    """Each task's earliest and latest start with unlimited stations, and one longest path."""
    times = instance.times
    earliest: list[int] = []
    for predecessors in instance.predecessors:
        earliest.append(max((earliest[p] + times[p] for p in predecessors), default=0))

    def finish(task: int) -> tuple[int, int]:
        return earliest[task] + times[task], task

    path = [max(range(instance.size), key=finish)]
    end, _ = finish(path[0])
    while before := instance.predecessors[path[-1]]:
        path.append(max(before, key=finish))
    latest = [0] * instance.size
    for task in reversed(range(instance.size)):
        latest[task] = (
            min((latest[s] for s in instance.successors[task]), default=end) - times[task]
        )
    return earliest, latest, path[::-1]


def _windows(instance: Instance, cycle_time: int, stations: int) -> list[tuple[int, int]]:
    windows = []
    for task, (head, tail) in enumerate(
        zip(heads(instance, cycle_time), tails(instance, cycle_time), strict=True)
    ):
        early, late = (
            (min(head, tail), stations) if instance.u_shaped else (head, stations + 1 - tail)
        )
        if task in instance.allowed:
            inside = [s + 1 for s in instance.allowed[task] if early <= s + 1 <= late]
            early, late = inside[0], inside[-1]
        windows.append((early, late))
    return windows
