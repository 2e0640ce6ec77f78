"""How a problem is to be solved."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from taktline.balance import Balance
from taktline.errors import InputError
from taktline.quantities import as_integer

MOST_PRIORITY = 9


@dataclass(frozen=True, kw_only=True)
class Options:
    """The deadline, and what may run until then.

    Attributes:
        deadline: Seconds from the job's acceptance to its end, time in the queue included.
        search_time: The most seconds to search. Time in the queue does not count.
        gap: Stop once (objective - bound) / objective is at most this.
        lanes: How many cores may work on the job.
        strategies: Run only these. If empty, the whole portfolio runs.
        seed: For the random choices.
        priority: From 0 to 9. A job with a higher number leaves the queue first.
        start: A valid balance to improve on.

    Raises:
        InputError: A value is out of range.
    """

    deadline: float = 10.0
    search_time: float | None = None
    gap: float = 0.0
    lanes: int = 1
    strategies: Sequence[str] = ()
    seed: int = 0
    priority: int = 0
    start: Balance | None = None

    def __post_init__(self) -> None:
        if isinstance(self.strategies, str):
            raise InputError("the strategies must be a list of names", "strategies")
        vars(self).update(strategies=tuple(dict.fromkeys(self.strategies)))
        for name in ("lanes", "seed", "priority"):
            if (number := as_integer(value := getattr(self, name))) is None:
                raise InputError(f"the {name} must be a whole number, not {value!r}", name)
            vars(self)[name] = number
        for name, seconds in (("deadline", self.deadline), ("search_time", self.search_time)):
            if seconds is not None and not (math.isfinite(seconds) and seconds > 0):
                words = name.replace("_", " ")
                raise InputError(f"the {words} must be above 0 seconds, not {seconds}", name)
        if not 0 <= self.gap <= 1:
            raise InputError(f"the gap must be from 0 to 1, not {self.gap}", "gap")
        if self.lanes < 1:
            raise InputError(f"there must be at least 1 lane, not {self.lanes}", "lanes")
        if not 0 <= self.seed < 2**63:
            raise InputError(f"the seed must be from 0 to 2^63 - 1, not {self.seed}", "seed")
        if not 0 <= self.priority <= MOST_PRIORITY:
            raise InputError(
                f"the priority must be from 0 to {MOST_PRIORITY}, not {self.priority}", "priority"
            )
