"""The pruning rules and bounds of the searches, each with the features for which it is valid.

Each rule turns a balance that it skips into one that is searched, at no higher cost in cycle time,
stations, operators or moves. So it holds for every objective.
"""

from taktline_solvers.variants.scheduled.features import NUMBERED, SCHEDULED, SHARING, TWO_SIDED
from taktline_solvers.variants.scheduled.instance import Instance

PRUNING: dict[str, frozenset[str]] = {
    # An operator does not stand idle for as long as a ready task takes: do it there instead. Its
    # successors only gain, and its old place is left idle. The search applies this only to a task
    # that no rule concerns, or that must be at this station anyway.
    "idle_gaps": SCHEDULED,
    # The same at the end of the cycle for the other tasks, once the station's tasks are known: if
    # the station's limits have room for it, it is in no `together` group, and coming is no move.
    "maximal_loads": SCHEDULED,
    # Two operators who are free at the same time can swap all that follows. Sides tell them apart.
    "identical_operators": SCHEDULED - TWO_SIDED,
    # What follows a partial balance can follow one with the same tasks and fewer stations.
    "fewer_stations": SCHEDULED - NUMBERED,
    # Of two partial schedules that leave the same tasks, it does not matter which of the others
    # are at the open station and which at earlier ones.
    "other_loads": SCHEDULED - SHARING - NUMBERED,
    # One operator's tasks fit one cycle, so the bin-packing relaxation bounds the operators.
    "relaxation": SCHEDULED,
}

NATIVE = tuple(name for name in PRUNING if name != "relaxation")
"""Those that are switches of the native searches."""


def holds(name: str, instance: Instance) -> bool:
    """Whether a pruning rule or bound is valid for the instance."""
    return instance.features <= PRUNING[name]
