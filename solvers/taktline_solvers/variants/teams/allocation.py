"""How a lane divides its time at the start."""

from taktline_solvers.portfolio.strategy import Allocation
from taktline_solvers.variants.teams.formulation import model_bytes
from taktline_solvers.variants.teams.instance import Instance

_MOST_TASKS_PROVABLE = 85
"""Beyond this, an exact search seldom ends unless the team is small."""
_SMALL_TEAM = 6
_LARGEST_MODEL = 250 << 20


def allocations(instance: Instance, lane: int) -> dict[str, Allocation]:
    """The default race. Every lane can finish the job alone."""
    provable = instance.size <= _MOST_TASKS_PROVABLE or instance.stations <= _SMALL_TEAM
    repair = 0.3 if provable and not instance.rules.features else 1.5
    chosen = {
        "beam": Allocation(2.5, memory=0.2),
        "bbr": Allocation(8 if provable else 0.5, memory=0.45),
        "repair": Allocation(4 if instance.rules.positional else repair, 0.01),
    }
    if instance.rules.features and model_bytes(instance) <= _LARGEST_MODEL:
        chosen["cpsat"] = Allocation(8 if instance.rules.current else 2, 0.5, 0.3)
    if lane == 0:
        chosen["priority"] = Allocation(2)
    return chosen
