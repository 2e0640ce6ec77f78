"""A method on its own, as the papers ran it: without the race, and without a first balance."""

import math
import random
import time
from collections.abc import Callable
from contextlib import closing
from typing import Any

from taktline import Problem, evaluate
from taktline_solvers.portfolio.strategy import Context, DropOutError, Slices, unlimited
from taktline_solvers.race import LANE_MEMORY
from taktline_solvers.registry import compile_problem


class Trial:
    """The `Goal` of one problem. Every balance that it is offered must pass the checker."""

    def __init__(self, problem: Problem, *, seed: int = 0, with_bounds: bool = True) -> None:
        self.compiled = compile_problem(problem)
        self.instance = self.compiled.instance
        self.best: Any = None
        self.value: int | None = None
        bounds = self.compiled.quick_bounds(self.instance, unlimited) if with_bounds else {}
        self.bound = max(bounds.values(), default=0)
        self.infeasible = False
        self.drop_outs: list[str] = []
        self._end = math.inf
        self.context: Context[Any, Any] = Context(
            instance=self.instance,
            goal=self,
            random=random.Random(seed),
            lane=0,
            lanes=1,
            memory=LANE_MEMORY,
            time_left=lambda: self._end - time.monotonic(),
        )

    @property
    def objective(self) -> float:
        """The best balance's objective in the problem's unit; infinite if there is none."""
        return math.inf if self.value is None else float(self.compiled.value(self.value))

    @property
    def lower_bound(self) -> float:
        """The bound in the problem's unit."""
        return float(self.compiled.bound(self.bound))

    @property
    def proven(self) -> bool:
        """Whether nothing is left to find."""
        return self.infeasible or self.value == self.bound

    def offer(self, solution: Any) -> None:
        """Keep the solution if it is better."""
        if faults := evaluate(self.compiled.problem, self.compiled.balance(solution)).violations:
            raise AssertionError(f"an invalid balance: {faults[0].message}")
        value = self.instance.value(solution)
        if self.value is None or value < self.value:
            self.best, self.value = solution, value
        self.offer_bound(self.bound)

    def offer_nearest(self, solution: Any, *, is_closer: bool = False) -> None:
        """Only valid balances count here."""

    def offer_bound(self, bound: int) -> None:
        """Keep the bound if it is higher."""
        self.bound = max(self.bound, bound)
        if self.value is not None and self.bound > self.value:
            raise AssertionError(f"a bound of {self.bound} against a balance of {self.value}")

    def offer_infeasible(self) -> None:
        """Note that there is no balance."""
        self.infeasible = True

    def run(
        self,
        method: str | Callable[[Context[Any, Any]], Slices],
        seconds: float = math.inf,
    ) -> "Trial":
        """Run a strategy until it ends or drops out, the optimum is proven, or the time is up."""
        self._end = time.monotonic() + seconds
        start = self.compiled.strategies[method].run if isinstance(method, str) else method
        with closing(start(self.context)) as slices:
            try:
                for _ in slices:
                    if self.proven or self.context.time_left() <= 0:
                        break
            except DropOutError as error:
                self.drop_outs.append(str(error))
        return self
