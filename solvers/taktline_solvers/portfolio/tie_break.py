"""The race for a second objective, which shares a lane with the race for the first."""

from dataclasses import replace

from taktline_solvers.portfolio.first_update import offer_bounds
from taktline_solvers.portfolio.scheduler import Lane, Scheduler

_EARLY_PART = 8
"""While the first objective is open but has stalled, the second gets one part in this many."""


class TieBreak:
    """Gives turns to both objectives. Without a second one, all go to the first."""

    def __init__(self, first: Scheduler, seed: int) -> None:
        self._first = first
        self._seed = seed
        self._second: Scheduler | None = None
        self._first_is_spent = self._began_early = False
        self._credit = 0
        """The work that the second objective is owed."""

    def turn(self) -> bool:
        """Give one strategy one slice. False if none is left for either objective."""
        first, lane = self._first, self._first.lane
        if not lane.incumbent.compiled.has_second_objective:
            return first.turn()
        is_early = not self._first_is_spent and lane.incumbent.is_open(first.subproblem)
        if (self._credit > 0 or self._first_is_spent) and self._second_turn(lane, is_early):
            return True
        before, was_spent = first.work, self._first_is_spent
        self._first_is_spent = not first.turn()
        if not is_early or (first.stalled and not lane.options.strategies):
            earned = (first.work - before) // (_EARLY_PART - 1 if is_early else 1)
            self._credit = min(self._credit, 0) + earned
        return not (was_spent and self._first_is_spent)

    def close(self) -> None:
        """Stop the second objective's strategies."""
        if self._second:
            self._second.close()
        self._second = None

    def _second_turn(self, lane: Lane, is_early: bool) -> bool:
        ties = lane.incumbent.ties()
        if self._second and (self._second.subproblem is not ties or self._began_early > is_early):
            self.close()
        if ties is None:
            return False
        if self._second is None:
            offer_bounds(lane.incumbent, ties, lane.time_left)
            memory = lane.memory // _EARLY_PART if is_early else lane.memory
            self._second = Scheduler(replace(lane, memory=memory), ties, self._seed, is_early)
            self._began_early = is_early
        before = self._second.work
        has_run = self._second.turn()
        self._credit -= self._second.work - before
        return has_run
