"""An instance as the native searches see it, and what one lane's strategies share about it."""

from dataclasses import dataclass, replace
from functools import cached_property
from weakref import WeakKeyDictionary

from taktline import Objective
from taktline_solvers import _native
from taktline_solvers.portfolio.strategy import SLICE_WORK, Slices
from taktline_solvers.variants.additive.pruning import NATIVE as ADDITIVE_RULES
from taktline_solvers.variants.blocks import joined
from taktline_solvers.variants.features import UnknownObjectiveError
from taktline_solvers.variants.scheduled.instance import Instance
from taktline_solvers.variants.scheduled.pruning import NATIVE, holds

_RELAXATION_WORK_PER_TASK = 300_000
_AMPLE_FILLER = 0.3
"""With this part of the time in short tasks, the relaxation tells no more than the total time."""
_MOST_PAIRED = 320
_MOST_KEPT = 8


@dataclass(frozen=True)
class ScheduleLimits:
    """A question to the search: is there a balance within all four?"""

    cycle_time: int
    stations: int
    operators: int
    moves: int


class SearchSpace:
    """The native line, and the questions about it that are in use."""

    def __init__(self, instance: Instance) -> None:
        # A copy, since the cache below must not keep its own key alive.
        self.instance = instance.changed()
        rules, tasks = instance.rules, range(instance.size)
        self._constraints = _native.Constraints(
            instance.graph,
            False,
            [],
            [_native.Resource(each.limit, each.amounts) for each in rules.limits],
            joined(instance.size, rules.together) if rules.together else [],
            rules.apart,
            [rules.allowed.get(task, ()) for task in tasks],
            [rules.current.get(task, ()) for task in tasks],
            _native.Pruning(**dict.fromkeys(ADDITIVE_RULES, False)),
            machines=_native.Machines(rules.machines, rules.max_machines or 0),
        )
        switches = _native.ScheduledRules(**{name: holds(name, instance) for name in NATIVE})
        self._line = _native.ScheduledLine(
            self._constraints, instance.crew, instance.sides, switches
        )
        self._questions: dict[ScheduleLimits, _native.ScheduledQuestion] = {}
        self.prices: dict[int, _native.Measure | None] = {}
        """By cycle time: weights under which no operator exceeds a capacity, once `relax` ends."""

    @cached_property
    def _loosest(self) -> ScheduleLimits:
        instance, rules = self.instance, self.instance.rules
        movable = len(rules.current)
        return ScheduleLimits(
            instance.cycle_time or max(1, instance.total_time),
            instance.most_stations,
            instance.operators or instance.crew * instance.most_stations,
            movable if rules.max_moves is None else min(rules.max_moves, movable),
        )

    @property
    def worst(self) -> int:
        """An objective that some balance reaches, if there is any."""
        loosest = self._loosest
        match self.instance.objective:
            case Objective.STATIONS:
                return loosest.stations
            case Objective.OPERATORS:
                return min(self.instance.most_operators, self.instance.crew * loosest.stations)
            case Objective.CYCLE_TIME:
                return self.instance.total_time
            case Objective.MOVES:
                return loosest.moves
        raise UnknownObjectiveError(self.instance.objective)

    def limits(self, value: int) -> ScheduleLimits:
        """What it takes to have an objective of at most `value`."""
        instance, limits = self.instance, self._loosest
        match instance.objective:
            case Objective.STATIONS:
                limits = replace(limits, stations=min(value, limits.stations))
            case Objective.OPERATORS:
                enough = value + instance.rules.last_named_station + 1
                limits = replace(limits, operators=value, stations=min(enough, limits.stations))
            case Objective.CYCLE_TIME:
                # Only a line of zero times can have a cycle time of 0, and 1 means the same to it.
                limits = replace(limits, cycle_time=max(value, 1))
            case Objective.MOVES:
                limits = replace(limits, moves=min(value, limits.moves))
            case _:
                raise UnknownObjectiveError(instance.objective)
        return replace(limits, operators=min(limits.operators, instance.crew * limits.stations))

    def question(self, limits: ScheduleLimits, tighten: bool = True) -> _native.ScheduledQuestion:
        """Whether there is a balance within these limits, prepared for a search."""
        question = self._questions.pop(limits, None)
        if question is None:
            question = _native.ScheduledQuestion(
                self._line,
                *(limits.cycle_time, limits.stations, limits.operators, limits.moves),
                tighten,
            )
            if prices := self.prices.get(limits.cycle_time):
                question.set_prices(prices)
            if not tighten:
                return question
        self._questions[limits] = question
        if len(self._questions) > _MOST_KEPT:
            del self._questions[next(iter(self._questions))]
        return question

    def relax(self, cycle_time: int) -> Slices:
        """Solve the bin-packing relaxation of the operators' loads, where it is worth the time."""
        instance = self.instance
        filler = sum([time for time in instance.times if 4 * time <= cycle_time])
        if (
            cycle_time in self.prices
            or not holds("relaxation", instance)
            or filler > _AMPLE_FILLER * instance.total_time
            or max(instance.times) > cycle_time
        ):
            return
        packing = _native.Feasibility(self._constraints, cycle_time, instance.size, False)
        if instance.size <= _MOST_PAIRED:
            _native.find_scheduled_partners(self._line, packing)
        best: _native.Measure | None = None
        for by_task in (False, True) if _native.Relaxation.suits_tasks(packing) else (False,):
            relaxation = _native.Relaxation(packing, by_task)
            budget = _RELAXATION_WORK_PER_TASK * instance.size
            while budget > 0 and not relaxation.finished:
                budget -= (work := relaxation.run(SLICE_WORK))
                yield work
            if relaxation.finished:
                prices = relaxation.measure()
                best = prices if best is None or prices.stations >= best.stations else best
        self.prices[cycle_time] = best
        if len(self.prices) > _MOST_KEPT:
            del self.prices[next(iter(self.prices))]
        for limits, question in self._questions.items():
            if best and limits.cycle_time == cycle_time:
                question.set_prices(best)

    def has_far_end(self, limits: ScheduleLimits) -> bool:
        """Whether a search may start at the back. It would use all of many numbered stations."""
        rules = self.instance.rules
        return not rules.positional or limits.stations <= max(
            rules.last_named_station + 1, self.instance.stations, self.instance.size // 2
        )


_SPACES: WeakKeyDictionary[Instance, SearchSpace] = WeakKeyDictionary()


def search_space(instance: Instance) -> SearchSpace:
    """The instance's one search space. Each lane has its own instances, so no thread shares it."""
    if instance not in _SPACES:
        _SPACES[instance] = SearchSpace(instance)
    return _SPACES[instance]
