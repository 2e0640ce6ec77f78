"""The pruning rules and bounds of the searches, each with the features for which it is valid."""

from taktline_solvers.variants.additive.features import EQUIPMENT, NUMBERED, ONE_OPERATOR, U_LINE
from taktline_solvers.variants.additive.instance import Instance

PRUNING: dict[str, frozenset[str]] = {
    # A load that could take one more task is needless: take that task from its later station.
    # The search exempts a task that would break a rule, or move, by coming sooner.
    "maximal_loads": ONE_OPERATOR,
    # So is a load with a task that a longer one with the same successors could replace. The
    # search exempts the tasks that a rule concerns. With equipment, "longer" depends on the type.
    "jackson": ONE_OPERATOR - EQUIPMENT,
    # A task's time rises by the room that no load can fill beside it.
    "raised_times": ONE_OPERATOR - EQUIPMENT,
    # A ready task whose possible partners are all ready comes next: its station can be moved up.
    "forced_task": ONE_OPERATOR - EQUIPMENT - NUMBERED,
    # Of two partial balances with the same tasks, the one with more stations is needless.
    "fewer_stations": ONE_OPERATOR - NUMBERED,
    # A task comes after the stations that its predecessors fill. A U-line can do them later.
    "heads_and_tails": ONE_OPERATOR - U_LINE,
    # Dual feasible functions: weights under which no load exceeds a capacity.
    "measures": ONE_OPERATOR,
    # The bin-packing relaxation.
    "relaxation": ONE_OPERATOR,
    # A shortest cycle time is the load of some station, and so a sum of task times.
    "attainable_values": ONE_OPERATOR,
}

NATIVE = tuple(name for name in PRUNING if name not in ("relaxation", "attainable_values"))
"""Those that are switches of the native searches."""


def holds(name: str, instance: Instance) -> bool:
    """Whether a pruning rule or bound is valid for the instance."""
    return instance.features <= PRUNING[name]
