"""The `analyze` command."""

from collections import Counter

from taktline import Analysis, Problem
from taktline.reports.records import to_json
from taktline.reports.words import counted, number, objective_name
from taktline_cli.exits import Exit
from taktline_cli.flags.connection import Connection
from taktline_cli.flags.declaration import Json
from taktline_cli.flags.problem import ProblemFlags
from taktline_cli.flags.source import Source
from taktline_cli.output.terminal import show, show_table


def analyze(
    source: Source, problem_flags: ProblemFlags, connection: Connection, as_json: Json = False
) -> Exit:
    """Show a line's work, critical path and bounds.

    Start times and slack are those of a line with unlimited stations. Given a cycle time or a
    number of stations, the bounds and each task's window of stations are shown too.
    """
    reading = source.read(problem_flags.question)
    problem, unit = problem_flags.apply(reading.problem)
    if connection.server:
        with connection.client() as client:
            analysis = client.analyze(problem)
    else:
        import taktline_solvers

        analysis = taktline_solvers.analyze(problem)
    if as_json:
        print(to_json(analysis))
    else:
        _show_tasks(problem, analysis)
        show()
        _show_figures(problem, analysis, unit)
    return Exit.INFEASIBLE if analysis.explanation else Exit.BALANCE


def _show_tasks(problem: Problem, analysis: Analysis) -> None:
    windows = any(task.earliest_station for task in analysis.tasks)
    rows = []
    for task in analysis.tasks:
        first, last = task.earliest_station, task.latest_station
        window = str(first) if first == last else f"{first}-{last}"
        times = map(number, (task.earliest_start, task.latest_start, task.slack))
        rows.append([*times, *[window] * windows, f"{task.id} {problem.line[task.id].name}"])
    titles = [">earliest start", ">latest start", ">slack", *[">stations"] * windows, "task"]
    show_table(titles, rows)


def _show_figures(problem: Problem, analysis: Analysis, unit: str | None) -> None:
    path = " -> ".join(analysis.critical_path)
    show(f"Total work: {number(analysis.total_work, unit)}")
    show(f"Critical path: {number(analysis.critical_path_time, unit)}, through {path}")
    show(f"Order strength: {analysis.order_strength:.3f}")
    _show_totals(problem)
    what = objective_name(problem.objective)
    if analysis.lower_bound is not None:
        each = ", ".join(f"{name} {number(bound)}" for name, bound in analysis.bounds.items())
        show(f"Lower bound on {what}: {number(analysis.lower_bound)}" + (each and f" ({each})"))
    if analysis.upper_bound is not None:
        show(f"The priority rules reach: {number(analysis.upper_bound)}")
    if analysis.explanation:
        show(f"No balance exists: {analysis.explanation}", "bold red")


def _show_totals(problem: Problem) -> None:
    if problem.max_machines:
        uses = Counter(task.machine for task in problem.line if task.machine)
        each = (f"{name} ({counted(count, 'task')})" for name, count in uses.most_common())
        show(f"Machine types: {', '.join(each)}")
    for name, limit in problem.limits.items():
        total = sum(task.amounts.get(name, 0) for task in problem.line)
        show(f"Total {name}: {number(total)}, with at most {number(limit)} at a station")
