"""What is known of a job at one moment."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from taktline.balance import Balance, Evaluation, Violation


class Outcome(StrEnum):
    """What is known about the problem."""

    OPTIMAL = "optimal"
    """The balance is proven best."""
    FEASIBLE = "feasible"
    """The balance is valid. A better one may exist, down to the lower bound."""
    INFEASIBLE = "infeasible"
    """No balance exists."""
    UNKNOWN = "unknown"
    """No balance has been found, and none has been ruled out."""


class StopReason(StrEnum):
    """Why a job ended."""

    PROVEN = "proven"
    GAP_REACHED = "gap_reached"
    DEADLINE = "deadline"
    CANCELLED = "cancelled"
    STRATEGIES_EXHAUSTED = "strategies_exhausted"
    FAILED = "failed"


class Improvement(StrEnum):
    """What an update improves."""

    OBJECTIVE = "objective"
    BOUND = "bound"
    SMOOTHNESS = "smoothness"
    TRADE_OFF = "trade_off"
    SECOND_OBJECTIVE = "second_objective"
    NEAREST = "nearest"


@dataclass(frozen=True)
class TradeOffPoint:
    """The shortest cycle time known for one number of stations.

    Attributes:
        stations: The most stations.
        cycle_time: The shortest cycle time found.
        lower_bound: No cycle time below this is possible.
        proven: Whether `cycle_time` is proven shortest.
    """

    stations: int
    cycle_time: Decimal
    lower_bound: Decimal
    proven: bool


@dataclass(frozen=True)
class NearestBalance:
    """An assignment that is not valid, but breaks the least of those that were found.

    Attributes:
        balance: The assignment.
        violations: What it breaks.
    """

    balance: Balance
    violations: tuple[Violation, ...]


@dataclass(frozen=True, kw_only=True)
class Update:
    """The whole state of a job: the latest update is all that a caller needs."""

    sequence: int = 1
    """Rises by one with each update of the job."""
    outcome: Outcome = Outcome.UNKNOWN
    """What is known so far. It refers to the first objective alone."""
    stop_reason: StopReason | None = None
    """Set on the final update alone."""
    objective: Decimal | None = None
    """The objective's value for `balance`."""
    lower_bound: Decimal | None = None
    """No balance has an objective below this. None if the problem is infeasible."""
    elapsed: float = 0.0
    """Seconds since the job was accepted."""
    search_time: float = 0.0
    """The part of `elapsed` that was search: neither admission nor waiting for a worker."""
    improved: Improvement | None = None
    """None on an update that only adds a notice or ends the job."""
    strategy: str = ""
    """The strategy that found the balance."""
    bound_strategy: str = ""
    """The strategy that proved the lower bound."""
    balance: Balance | None = None
    """The best balance so far. It has passed the checker."""
    evaluation: Evaluation | None = None
    """The figures of `balance`."""
    trade_off: tuple[TradeOffPoint, ...] = ()
    """For the best line efficiency, one point for each station count of the range."""
    explanation: str = ""
    """Why the problem is infeasible, if it is."""
    notices: tuple[str, ...] = ()
    """Every notice of the job so far."""
    contradicted: bool = False
    """A bound exceeded a valid balance, so no bound of this job is trusted."""
    second_objective: Decimal | None = None
    """The balance's value in `Problem.second_objective`: a number of stations or of operators."""
    second_proven: bool = False
    """Whether no balance with the same objective has a better second objective."""
    nearest: NearestBalance | None = None
    """Set only while there is no `balance`."""

    @property
    def final(self) -> bool:
        """Whether the job has ended."""
        return self.stop_reason is not None

    @property
    def gap(self) -> float | None:
        """(objective - lower bound) / objective, or None without a balance."""
        if self.objective is None or self.lower_bound is None:
            return None
        return 1 - float(self.lower_bound) / float(self.objective) if self.objective else 0.0


def revised(update: Update, **changes: object) -> Update:
    """As `dataclasses.replace`, in a fifth of the time. A race revises each update many times."""
    assert changes.keys() <= vars(update).keys()
    copy = object.__new__(Update)
    object.__setattr__(copy, "__dict__", vars(update) | changes)
    return copy


def closing(latest: Update, reason: StopReason) -> Update:
    """The final update that follows `latest` when a job is stopped from outside the race."""
    return revised(latest, sequence=latest.sequence + 1, improved=None, stop_reason=reason)
