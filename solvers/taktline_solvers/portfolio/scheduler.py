"""Strategies taking turns on one subproblem."""

import logging
import random
from dataclasses import dataclass
from typing import Any

from taktline import Options
from taktline_solvers.portfolio.incumbent import Incumbent, Subproblem
from taktline_solvers.portfolio.strategy import (
    WORK_PER_SECOND,
    Allocation,
    Context,
    DropOutError,
    Slices,
    Strategy,
    TimeLeft,
    TooLargeError,
)

_LOG = logging.getLogger(__name__)
_LEAST_TURN = 50_000
"""What a turn costs at least, in work, for the Python around it."""
_LEAST_NAMED_MEMORY = 0.25
_REWARD = 2.0
"""A strategy's weight grows by this many times itself when it improves a balance or a bound."""
_REWARD_HALF_LIFE = 0.15
"""As a part of the work so far: the longer a race has run, the longer a success counts."""
_LEAST_PART = 1 / 16
"""Of its weight, for a strategy whose patience has long run out."""
_STALL_WORK = WORK_PER_SECOND // 2
"""The objective has stalled once it has stood for this long, and for half of the race."""


@dataclass(frozen=True)
class Lane:
    """What all schedulers of one lane have in common."""

    incumbent: Incumbent
    options: Options
    number: int
    memory: int
    time_left: TimeLeft


class _Participant:
    """One strategy in a scheduler. It is that strategy's `Goal`."""

    def __init__(self, scheduler: "Scheduler", strategy: Strategy, allocation: Allocation) -> None:
        self._scheduler = scheduler
        self._incumbent = scheduler.lane.incumbent
        self.strategy = strategy
        self.allocation = allocation
        self.slices: Slices | None = None
        self.clock = 0.0
        """Its work divided by its weight. The participant that is furthest behind goes next."""
        self._rewarded_at: int | None = None

    @property
    def best(self) -> object | None:
        return self._scheduler.subproblem.best

    @property
    def value(self) -> int | None:
        return self._scheduler.subproblem.value

    @property
    def bound(self) -> int:
        return self._scheduler.subproblem.bound

    def offer(self, solution: object) -> None:
        if self._incumbent.offer(solution, self.strategy.name):
            self._rewarded_at = self._scheduler.work

    def offer_nearest(self, solution: object, *, is_closer: bool = False) -> None:
        self._incumbent.offer_nearest(solution, self.strategy.name, is_closer)

    def offer_bound(self, bound: int) -> None:
        if self._incumbent.offer_bound(self._scheduler.subproblem, bound, self.strategy.name):
            self._rewarded_at = self._scheduler.work

    def offer_infeasible(self) -> None:
        time_left = self._scheduler.lane.time_left
        explanation = "" if self.best else self._incumbent.compiled.explain(time_left)
        self._incumbent.offer_infeasible(explanation, self.strategy.name)

    def weight(self) -> float:
        """The part of the lane that this participant deserves now."""
        work = self._scheduler.work + 1
        fruitless = (work - (self._rewarded_at or 0)) / WORK_PER_SECOND / self.allocation.patience
        weight = self.allocation.weight * max(1 / (1 + fruitless), _LEAST_PART)
        if self._rewarded_at is None:
            return weight
        fading: float = 0.5 ** ((work - self._rewarded_at) / (work * _REWARD_HALF_LIFE))
        return weight * (1 + _REWARD * fading)


class Scheduler:
    """Turns go by counted work and never by the clock, so native strategies repeat themselves."""

    def __init__(self, lane: Lane, subproblem: Subproblem, seed: int, brief: bool = False) -> None:
        """A `brief` race does without the strategies that join late, which need much memory."""
        self.lane = lane
        self.subproblem = subproblem
        self.work = 0
        self.survivors = 0
        """How many strategies went as far as they can, and would not gain from another try."""
        self._seed = seed
        self._value = subproblem.value
        self._improved_at = 0
        options, instance = lane.options, subproblem.instance
        compiled = lane.incumbent.compiled
        chosen = compiled.allocations(instance, lane.number)
        if options.strategies:
            memory = max(1 / len(options.strategies), _LEAST_NAMED_MEMORY)
            chosen = dict.fromkeys(options.strategies, Allocation(1, memory=memory))
        self._waiting = [
            _Participant(self, compiled.strategies[name], allocation)
            for name, allocation in chosen.items()
            if compiled.strategies[name].supports(instance) and not (brief and allocation.delay)
        ]
        self._running: list[_Participant] = []
        self._smoothing = compiled.smoothing if subproblem.tied_at is None else None
        self._smoother = self._smoothing and _Participant(self, self._smoothing, Allocation(1))

    @property
    def stalled(self) -> bool:
        """Whether the objective has stood still for a good while."""
        return self.work - self._improved_at > max(_STALL_WORK, self._improved_at)

    def turn(self) -> bool:
        """Give one strategy one slice. False if none is left."""
        if self.subproblem.value != self._value:
            self._value, self._improved_at = self.subproblem.value, self.work
        if not self.lane.incumbent.is_open(self.subproblem):
            self._waiting.clear()
            for participant in [
                each for each in self._running if each.strategy is not self._smoothing
            ]:
                self._retire(participant)
        self._let_in()
        if not self._running:
            return False
        participant = min(self._running, key=lambda each: each.clock)
        try:
            if participant.slices is None:
                participant.slices = participant.strategy.run(self._context(participant))
            work = max(next(participant.slices), _LEAST_TURN)
        except StopIteration:
            self.survivors += 1
            self._retire(participant)
        except Exception as error:
            self.survivors += isinstance(error, TooLargeError)
            self._drop(participant, error)
        else:
            self.work += work
            participant.clock += work / participant.weight()
        return True

    def close(self) -> None:
        """Stop every strategy, and with it any child process."""
        for participant in list(self._running):
            self._retire(participant)

    def _let_in(self) -> None:
        due = [
            each for each in self._waiting if each.allocation.delay * WORK_PER_SECOND <= self.work
        ]
        if not (due or self._running):
            due = sorted(self._waiting, key=lambda each: each.allocation.delay)[:1]
        for participant in due:
            self._waiting.remove(participant)
        is_idle = not (due or self._running)
        if self._smoother and self.subproblem.best and (self.stalled or is_idle):
            due.append(self._smoother)
            self._smoother = None
        now = min((each.clock for each in self._running), default=0.0)
        for participant in due:
            participant.clock = now
            self._running.append(participant)

    def _context(self, participant: _Participant) -> Context[Any, Any]:
        lane = self.lane
        return Context(
            instance=self.subproblem.instance,
            goal=participant,
            random=random.Random(f"{self._seed} {lane.number} {participant.strategy.name}"),
            lane=lane.number,
            memory=int(lane.memory * participant.allocation.memory),
            time_left=lane.time_left,
            lanes=lane.options.lanes,
        )

    def _drop(self, participant: _Participant, error: Exception) -> None:
        name = participant.strategy.name
        if isinstance(error, DropOutError):
            reason = str(error)
        elif isinstance(error, MemoryError):
            reason = "it ran out of memory"
        else:
            _LOG.error("the strategy %s crashed", name, exc_info=error)
            reason = f"it crashed with {type(error).__name__}"
        self._retire(participant)
        self.lane.incumbent.note(f"The strategy {name} dropped out: {reason.rstrip('.')}.")

    def _retire(self, participant: _Participant) -> None:
        self._running.remove(participant)
        if participant.slices is not None:
            participant.slices.close()
