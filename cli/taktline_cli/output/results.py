"""Prints a balance: its stations, schedules, figures, moves and trade-off."""

from collections.abc import Sequence

from taktline import (
    Balance,
    Evaluation,
    NearestBalance,
    Objective,
    Outcome,
    Problem,
    Update,
    Violation,
    evaluate,
)
from taktline.reports import stations, words
from taktline.reports.categories import categories
from taktline.reports.contents import efficiency
from taktline.reports.station_columns import station_columns
from taktline.reports.stations import Loaded
from taktline.reports.words import number, percent
from taktline_cli.output.terminal import Bar, Row, show, show_table

_STYLES = {Outcome.OPTIMAL: "bold green", Outcome.FEASIBLE: "bold yellow"}
_MOST_MOVES = 40


def show_result(
    update: Update,
    objective: Objective | None,
    problem: Problem | None = None,
    unit: str | None = None,
) -> None:
    """A job's state, with the verdict last. Without its problem, tasks are shown by id alone."""
    if update.balance and update.evaluation:
        show()
        show_balance(update.balance, update.evaluation, problem, unit, _trade_off(update))
    elif update.nearest:
        show()
        _show_nearest(update.nearest, problem)
    if problem:
        headline, detail = words.full_verdict(problem, update, unit)
    else:
        headline, detail = words.verdict(objective, update, unit)
    show(f"{headline}. {detail}", _STYLES.get(update.outcome, "bold red"))


def show_balance(
    balance: Balance,
    evaluation: Evaluation,
    problem: Problem | None,
    unit: str | None,
    trade_off: Sequence[Row] = (),
) -> None:
    """The station table, and the figures under it."""
    loaded = _show_stations(balance, evaluation, problem)
    if evaluation.moves:
        show()
        _show_moves(evaluation, problem)
    if trade_off:
        show()
        show_table((">stations", ">cycle time", ">efficiency", "proven", ""), trade_off)
    show()
    if needed := evaluation.machines_needed:
        show("Machines needed: " + ", ".join(f"{count} {name}" for name, count in needed.items()))
    if work := categories(loaded):
        each = (f"{c.label} {number(c.time, unit)} ({percent(c.share)})" for c in work)
        show(f"Work by category: {', '.join(each)}")
    facts = ", ".join(f"{label} {text}" for label, _, text in words.figures(evaluation, unit))
    show(facts.capitalize())


def show_violations(violations: Sequence[Violation]) -> None:
    """One line for each."""
    for violation in violations:
        show(f"- {violation.message}")


def _show_nearest(nearest: NearestBalance, problem: Problem | None) -> None:
    show("The nearest balance found, which is not valid:", "bold")
    if problem:
        _show_stations(nearest.balance, evaluate(problem, nearest.balance), problem)
    else:
        numbered = enumerate(nearest.balance.stations, 1)
        rows = [(str(n), ", ".join(each.tasks + each.back_tasks)) for n, each in numbered]
        show_table((">station", "tasks"), rows)
    show_violations(nearest.violations)
    show()


def _show_stations(
    balance: Balance, evaluation: Evaluation, problem: Problem | None
) -> list[Loaded]:
    cycle_time, models = evaluation.cycle_time, evaluation.model_loads
    if problem:
        loaded = stations.loaded_stations(problem, balance, evaluation)
    else:
        loaded = stations.station_loads(balance, evaluation)
    columns = list(station_columns(balance, evaluation))
    named = any(each.name for each in loaded)
    equipped = any(station.equipment for station in balance.stations)
    u_shaped = any(station.back_tasks for station in balance.stations)
    titles = [">station", *["name"] * named, ">load", ">idle", "", *(f">{m}" for m in models)]
    titles += [">" * each.numeric + each.title.removeprefix("amount:") for each in columns]
    titles += ["equipment"] * equipped + (["front", "back"] if u_shaped else ["tasks"])
    rows = []
    for index, (station, each) in enumerate(zip(balance.stations, loaded, strict=True)):
        row: list[str | Bar] = [str(each.number), *[each.name] * named, number(each.load)]
        row += [words.signed(each.idle(cycle_time)), Bar(each.utilisation(cycle_time))]
        row += [number(loads[index]) for loads in models.values()]
        row += [column.texts[index] for column in columns]
        row += [station.equipment or ""] * equipped
        row += [", ".join(side) for side in (station.tasks, station.back_tasks)[: 1 + u_shaped]]
        rows.append(row)
    show_table(titles, rows)
    if any(station.schedule for station in balance.stations):
        show()
        if problem and problem.scheduled:
            _show_operators(stations.by_operator(problem, loaded))
        else:
            _show_schedules(balance)
    return loaded


def _show_operators(parts: Sequence[Loaded]) -> None:
    rows = [
        (
            str(part.number),
            part.operator,
            number(part.load),
            number(sum(end - start for start, end in stations.waits(part))),
            ", ".join(f"{each.task.id} at {number(each.start)}" for each in part.tasks),
        )
        for part in parts
        if part.tasks
    ]
    show_table((">station", "operator", ">load", ">waiting", "tasks and their starts"), rows)


def _show_schedules(balance: Balance) -> None:
    starts: dict[tuple[int, int], list[str]] = {}
    for place, station in enumerate(balance.stations, 1):
        for each in sorted(station.schedule, key=lambda each: (each.operator, each.start)):
            entry = f"{each.task} at {number(each.start)}"
            starts.setdefault((place, each.operator), []).append(entry)
    rows = [(*map(str, key), ", ".join(entries)) for key, entries in starts.items()]
    show_table((">station", "operator", "tasks and their starts"), rows)


def _show_moves(evaluation: Evaluation, problem: Problem | None) -> None:
    moves = sorted(evaluation.moves, key=lambda move: (move.from_station, move.to_station))
    names = problem.line.station_names if problem else ()
    kept = stations.kept_names(problem, evaluation) if problem else ()
    rows = [
        (
            stations.titled(move.from_station, names),
            stations.titled(move.to_station, kept),
            f"{move.task} {problem.line[move.task].name if problem else ''}",
        )
        for move in moves[:_MOST_MOVES]
    ]
    show_table(("from" if names else ">from", "to" if kept else ">to", "task that moves"), rows)
    if len(moves) > _MOST_MOVES:
        show(f"... and {len(moves) - _MOST_MOVES} more, which --json and --out list")


def _trade_off(update: Update) -> list[Row]:
    assert update.evaluation
    return [
        (
            str(point.stations),
            number(point.cycle_time),
            percent(efficiency(point, update.evaluation)),
            "yes" if point.proven else f"no, bound {number(point.lower_bound)}",
            "best" if point.stations == len(update.evaluation.loads) else "",
        )
        for point in update.trade_off
    ]
