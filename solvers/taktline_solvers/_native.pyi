from collections.abc import Sequence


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
