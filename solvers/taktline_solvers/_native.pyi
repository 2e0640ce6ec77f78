from collections.abc import Sequence
import enum


class Graph:
    """Precedences and their transitive closure."""

    def __init__(self, times: Sequence[int], predecessors: Sequence[Sequence[int]]) -> None: ...

    @property
    def time_before(self) -> list[int]:
        """For each task, the time of all its direct and indirect predecessors."""

    @property
    def time_after(self) -> list[int]: ...

    @property
    def count_before(self) -> list[int]: ...

    @property
    def count_after(self) -> list[int]: ...

class PriorityRule(enum.Enum):
    MAX_TIME = 0

    MAX_PW = 1

    MAX_F = 2

    MAX_IF = 3

    MAX_TIME_L = 4

    MAX_TIME_SLACK = 5

    MAX_TS_AVAIL = 6

    RANDOM = 7

class PriorityDirection(enum.Enum):
    FORWARD = 0

    BACKWARD = 1

    BOTH = 2

class PriorityPass:
    """One priority rule, for any cycle time."""

    def __init__(self, graph: Graph, rule: PriorityRule, direction: PriorityDirection, dynamic: bool, task_oriented: bool, seed: int) -> None: ...

    def start(self, cycle_time: int, aim: int) -> None:
        """
        Begin a pass. The rules that need latest stations reckon with `aim` stations.
        """

    def run(self, budget: int) -> int:
        """Go on; return the work done."""

    @property
    def done(self) -> bool: ...

    @property
    def station_count(self) -> int: ...

    @property
    def largest_load(self) -> int: ...

    @property
    def stations(self) -> list[int]: ...
