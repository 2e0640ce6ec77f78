"""The values that an objective can take, so that no probe is spent on one that it cannot."""

from taktline import Objective
from taktline_solvers.variants.additive.instance import Instance
from taktline_solvers.variants.additive.pruning import holds

_MOST_BITS = 2**28
"""Tasks times cycle time; beyond it, every value counts as possible."""


class Attainable:
    """A shortest cycle time is the load of some station, and so a sum of task times."""

    def __init__(self, instance: Instance, highest: int) -> None:
        self._highest = -1
        self._sums = 1
        sums_only = instance.objective is Objective.CYCLE_TIME and holds(
            "attainable_values", instance
        )
        if sums_only and instance.size * highest <= _MOST_BITS:
            self._highest = highest
            mask = (1 << highest + 1) - 1
            for time in instance.times:
                self._sums |= self._sums << min(time, highest + 1) & mask

    def at_least(self, value: int) -> int:
        """The first value from `value` on that may be attainable."""
        if value > self._highest:
            return value
        above = self._sums >> value
        return value + (above & -above).bit_length() - 1 if above else self._highest + 1

    def at_most(self, value: int) -> int:
        """The last value up to `value` that may be attainable."""
        if not 0 <= value <= self._highest:
            return value
        return (self._sums & (1 << value + 1) - 1).bit_length() - 1
