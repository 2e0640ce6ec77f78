"""A method on its own, as the papers ran it: without the race, and without a first balance."""

import math
import random
import time
from collections.abc import Callable
from contextlib import closing

from taktline import Problem, evaluate
from taktline_solvers.bounds import quick_bounds
from taktline_solvers.plan import Plan
from taktline_solvers.race import LANE_MEMORY
from taktline_solvers.registry import STRATEGIES
from taktline_solvers.scaling import Scaling
from taktline_solvers.strategy import Context, DropOutError, Slices
from taktline_solvers.support import objective_of


class Trial:
    """The `Goal` of one problem. Every balance that it is offered must pass the checker."""

    def __init__(self, problem: Problem, *, seed: int = 0, with_bounds: bool = True) -> None:
        self.scaling = Scaling(problem, objective_of(problem))
        self.instance = self.scaling.instance
        self.best: Plan | None = None
        self.value: int | None = None
        self.bound = max(quick_bounds(self.instance).values()) if with_bounds else 0
        self.infeasible = False
        self.drop_outs: list[str] = []
        self._end = math.inf
        self.context = Context(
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
        return math.inf if self.value is None else float(self.scaling.value(self.value))

    @property
    def lower_bound(self) -> float:
        """The bound in the problem's unit."""
        return float(self.scaling.bound(self.bound))

    @property
    def proven(self) -> bool:
        """Whether nothing is left to find."""
        return self.infeasible or self.value == self.bound

    def offer(self, plan: Plan) -> None:
        """Keep the plan if it is better."""
        if faults := evaluate(self.scaling.problem, self.scaling.balance(plan)).violations:
            raise AssertionError(f"an invalid balance: {faults[0].message}")
        value = self.instance.value(plan)
        if self.value is None or value < self.value:
            self.best, self.value = plan, value
        self.offer_bound(self.bound)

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
        method: str | Callable[[Context], Slices],
        seconds: float = math.inf,
    ) -> "Trial":
        """Run a strategy until it ends or drops out, the optimum is proven, or the time is up."""
        self._end = time.monotonic() + seconds
        start = STRATEGIES[method].run if isinstance(method, str) else method
        with closing(start(self.context)) as slices:
            try:
                for _ in slices:
                    if self.proven or self.context.time_left() <= 0:
                        break
            except DropOutError as error:
                self.drop_outs.append(str(error))
        return self
