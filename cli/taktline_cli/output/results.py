"""Prints a balance: its stations, figures, moves and trade-off."""

from collections.abc import Sequence

from taktline import Balance, Evaluation, Line, Objective, Outcome, Update
from taktline.reports import words
from taktline.reports.contents import efficiency
from taktline.reports.words import number, percent
from taktline_cli.output.terminal import Bar, Row, show, show_table

_STYLES = {Outcome.OPTIMAL: "bold green", Outcome.FEASIBLE: "bold yellow"}
_MOST_MOVES = 40


def show_result(
    update: Update, objective: Objective | None, line: Line | None = None, unit: str | None = None
) -> None:
    """A job's state, with the verdict last, where the eye lands."""
    if update.balance and update.evaluation:
        show()
        show_balance(update.balance, update.evaluation, line, unit, _trade_off(update))
    headline, detail = words.verdict(objective, update, unit)
    show(f"{headline}. {detail}", _STYLES.get(update.outcome, "bold red"))


def show_balance(
    balance: Balance,
    evaluation: Evaluation,
    line: Line | None,
    unit: str | None,
    trade_off: Sequence[Row] = (),
) -> None:
    """The station table, and the figures under it."""
    _show_stations(balance, evaluation)
    if evaluation.moves:
        show()
        _show_moves(evaluation, line)
    if trade_off:
        show()
        show_table((">stations", ">cycle time", ">efficiency", "proven", ""), trade_off)
    show()
    facts = ", ".join(f"{label} {text}" for label, _, text in words.figures(evaluation, unit))
    show(facts.capitalize())


def _show_stations(balance: Balance, evaluation: Evaluation) -> None:
    cycle_time, models = evaluation.cycle_time, evaluation.model_loads
    equipped = any(station.equipment for station in balance.stations)
    u_shaped = any(station.back_tasks for station in balance.stations)
    titles = [">station", ">load", ">idle", "", *(f">{name}" for name in models)]
    titles += ["equipment"] * equipped + (["front", "back"] if u_shaped else ["tasks"])
    rows = []
    for index, (station, load) in enumerate(zip(balance.stations, evaluation.loads, strict=True)):
        idle = number(cycle_time - load) if load <= cycle_time else f"-{number(load - cycle_time)}"
        row: list[str | Bar] = [str(index + 1), number(load), idle]
        row.append(Bar(float(load / cycle_time) if cycle_time else 0))
        row += [number(loads[index]) for loads in models.values()]
        row += [station.equipment or ""] * equipped
        row += [", ".join(side) for side in (station.tasks, station.back_tasks)[: 1 + u_shaped]]
        rows.append(row)
    show_table(titles, rows)


def _show_moves(evaluation: Evaluation, line: Line | None) -> None:
    moves = sorted(evaluation.moves, key=lambda move: (move.from_station, move.to_station))
    rows = [
        (
            str(move.from_station),
            str(move.to_station),
            f"{move.task} {line[move.task].name if line else ''}",
        )
        for move in moves[:_MOST_MOVES]
    ]
    show_table((">from", ">to", "task that moves"), rows)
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
