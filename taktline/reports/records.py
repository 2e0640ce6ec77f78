"""Results as JSON. Keys may be added, but never renamed or removed."""

import dataclasses
import json
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from taktline.balance import Balance, Evaluation, Station
from taktline.reports.contents import Contents
from taktline.update import Update

_FIGURES = ("cycle_time", "idle_time", "efficiency", "smoothness_index", "cost")
_EMPTY = Station()


def render(contents: Contents) -> bytes:
    """A JSON file: the final update."""
    return (to_json(update_record(contents.result), indent=2) + "\n").encode()


def embedded_balance(contents: Contents) -> str:
    """The balance alone, which a page or a picture carries so that it can be read back."""
    balance = contents.result.balance
    return to_json({"stations": _assignments(balance) if balance else ()})


def update_record(update: Update) -> dict[str, Any]:
    """One update, as `--json` prints it. Keys of features that are not in use are left out."""
    record = {
        "sequence": update.sequence,
        "final": update.final,
        "outcome": update.outcome,
        "stop_reason": update.stop_reason,
        "objective": update.objective,
        "lower_bound": update.lower_bound,
        "gap": update.gap,
        "elapsed": round(update.elapsed, 6),
        "search_time": round(update.search_time, 6),
        "improved": update.improved,
        "strategy": update.strategy,
        "bound_strategy": update.bound_strategy,
        **balance_record(update.balance, update.evaluation),
        "trade_off": update.trade_off,
        "explanation": update.explanation,
        "notices": update.notices,
    }
    if update.second_objective is not None:
        record |= {
            "second_objective": update.second_objective,
            "second_proven": update.second_proven,
        }
    if nearest := update.nearest:
        record["nearest"] = {
            "stations": _assignments(nearest.balance),
            "violations": nearest.violations,
        }
    return record


def balance_record(balance: Balance | None, evaluation: Evaluation | None) -> dict[str, Any]:
    """A balance and its figures. Without a balance the keys are there, and empty."""
    if balance is None or evaluation is None:
        return {**dict.fromkeys(_FIGURES), "stations": [], "moves": []}
    stations = [
        assignment | _measurements(evaluation, index)
        for index, assignment in enumerate(_assignments(balance))
    ]
    figures = {name: getattr(evaluation, name) for name in _FIGURES}
    if evaluation.operators:
        figures["operators"] = evaluation.total_operators
    if evaluation.machines:
        figures["machines_needed"] = evaluation.machines_needed
    return {**figures, "stations": stations, "moves": evaluation.moves}


def to_json(record: object, indent: int | None = None) -> str:
    """JSON in ASCII, with decimals as numbers."""
    return json.dumps(record, default=_plain, indent=indent)


def plain_number(value: Decimal) -> int | float:
    """A decimal as JSON, spreadsheets and data frames hold it."""
    return int(value) if value == value.to_integral_value() else float(value)


def _assignments(balance: Balance) -> list[dict[str, Any]]:
    """Each station's fields, but for those that no station of the balance uses."""
    unused = {
        name
        for name in ("operators", "staffed_by", "schedule")
        if all(getattr(station, name) == getattr(_EMPTY, name) for station in balance.stations)
    }
    return [
        {name: value for name, value in vars(station).items() if name not in unused}
        for station in balance.stations
    ]


def _measurements(evaluation: Evaluation, index: int) -> dict[str, Any]:
    record: dict[str, Any] = {
        "load": evaluation.loads[index],
        "model_loads": {name: loads[index] for name, loads in evaluation.model_loads.items()},
    }
    for key, by_station in (
        ("operators", evaluation.operators),
        ("machines", evaluation.machines),
        ("margin", evaluation.margins),
        ("overrun_chance", evaluation.overrun_chances),
    ):
        if by_station:
            record[key] = by_station[index]
    if evaluation.amounts:
        record["amounts"] = {name: each[index] for name, each in evaluation.amounts.items()}
    return record


def _plain(value: Any) -> object:
    if isinstance(value, Decimal):
        return plain_number(value)
    if isinstance(value, Mapping):
        return dict(value)
    return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
