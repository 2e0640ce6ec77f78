"""Strategies taking turns on one standing of the board."""

import logging
import random
from collections.abc import Callable
from dataclasses import dataclass

from taktline import Options
from taktline_solvers.board import Board, Standing
from taktline_solvers.explanation import explain
from taktline_solvers.plan import Plan
from taktline_solvers.registry import STRATEGIES
from taktline_solvers.shares import Share, shares
from taktline_solvers.strategies.smooth import SMOOTH
from taktline_solvers.strategy import WORK_PER_SECOND, Context, DropOutError, Slices, Strategy

_LOG = logging.getLogger(__name__)
_LEAST_TURN = 50_000
"""What a turn costs at least, in work, for the Python around it."""
_LEAST_NAMED_MEMORY = 0.25
_REWARD = 2.0
"""A strategy's share grows by this many times itself when it improves the board."""
_REWARD_HALF_LIFE = 0.15
"""As a part of the work so far: the longer a race has run, the longer a success counts."""
_STALL_WORK = WORK_PER_SECOND // 2
"""The objective has stalled once it has stood for this long, and for half of the race."""


@dataclass(frozen=True)
class Lane:
    """What all heats of one lane have in common."""

    board: Board
    options: Options
    number: int
    memory: int
    time_left: Callable[[], float]


class _Entrant:
    """One strategy in a heat. It is that strategy's `Goal`."""

    def __init__(self, heat: "Heat", strategy: Strategy, share: Share) -> None:
        self._heat = heat
        self._board = heat.lane.board
        self.strategy = strategy
        self.share = share
        self.slices: Slices | None = None
        self.clock = 0.0
        """Work done over share had. The entrant that is furthest behind goes next."""
        self._rewarded_at: int | None = None

    @property
    def best(self) -> Plan | None:
        return self._heat.standing.best

    @property
    def value(self) -> int | None:
        return self._heat.standing.value

    @property
    def bound(self) -> int:
        return self._heat.standing.bound

    def offer(self, plan: Plan) -> None:
        if self._board.offer(plan, self.strategy.name):
            self._rewarded_at = self._heat.work

    def offer_bound(self, bound: int) -> None:
        if self._board.offer_bound(self._heat.standing, bound, self.strategy.name):
            self._rewarded_at = self._heat.work

    def offer_infeasible(self) -> None:
        explanation = "" if self.best else explain(self._board.scaling, self._heat.lane.time_left)
        self._board.offer_infeasible(explanation, self.strategy.name)

    def weight(self) -> float:
        """The share of the lane that this entrant deserves now."""
        if self._rewarded_at is None:
            return self.share.weight
        work = self._heat.work + 1
        fading: float = 0.5 ** ((work - self._rewarded_at) / (work * _REWARD_HALF_LIFE))
        return self.share.weight * (1 + _REWARD * fading)


class Heat:
    """Turns go by counted work and never by the clock, so native strategies repeat themselves."""

    def __init__(self, lane: Lane, standing: Standing, seed: int) -> None:
        self.lane = lane
        self.standing = standing
        self.work = 0
        self.survivors = 0
        """How many strategies ran to their end without dropping out."""
        self._seed = seed
        self._value = standing.value
        self._improved_at = 0
        options, instance = lane.options, standing.instance
        chosen = shares(instance, lane.number)
        if options.strategies:
            memory = max(1 / len(options.strategies), _LEAST_NAMED_MEMORY)
            chosen = dict.fromkeys(options.strategies, Share(1, memory=memory))
        self._waiting = [
            _Entrant(self, STRATEGIES[name], share)
            for name, share in chosen.items()
            if STRATEGIES[name].supports(instance)
        ]
        self._running: list[_Entrant] = []
        self._smoother = (
            _Entrant(self, SMOOTH, Share(1)) if lane.board.scaling.problem.smooth else None
        )

    def turn(self) -> bool:
        """Give one strategy one slice. False if none is left."""
        if self.standing.value != self._value:
            self._value, self._improved_at = self.standing.value, self.work
        if not self.lane.board.is_open(self.standing):
            self._waiting.clear()
            for entrant in [each for each in self._running if each.strategy is not SMOOTH]:
                self._retire(entrant)
        self._let_in()
        if not self._running:
            return False
        entrant = min(self._running, key=lambda each: each.clock)
        try:
            if entrant.slices is None:
                entrant.slices = entrant.strategy.run(self._context(entrant))
            work = max(next(entrant.slices), _LEAST_TURN)
        except StopIteration:
            self.survivors += 1
            self._retire(entrant)
        except Exception as error:
            self._drop(entrant, error)
        else:
            self.work += work
            entrant.clock += work / entrant.weight()
        return True

    def close(self) -> None:
        """Stop every strategy, and with it any child process."""
        for entrant in list(self._running):
            self._retire(entrant)

    def _let_in(self) -> None:
        due = [each for each in self._waiting if each.share.delay * WORK_PER_SECOND <= self.work]
        if not (due or self._running):
            due = sorted(self._waiting, key=lambda each: each.share.delay)[:1]
        for entrant in due:
            self._waiting.remove(entrant)
        stalled = self.work - self._improved_at > max(_STALL_WORK, self._improved_at)
        if self._smoother and self.standing.best and (stalled or not (due or self._running)):
            due.append(self._smoother)
            self._smoother = None
        now = min((each.clock for each in self._running), default=0.0)
        for entrant in due:
            entrant.clock = now
            self._running.append(entrant)

    def _context(self, entrant: _Entrant) -> Context:
        lane = self.lane
        return Context(
            instance=self.standing.instance,
            goal=entrant,
            random=random.Random(f"{self._seed} {lane.number} {entrant.strategy.name}"),
            lane=lane.number,
            memory=int(lane.memory * entrant.share.memory),
            time_left=lane.time_left,
            lanes=lane.options.lanes,
        )

    def _drop(self, entrant: _Entrant, error: Exception) -> None:
        name = entrant.strategy.name
        if isinstance(error, DropOutError):
            reason = str(error)
        elif isinstance(error, MemoryError):
            reason = "it ran out of memory"
        else:
            _LOG.error("the strategy %s crashed", name, exc_info=error)
            reason = f"it crashed with {type(error).__name__}"
        self._retire(entrant)
        self.lane.board.note(f"The strategy {name} dropped out: {reason.rstrip('.')}.")

    def _retire(self, entrant: _Entrant) -> None:
        self._running.remove(entrant)
        if entrant.slices is not None:
            entrant.slices.close()
