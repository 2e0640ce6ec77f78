"""Sets of features, from which strategies, bounds and pruning rules build their lists.

A new feature joins none of these. It gets a set of its own, which each user then adds or not.
"""

from taktline import Objective
from taktline_solvers.variants.features import Feature

STATIONS: frozenset[str] = frozenset({Objective.STATIONS})
CYCLE_TIME: frozenset[str] = frozenset({Objective.CYCLE_TIME})
TEXTBOOK = STATIONS | CYCLE_TIME
U_LINE: frozenset[str] = frozenset({Feature.U_LINE})
EQUIPMENT: frozenset[str] = frozenset({Objective.COST, Feature.EQUIPMENT})
SHARING: frozenset[str] = frozenset({Feature.TOGETHER, Feature.APART, Feature.RESOURCES})
"""What limits the tasks that may share a station, whichever station that is."""
NUMBERED: frozenset[str] = frozenset({Feature.ALLOWED_STATIONS, Feature.CURRENT_STATIONS})
"""What makes the number of a station matter."""
MOVES: frozenset[str] = frozenset({Objective.MOVES})

UNRESTRICTED = TEXTBOOK | U_LINE | EQUIPMENT
"""The problems of the papers: only precedence and time make a load illegal."""
ONE_OPERATOR = UNRESTRICTED | SHARING | NUMBERED | MOVES
"""Those with rules and moves as well."""
