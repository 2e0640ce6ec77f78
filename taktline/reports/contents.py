"""All that an output says, gathered once for every format."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from taktline.balance import Evaluation
from taktline.checker import evaluate
from taktline.problem import Problem
from taktline.reports import words
from taktline.reports.categories import Category, categories
from taktline.reports.station_columns import StationColumn, station_columns
from taktline.reports.stations import Loaded, by_operator, loaded_stations
from taktline.update import TradeOffPoint, Update


@dataclass(frozen=True)
class Contents:
    """A result with its problem."""

    problem: Problem
    result: Update
    history: Sequence[Update]
    unit: str | None

    @property
    def title(self) -> str:
        """The line's name."""
        return self.problem.line.name or "Line balance"

    @property
    def evaluation(self) -> Evaluation:
        """The balance's figures, for the outputs that need a balance."""
        assert self.result.evaluation is not None
        return self.result.evaluation

    @cached_property
    def stations(self) -> list[Loaded]:
        """Empty if there is no balance."""
        balance = self.result.balance
        return loaded_stations(self.problem, balance, self.evaluation) if balance else []

    @cached_property
    def bars(self) -> list[Loaded]:
        """What the yamazumi chart stacks: stations, or the operators of scheduled stations."""
        return by_operator(self.problem, self.stations)

    @cached_property
    def columns(self) -> list[StationColumn]:
        """The further columns of the table of stations."""
        balance = self.result.balance
        return list(station_columns(balance, self.evaluation)) if balance else []

    @property
    def categories(self) -> list[Category]:
        """The work by category of task."""
        return categories(self.stations)

    @cached_property
    def nearest(self) -> "Contents | None":
        """The nearest balance, to be drawn like a result, where there is no valid one."""
        if self.result.balance or not (nearest := self.result.nearest):
            return None
        evaluation = evaluate(self.problem, nearest.balance)
        drawn = Update(balance=nearest.balance, evaluation=evaluation)
        return Contents(self.problem, drawn, (), self.unit)

    @property
    def question(self) -> str:
        """What was asked."""
        return words.question(self.problem, self.unit)

    @property
    def verdict(self) -> words.Verdict:
        """What is known."""
        return words.full_verdict(self.problem, self.result, self.unit)

    @property
    def figures(self) -> list[words.Figure]:
        """The headline figures."""
        return words.figures(self.evaluation, self.unit, bool(self.problem.current))


def efficiency(point: TradeOffPoint, evaluation: Evaluation) -> float:
    """The line efficiency at one point of the trade-off, whose work is that of any balance."""
    capacity = point.stations * point.cycle_time
    return float(sum(evaluation.loads) / capacity) if capacity else 1.0
