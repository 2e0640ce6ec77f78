"""Sets of features, from which strategies, bounds and pruning rules build their lists.

A new feature joins none of these. It gets a set of its own, which each user then adds or not.
"""

from enum import StrEnum

from taktline import Objective
from taktline_solvers.variants.features import Feature


class Tie(StrEnum):
    """A second objective, which breaks ties."""

    DUPLICATION = "duplication"
    """Operators less stations: the least of it gives the most stations."""


STATIONS: frozenset[str] = frozenset({Objective.STATIONS})
CYCLE_TIME: frozenset[str] = frozenset({Objective.CYCLE_TIME})
TEXTBOOK = STATIONS | CYCLE_TIME
U_LINE: frozenset[str] = frozenset({Feature.U_LINE})
EQUIPMENT: frozenset[str] = frozenset({Objective.COST, Feature.EQUIPMENT})
SHARING: frozenset[str] = frozenset({Feature.TOGETHER, Feature.APART, Feature.LIMITS})
"""What limits the tasks that may share a station, whichever station that is."""
NUMBERED: frozenset[str] = frozenset({Feature.ALLOWED_STATIONS, Feature.CURRENT_STATIONS})
"""What makes the number of a station matter."""
MOVES: frozenset[str] = frozenset({Objective.MOVES})

UNRESTRICTED = TEXTBOOK | U_LINE | EQUIPMENT
"""The problems of the papers: only precedence and time make a load illegal."""
ONE_OPERATOR = UNRESTRICTED | SHARING | NUMBERED | MOVES
"""Those with rules and moves as well."""

MACHINES: frozenset[str] = frozenset({Feature.MACHINES})
VARIATION: frozenset[str] = frozenset({Feature.VARIATION})
OPERATORS: frozenset[str] = frozenset({Objective.OPERATORS})
PARALLEL: frozenset[str] = frozenset({Feature.PARALLEL, Feature.AS_NEEDED})
STATION_LIMIT: frozenset[str] = frozenset({Feature.STATION_LIMIT})
DUPLICATION: frozenset[str] = frozenset({Tie.DUPLICATION})
SPARE_OPERATORS: frozenset[str] = frozenset({Feature.SPARE_OPERATORS})

SERIAL = ONE_OPERATOR | MACHINES | VARIATION
"""Every problem without parallel operators."""
STAFFED = SERIAL | OPERATORS | PARALLEL | STATION_LIMIT | DUPLICATION | SPARE_OPERATORS
"""Those with parallel operators as well."""
