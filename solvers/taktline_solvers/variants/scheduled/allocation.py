"""How a lane divides its time at the start."""

from taktline_solvers.portfolio.strategy import Allocation
from taktline_solvers.variants.scheduled.instance import Instance

_MOST_TASKS_PROVABLE = 350
"""Beyond this, proofs come from the bounds at the root or hardly at all."""


def allocations(instance: Instance, lane: int) -> dict[str, Allocation]:
    """The default race. Every lane can finish the job alone; odd ones lean on the heuristics."""
    is_provable = instance.size <= _MOST_TASKS_PROVABLE
    exact = (0.5 if lane % 2 else 1) * (2 if is_provable else 0.3)
    chosen = {"beam": Allocation(4, memory=0.1), "bbr": Allocation(exact, memory=0.2)}
    chosen["beam:windows"] = Allocation(1 if is_provable and not instance.cycle_time else 4)
    if instance.straight:
        chosen["straight"] = Allocation(12 if is_provable else 24, memory=0.3)
    if is_provable and instance.rules.current:
        chosen["cpsat"] = Allocation(6, 0.2, 0.3)
    elif is_provable:
        chosen["cpsat"] = Allocation(1.5 if instance.rules.features else 0.5, 1, 0.3)
    if lane == 0:
        chosen["priority"] = Allocation(0.5, 0.05)
    return chosen
