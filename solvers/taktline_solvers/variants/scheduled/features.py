"""Sets of features, from which strategies, bounds and pruning rules build their lists."""

from taktline import Objective
from taktline_solvers.variants.features import Feature

TWO_SIDED: frozenset[str] = frozenset({"a two-sided line"})
CREWS: frozenset[str] = frozenset({"crews"})
STATIONS: frozenset[str] = frozenset({Objective.STATIONS})
OPERATORS: frozenset[str] = frozenset({Objective.OPERATORS})
CYCLE_TIME: frozenset[str] = frozenset({Objective.CYCLE_TIME})
MOVES: frozenset[str] = frozenset({Objective.MOVES})
SHARING: frozenset[str] = frozenset(
    {Feature.TOGETHER, Feature.APART, Feature.LIMITS, Feature.MACHINES}
)
"""What limits the tasks that may share a station, whichever station that is."""
NUMBERED: frozenset[str] = frozenset({Feature.ALLOWED_STATIONS, Feature.CURRENT_STATIONS})
"""What makes the number of a station matter."""

LINES = TWO_SIDED | CREWS | SHARING | NUMBERED
"""The features that are not objectives. A new one does not join them, but gets its own set."""
SCHEDULED = LINES | STATIONS | OPERATORS | CYCLE_TIME | MOVES
