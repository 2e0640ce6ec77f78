"""One run of a solver, and the rules for what of its results may be believed."""

import math
import threading
from collections.abc import Callable
from enum import Enum, auto

from taktline_solvers.instance import Instance
from taktline_solvers.models.frame import Frame, frame_for
from taktline_solvers.models.messages import Kind
from taktline_solvers.models.method import Method
from taktline_solvers.plan import Plan
from taktline_solvers.strategy import DropOutError

# What a child holds before it has a model, and then for each choice of a stage for a task.
_CP_BYTES = (110 << 20, 4_000)
_MILP_BYTES = (60 << 20, 4_000)


class Verdict(Enum):
    """How a solver's run ended."""

    OPTIMAL = auto()
    INFEASIBLE = auto()
    INTERRUPTED = auto()


class Round:
    """Stands between a solver and the lane. Only exact balances and safe bounds get through."""

    def __init__(
        self,
        instance: Instance,
        method: Method,
        send: Callable[[Kind, object], None],
        outdated: threading.Event,
        seed: int,
    ) -> None:
        self.method = method
        self.outdated = outdated
        """Set once the solver should make way for a round with a better incumbent."""
        self.seed = seed
        self._instance = instance
        self._send = send
        self._unit = 1
        self._best: Plan | None = None
        self._value: float = math.inf
        self._bound = self._most = 0

    def run(self, best: Plan | None, bound: int, memory: int) -> bool:
        """Solve from the board's incumbent and bound. False if the round became outdated."""
        if self.method.loose:
            best, bound = None, 0
        frame = frame_for(self._instance, self.method, best, bound)
        self._unit, self._bound, self._most = frame.unit, bound, frame.upper * frame.unit
        self._best, self._value = best, self._instance.value(best) if best else math.inf
        verdict = self._solve(frame, memory) if all(frame.domains) else Verdict.INFEASIBLE
        if verdict is Verdict.INFEASIBLE:
            if self._value < math.inf:
                raise DropOutError("its solver rejected a valid balance, so it cannot be trusted")
            self._send(Kind.INFEASIBLE, None)
        elif verdict is Verdict.OPTIMAL and self._bound < self._value:
            if frame.unit > 1 and self._best is not best and not self.method.loose:
                # A better balance narrows the frame, which then needs less rounding.
                return self.run(self._best, self._bound, memory)
            raise DropOutError("the times or costs have too many digits for it to finish a proof")
        return verdict is not Verdict.INTERRUPTED

    def found(self, plan: Plan) -> None:
        """Pass on a solution of the model if it is better, and fits in exact arithmetic."""
        instance = self._instance
        value = instance.value(plan)
        if value < self._value and _fits(instance, plan):
            self._best, self._value = plan, value
            self._send(Kind.PLAN, plan)

    def proved(self, bound: int) -> None:
        """Pass on a bound on the frame's objective, unless it lies outside the frame."""
        bound *= self._unit
        if self._bound < bound <= min(self._value, self._most):
            self._bound = bound
            self._send(Kind.BOUND, bound)

    def _solve(self, frame: Frame, memory: int) -> Verdict:
        base, each = _CP_BYTES if self.method.model.is_cp else _MILP_BYTES
        need = base + each * sum(map(len, frame.domains)) * max(1, len(frame.instance.tools))
        if need > memory:
            raise DropOutError(
                f"its model would need about {need >> 20} MiB of memory, and it has {memory >> 20}"
            )
        if self.method.model.is_cp:
            from taktline_solvers.models.cp_solver import solve
        else:
            from taktline_solvers.models.milp_solver import solve
        return Verdict.INTERRUPTED if self.outdated.is_set() else solve(frame, self)


def _fits(instance: Instance, plan: Plan) -> bool:
    for ceiling in instance.ceilings:
        loads = [0] * plan.station_count
        for station, time in zip(plan.stations, ceiling.times, strict=True):
            loads[station] += time
        if max(loads) > ceiling.limit:
            return False
    return not instance.cycle_time or max(instance.loads(plan)) <= instance.cycle_time
