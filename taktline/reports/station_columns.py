"""The columns that a table of stations has only for some problems, the same in every format."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from taktline.balance import Balance, Evaluation
from taktline.reports.words import chance, number


class StationColumn(NamedTuple):
    """A title, and by station the exact value and the text to show."""

    title: str
    values: Sequence[Decimal | float | int | str]
    texts: Sequence[str]
    numeric: bool = True


def station_columns(balance: Balance, evaluation: Evaluation) -> Iterator[StationColumn]:
    """Who staffs each station, its safety margin, its chance of overrunning, and what it holds."""
    if any(members := [station.staffed_by or "" for station in balance.stations]):
        yield StationColumn("staffed by", members, members, numeric=False)
    if operators := evaluation.operators:
        yield StationColumn("operators", operators, list(map(str, operators)))
    if margins := evaluation.margins:
        # A root has endless digits, which `number` would keep for a small one.
        texts = [number(each if each >= 1 else Decimal(f"{each:.3g}")) for each in margins]
        yield StationColumn("margin", margins, texts)
    if chances := evaluation.overrun_chances:
        yield StationColumn("overrun", chances, list(map(chance, chances)))
    for name, amounts in evaluation.amounts.items():
        yield StationColumn(f"amount:{name}", amounts, list(map(number, amounts)))
    if machines := [", ".join(each) for each in evaluation.machines]:
        yield StationColumn("machines", machines, machines, numeric=False)
