"""What the race needs to know about a kind of line."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, Generic

from taktline import Analysis, Balance, Evaluation, Objective, Problem, Update
from taktline.quantities import from_millionths, millionths
from taktline_solvers.portfolio.strategy import Allocation, InstanceT, SolutionT, Strategy, TimeLeft


class CompiledProblem(ABC, Generic[InstanceT, SolutionT]):
    """A problem in whole numbers, and the way between its solutions and the caller's balances.

    Each lane compiles its own, so no two threads share one.
    """

    problem: Problem
    instance: InstanceT
    strategies: Mapping[str, Strategy]
    objective_unit: Fraction
    """What 1 of the instance's objective is, in millionths."""
    station_counts: range = range(0)
    """The numbers of stations of a trade-off. Each is an instance of its own."""
    smoothing: Strategy | None = None
    """Evens out the loads, if the problem asks for it, whichever strategies the options name."""
    has_second_objective: bool = False
    """If so, `second_value`, `second_objective` and `tie_break` must be implemented."""

    @abstractmethod
    def balance(self, solution: SolutionT) -> Balance:
        """The solution in the caller's terms."""

    @abstractmethod
    def solution(self, balance: Balance) -> SolutionT:
        """A valid balance in the strategies' terms."""

    @abstractmethod
    def notices(self) -> tuple[str, ...]:
        """What the caller should know about the way the problem was compiled."""

    @abstractmethod
    def evident_conflict(self) -> str:
        """Why there is no balance; empty if that takes a search, or if there is one."""

    @abstractmethod
    def explain(self, time_left: TimeLeft) -> str:
        """Why there is no balance, once a search has shown that there is none."""

    @abstractmethod
    def current_solution(self) -> SolutionT | None:
        """Today's line, if it has every task. It need not be valid."""

    @abstractmethod
    def first_solution(self, instance: InstanceT, time_left: TimeLeft) -> SolutionT | None:
        """A quick valid solution, if there is one.

        The cheapest is found whatever the time. Better ones are tried only while there is time.
        """

    @abstractmethod
    def quick_bounds(self, instance: InstanceT, time_left: TimeLeft) -> dict[str, int]:
        """The quick lower bounds, by name. Without time, the cheapest alone."""

    @abstractmethod
    def allocations(self, instance: InstanceT, lane: int) -> dict[str, Allocation]:
        """The default race of one lane, by strategy. Every lane must be able to finish alone."""

    @abstractmethod
    def analysis(self, first: Update | None) -> Analysis:
        """The line's figures. `first` is its first update, if the problem has an objective."""

    def with_stations(self, count: int) -> tuple[InstanceT, int]:
        """For a trade-off: the instance of one count, and a bound on it that costs nothing."""
        raise NotImplementedError

    def station_count(self, solution: SolutionT) -> int:
        """For a trade-off: the stations that a solution needs."""
        raise NotImplementedError

    def second_value(self, solution: SolutionT) -> int:
        """What breaks ties between solutions of equal value. The least is best; 0 is a bound."""
        return 0

    def second_objective(self, solution: SolutionT) -> Decimal:
        """The second objective as the caller counts it."""
        raise NotImplementedError

    def tie_break(self, value: int) -> InstanceT:
        """The instance of the solutions with at most this value; it minimises `second_value`."""
        raise NotImplementedError

    def could_be_smoother(self, evaluation: Evaluation) -> bool:
        """False if `smoothing` has nothing left to gain."""
        return evaluation.smoothness_index > 0

    def value(self, units: int) -> Decimal:
        """An objective as the caller sees it, never understated."""
        return from_millionths(math.ceil(units * self.objective_unit))

    def bound(self, units: int) -> Decimal:
        """A lower bound as the caller sees it, never overstated."""
        return from_millionths(math.floor(units * self.objective_unit))

    def bound_units(self, bound: Decimal) -> int:
        """The inverse of `bound`, and of `value` wherever that did not round."""
        return math.ceil(millionths(bound) / self.objective_unit)


Compiled = CompiledProblem[Any, Any]


@dataclass(frozen=True)
class Variant:
    """A kind of line."""

    claims: Callable[[Problem], bool]
    """Whether a problem is of this kind, whether or not it can be solved as it stands."""
    objective_of: Callable[[Problem], Objective]
    """Raises an `InputError` that names whatever the problem lacks or this kind cannot take."""
    compile: Callable[[Problem, Objective], Compiled]
    strategies: Mapping[str, Strategy]
