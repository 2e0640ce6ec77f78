"""What a strategy is given, and what it must do."""

import math
import random
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeAlias, TypeVar

SLICE_WORK = 2_000_000
"""The work that a native search does before it returns. A unit is about a nanosecond."""

WORK_PER_SECOND = 1_000_000_000

TimeLeft: TypeAlias = Callable[[], float]
"""The seconds that are left. It may drop to zero at any moment, and is cheap to ask."""


def unlimited() -> float:
    """A `TimeLeft` that never runs out."""
    return math.inf


class Instance(Protocol):
    """Something to minimise, in whole numbers."""

    @property
    def size(self) -> int:
        """The number of tasks."""

    @property
    def features(self) -> frozenset[str]:
        """Its objective, and all in which it differs from the plainest instance of its kind."""

    def value(self, solution: Any, /) -> int:
        """The objective of a valid solution."""


InstanceT = TypeVar("InstanceT", bound=Instance)
SolutionT = TypeVar("SolutionT")


class Goal(Protocol[SolutionT]):
    """The best solution and bound for one instance. Other strategies change it between slices."""

    @property
    def best(self) -> SolutionT | None:
        """The incumbent, if there is one yet."""

    @property
    def value(self) -> int | None:
        """The incumbent's objective."""

    @property
    def bound(self) -> int:
        """The best lower bound on the objective."""

    def offer(self, solution: SolutionT, /) -> None:
        """Hand in a solution; it is kept if it is better. An invalid one ends the strategy."""

    def offer_nearest(self, solution: SolutionT, /, *, is_closer: bool = False) -> None:
        """While there is no incumbent, hand in an invalid solution.

        It is kept if it has fewer violations than the last, or if the strategy knows that it
        `is_closer` than all that it has handed in: two small violations beat one that is large.
        """

    def offer_bound(self, bound: int) -> None:
        """Hand in a proof that no balance has an objective below `bound`."""

    def offer_infeasible(self) -> None:
        """Hand in a proof that there is no balance at all."""


@dataclass(frozen=True)
class Context(Generic[InstanceT, SolutionT]):
    """All that one strategy on one lane has."""

    instance: InstanceT
    goal: Goal[SolutionT]
    random: random.Random
    lane: int
    memory: int
    """The bytes that this strategy may hold, child processes included."""
    time_left: TimeLeft
    lanes: int = 1
    """How many lanes the job asked for. The others may come late, or never."""


Slices: TypeAlias = Generator[int, None, None]
"""A running strategy. It yields after every few milliseconds with the work that it did, and
returns when it has nothing left to try. The race closes it when the job ends.

Native strategies count their work and never read a clock, which makes a lane repeatable.
"""


class DropOutError(Exception):
    """The strategy cannot go on, for a reason that the job's notices should give."""


class TooLargeError(DropOutError):
    """The instance is too large for the strategy, so that another try would end the same way."""


@dataclass(frozen=True)
class Strategy:
    """A registry entry."""

    name: str
    summary: str
    run: Callable[[Context[Any, Any]], Slices]
    features: frozenset[str]
    """All the objectives and features for which it is valid."""
    exact: bool = False
    """Given time, it proves the optimum of every instance that it supports."""

    def supports(self, instance: Instance) -> bool:
        """Whether it is valid for all that the instance has."""
        return instance.features <= self.features


@dataclass(frozen=True)
class Allocation:
    """A strategy's part of a lane."""

    weight: float
    """Its part of the work, relative to the other strategies."""
    delay: float = 0.0
    """The seconds of work that pass before it joins: most lines are proven sooner."""
    memory: float = 0.05
    """Its part of the lane's memory."""
    patience: float = math.inf
    """The seconds of the lane's work without a success after which its weight is halved."""
