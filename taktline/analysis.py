"""The figures that describe a line before it is balanced."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal


@dataclass(frozen=True)
class TaskAnalysis:
    """A task's times when stations are unlimited, and its window of stations when they are not.

    The window, counted from 1, holds in every balance at least as good as the priority rules'.
    It is None where the problem has no objective or no such balance.
    """

    id: str
    earliest_start: Decimal
    latest_start: Decimal
    slack: Decimal
    earliest_station: int | None = None
    latest_station: int | None = None


@dataclass(frozen=True)
class Analysis:
    """A line's work, shape and bounds.

    `bounds` gives each lower bound on the objective by name, and `lower_bound` the best of them.
    `upper_bound` is what the priority rules reach. With equipment, a task counts with its
    shortest time; with product models, with its weighted time.
    """

    total_work: Decimal
    critical_path: tuple[str, ...]
    critical_path_time: Decimal
    order_strength: float
    tasks: tuple[TaskAnalysis, ...]
    lower_bound: Decimal | None = None
    upper_bound: Decimal | None = None
    bounds: Mapping[str, Decimal] = field(default_factory=dict, hash=False)
    explanation: str = ""
    """Why the problem is infeasible, where that shows without a search."""
