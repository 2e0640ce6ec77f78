"""One run of a general solver, and which of its results may be believed."""

import math
import threading
from collections.abc import Callable
from typing import Any

from taktline_solvers.backends.formulation import Formulation, Program, Verdict
from taktline_solvers.backends.messages import Kind
from taktline_solvers.portfolio.strategy import DropOutError, TooLargeError


class SolverRun:
    """A solver's `Reporter`. Only exact solutions and safe bounds get through to the lane."""

    def __init__(
        self,
        formulation: Formulation[Any],
        send: Callable[[Kind, object], None],
        outdated: threading.Event,
        seed: int,
    ) -> None:
        self.outdated = outdated
        self.seed = seed
        self._formulation = formulation
        self._send = send
        self._unit = 1
        self._best: object = None
        self._value: float = math.inf
        self._bound = self._most = 0

    def solve(self, best: object, bound: int, memory: int) -> bool:
        """Solve from the lane's incumbent and bound. False if the run became outdated."""
        formulation = self._formulation
        if not formulation.uses_incumbent:
            best, bound = None, 0
        self._best, self._bound = best, bound
        self._value = math.inf if best is None else formulation.value(best)
        program = formulation.program(best, bound)
        verdict = self._solve(program, memory) if program else Verdict.INFEASIBLE
        if verdict is Verdict.INFEASIBLE:
            if self._value < math.inf:
                raise DropOutError("its solver rejected a valid balance, so it cannot be trusted")
            self._send(Kind.INFEASIBLE, None)
        elif verdict is Verdict.OPTIMAL and self._bound < self._value:
            if self._unit > 1 and self._best is not best and formulation.uses_incumbent:
                # A better solution narrows the range, which then needs less rounding.
                return self.solve(self._best, self._bound, memory)
            raise TooLargeError("the times or costs have too many digits for it to finish a proof")
        return verdict is not Verdict.INTERRUPTED

    def found(self, solution: Any) -> None:
        """Pass on a solution of the program if it is better, and holds in exact arithmetic."""
        value = self._formulation.value(solution)
        if value < self._value and self._formulation.is_feasible(solution):
            self._best, self._value = solution, value
            self._send(Kind.SOLUTION, solution)

    def proved(self, bound: int) -> None:
        """Pass on a bound on the program's objective, unless it lies outside its range."""
        bound *= self._unit
        if self._bound < bound <= min(self._value, self._most):
            self._bound = bound
            self._send(Kind.BOUND, bound)

    def _solve(self, program: Program, memory: int) -> Verdict:
        if program.memory > memory:
            raise TooLargeError(
                f"its model would need about {program.memory >> 20} MiB of memory, "
                f"and it has {memory >> 20}"
            )
        self._unit, self._most = program.unit, program.upper * program.unit
        return Verdict.INTERRUPTED if self.outdated.is_set() else program.solve(self)
