"""What a strategy is given, and what it must do."""

import random
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Protocol, TypeAlias

from taktline_solvers.instance import Instance
from taktline_solvers.plan import Plan

SLICE_WORK = 2_000_000
"""The work that a native search does before it returns. A unit is about a nanosecond."""

WORK_PER_SECOND = 1_000_000_000


class Goal(Protocol):
    """One instance's corner of the board. Other strategies change it between slices."""

    @property
    def best(self) -> Plan | None:
        """The incumbent. Only rules and ceilings can leave a job without one."""

    @property
    def value(self) -> int | None:
        """The incumbent's objective."""

    @property
    def bound(self) -> int:
        """The best lower bound on the objective."""

    def offer(self, plan: Plan) -> None:
        """Hand in a plan; it is kept if it is better. An invalid one ends the strategy."""

    def offer_bound(self, bound: int) -> None:
        """Hand in a proof that no balance has an objective below `bound`."""

    def offer_infeasible(self) -> None:
        """Hand in a proof that there is no balance at all."""


@dataclass(frozen=True)
class Context:
    """All that one strategy on one lane has."""

    instance: Instance
    goal: Goal
    random: random.Random
    lane: int
    memory: int
    """The bytes that this strategy may hold, child processes included."""
    time_left: Callable[[], float]
    lanes: int = 1
    """How many lanes the job asked for. The others may come late, or never."""


Slices: TypeAlias = Generator[int, None, None]
"""A running strategy. It yields after every few milliseconds with the work that it did, and
returns when it has nothing left to try. The race closes it when the job ends.

Native strategies count their work and never read a clock, which makes a lane repeatable.
"""


class DropOutError(Exception):
    """The strategy cannot go on, for a reason that the job's notices should give."""


@dataclass(frozen=True)
class Strategy:
    """A registry entry."""

    name: str
    summary: str
    run: Callable[[Context], Slices]
    supports: Callable[[Instance], bool]
    exact: bool = False
    """Given time, it proves the optimum of every instance that it supports."""
