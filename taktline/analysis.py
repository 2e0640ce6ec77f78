"""The figures that describe a line before it is balanced."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal


@dataclass(frozen=True)
class TaskAnalysis:
    """A task's times when stations are unlimited, and its window of stations when they are not.

    Attributes:
        id: The task's id.
        earliest_start: The length of the longest chain of tasks before it.
        latest_start: The latest start that does not lengthen the critical path.
        slack: `latest_start` less `earliest_start`.
        earliest_station: Its first possible station, from 1, in any balance at least as good as
            that of the priority rules. None without an objective or without such a balance.
        latest_station: Its last possible station, likewise.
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

    With equipment or a team, a task counts with its shortest time. With product models, it counts
    with its weighted time.

    Attributes:
        total_work: The summed time of all tasks.
        critical_path: The task ids of one longest chain of precedences, in order.
        critical_path_time: The summed time of that chain.
        order_strength: The share of all pairs of tasks that the precedences order, from 0 to 1.
        tasks: One entry for each task, in the order of the line.
        lower_bound: The best of `bounds`. None without an objective, or if there is no balance.
        upper_bound: The objective that the priority rules reach, if they find a balance.
        bounds: By name, the lower bounds on the objective that need no search.
        explanation: Why the problem is infeasible, where that shows without a search.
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
