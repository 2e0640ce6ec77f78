"""Sets of features, from which strategies, bounds and pruning rules build their lists.

A new feature joins none of these. It gets a set of its own, which each user then adds or not.
"""

from taktline import Objective
from taktline_solvers.variants.features import Feature

PLAIN: frozenset[str] = frozenset({Feature.TEAM, Objective.STATIONS, Objective.CYCLE_TIME})
SHARING: frozenset[str] = frozenset(
    {Feature.TOGETHER, Feature.APART, Feature.LIMITS, Feature.MACHINES}
)
"""What limits the tasks that may share a station, whichever station that is. Tasks that must share
one are merged; the other limits stay kept when a task leaves a station."""
NUMBERED: frozenset[str] = frozenset(
    {Feature.ALLOWED_STATIONS, Feature.CURRENT_STATIONS, Objective.MOVES}
)
"""What makes the number of a station matter."""
WITH_RULES = PLAIN | SHARING | NUMBERED
