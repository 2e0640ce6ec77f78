"""The pruning rules and bounds of the searches, each with the features for which it is valid."""

from taktline_solvers.variants.additive.features import (
    DUPLICATION,
    EQUIPMENT,
    MACHINES,
    NUMBERED,
    ONE_OPERATOR,
    SERIAL,
    SHARING,
    SPARE_OPERATORS,
    STAFFED,
    STATION_LIMIT,
    TEXTBOOK,
    U_LINE,
    VARIATION,
)
from taktline_solvers.variants.additive.instance import Instance

PRUNING: dict[str, frozenset[str]] = {
    # A load that could take one more task is needless: take that task from its later station.
    # The search exempts a task that would break a rule, or move, by coming sooner, and one
    # that gives its station the right to more operators. No limit is harder to keep with a task
    # less. But a station that is emptied is one station less, where the most are wanted.
    "maximal_loads": STAFFED - SPARE_OPERATORS,
    # So is a load with a task that a longer one with the same successors could replace. The
    # search exempts the tasks that a rule names. The longer task must also use as much of every
    # limit, the same machine, the same operators and as much margin, and the swap must be legal.
    # With equipment, "longer" depends on the type.
    "jackson": STAFFED - EQUIPMENT - SPARE_OPERATORS,
    # A task's time rises by the room that no load can fill beside it. With parallel operators,
    # that room depends on their number. Effective times already account for it in their way.
    "raised_times": SERIAL - EQUIPMENT - VARIATION,
    # A ready task whose possible partners are all ready comes next: its station can be moved up.
    "forced_task": SERIAL - EQUIPMENT - NUMBERED,
    # Of two partial balances with the same tasks, the one with more operators is needless.
    "fewer_stations": STAFFED - NUMBERED - STATION_LIMIT - DUPLICATION,
    # A partial balance is needless if another with no more stations has one more task, or has a
    # dominator in place of one of its tasks: the arguments of the first two rules apply.
    "dominant_states": TEXTBOOK | U_LINE | SHARING | MACHINES | VARIATION,
    # The idle time that the last stations must have is not there for the first ones, and the
    # reverse. It counts stations from both ends of a straight line, and knows no costs.
    "idle_ends": TEXTBOOK | SHARING | MACHINES | VARIATION,
    # A task comes after the stations that its predecessors fill. A U-line can do them later.
    "heads_and_tails": STAFFED - U_LINE,
    # Weights under which no load exceeds a capacity for each of its operators.
    "measures": STAFFED,
    # Dual feasible functions of the times, which count the tasks that cannot share one operator.
    "counting_measures": SERIAL,
    # The bin-packing relaxation.
    "relaxation": STAFFED,
    # A shortest cycle time is the load of some station, and so a sum of task times.
    "attainable_values": ONE_OPERATOR | MACHINES,
}

NATIVE = tuple(name for name in PRUNING if name not in ("relaxation", "attainable_values"))
"""Those that are switches of the native searches."""


def holds(name: str, instance: Instance) -> bool:
    """Whether a pruning rule or bound is valid for the instance."""
    return instance.features <= PRUNING[name]
