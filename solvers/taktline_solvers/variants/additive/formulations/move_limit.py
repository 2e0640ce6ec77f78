"""A limit on moves, decided by programs for the fewest moves.

CP-SAT's search for cores is far better at counting moves than at a cycle time or stations under
a limit on moves. So it is asked how many moves the next better value takes.
"""

from collections.abc import Callable

from taktline import Objective
from taktline_solvers.backends.formulation import Reporter, Verdict
from taktline_solvers.variants.additive.formulations.bounded_instance import (
    BoundedInstance,
    bounded_instance,
)
from taktline_solvers.variants.additive.formulations.method import Equations, Method
from taktline_solvers.variants.additive.instance import Instance
from taktline_solvers.variants.additive.plan import Plan

_MOST_MOVED_PART = 0.25
_LARGEST_EXACT = 2**30


def is_decided_by_moves(bounded: BoundedInstance) -> bool:
    """Whether few tasks may move, and the program has the instance's numbers exactly."""
    instance = bounded.instance
    return (
        instance.objective in (Objective.STATIONS, Objective.CYCLE_TIME)
        and instance.max_moves is not None
        and instance.max_moves <= _MOST_MOVED_PART * instance.size
        and not (instance.variances or instance.parallel)
        and instance.total_time > 1
        and max([bounded.cycle_time, *(each.limit for each in instance.resources)]) < _LARGEST_EXACT
    )


class _Trial:
    """The reporter of one program. Its bounds count moves, and are of no use to the lane."""

    def __init__(self, reporter: Reporter) -> None:
        self._reporter = reporter
        self.seed, self.outdated = reporter.seed, reporter.outdated
        self.plan: Plan | None = None

    def found(self, solution: Plan) -> None:
        self.plan = solution
        self._reporter.found(solution)

    def proved(self, bound: int) -> None:
        pass


def descend(
    instance: Instance,
    best: Plan,
    solve: Callable[[BoundedInstance, Reporter], Verdict],
    reporter: Reporter,
) -> Verdict:
    """Ask for one less than the best value, until that takes too many moves."""
    limit = "stations" if instance.objective is Objective.STATIONS else "cycle_time"
    while (value := instance.value(best)) > 1:
        if reporter.outdated.is_set():
            return Verdict.INTERRUPTED
        tighter = instance.changed(objective=Objective.MOVES, **{limit: value - 1})
        bounded, trial = bounded_instance(tighter, Method(Equations.CP), None, 0), _Trial(reporter)
        verdict = solve(bounded, trial) if all(bounded.domains) else Verdict.INFEASIBLE
        if verdict is Verdict.INFEASIBLE:
            break
        if trial.plan is None:
            return verdict
        best = trial.plan
    reporter.proved(value)
    return Verdict.OPTIMAL
