"""Equipment selection by beam searches on reduced cost, which also prove bounds.

Each number of stations is a branch. Its relaxation gives prices, and a balance costs their total
plus the reduced costs of its stations. Sweeps from either end show how much reduced cost the
stations there must have. The two amounts add up, and each prunes the sweeps from the other end.
"""

from collections.abc import Iterator
from contextlib import closing
from itertools import islice, product

from taktline_solvers import _native
from taktline_solvers._native import Aim, Direction
from taktline_solvers.portfolio.strategy import SLICE_WORK, Slices, Strategy, TooLargeError
from taktline_solvers.variants.additive.bounds.quick import ceil_div
from taktline_solvers.variants.additive.context import Context
from taktline_solvers.variants.additive.features import EQUIPMENT
from taktline_solvers.variants.additive.instance import Instance
from taktline_solvers.variants.additive.search_space import search_space

_RELAXATION_WORK = 200 * SLICE_WORK
_REFINEMENT_WORK = 30 * SLICE_WORK
_SPARE_STATIONS = (0.5, 0.25, 0)
"""A balance has more idle time than the relaxation, whose prices guide best if it allows for it."""
_SCARCE = -0.25
"""A station's price below which the relaxation cannot spare that much."""
_RESERVES = (0.1, 0.7)
"""The range of the stations that a sweep for a balance holds back."""
_RESERVES_FOR_FEWER = (0.3, 1.5)
"""With fewer stations than the incumbent has, the trouble is to fit the tasks at all."""
_FIRST_WIDTH = 50
_TRIAL_WIDTHS = (60, 600)
"""Of the sweeps that show which end is the strong one, where reduced cost rises soonest."""
_STRONG_END = 0.7
"""The part of the sweeps for a balance that start there."""
_WIDENING = {Aim.BALANCE: 1.6, Aim.BOUND: 2.5}
_LEARNING = {Aim.BALANCE: 0.4, Aim.BOUND: 0.1, Aim.END: 0.0}
_NEAR_ROUNDS = 6
"""A proof is near if it takes no more rounds than these, at the latest gain per round."""
_LAST_ROUNDS = 2.5
"""With so few to go, a sweep gets the last one's width. What it does not need costs nothing."""
_LAST_MARGIN = 2
_LAST_END_WORK = 0.1
"""The sweep from the weak end before it, as a part of the work that so much width could take."""
_MOST_END_WORK = 3000
"""Per state and station. Under some prices an end has too many loads that are all as good."""
_BOUND_WORK = {True: 6, False: 0.4}
"""For each unit of the work on balances, by whether a proof is near."""
_FOCUS = 16
"""The work of the branch with the least bound, for each unit of one that is all but closed."""
_OPENING = 0.25
"""A branch is opened once the others have had this part of the work that it may take."""
_FIXED_BYTES = 8 * 2**20
_BYTES_PER_STATE = 250
_BYTES_PER_STATION = 36


def suits(instance: Instance) -> bool:
    """Whether the line has equipment, and is short enough."""
    return bool(instance.equipment) and instance.size <= _native.MOST_PRICED_TASKS


def _target(context: Context) -> int:
    value = context.goal.value
    return search_space(context.instance).worst if value is None else value - 1


class _Branch:
    """The search for balances with one number of stations."""

    def __init__(self, context: Context, native: _native.Branch, count: int) -> None:
        self.native = native
        self.work = 0
        """Without that of its first relaxation."""
        self.steps = self._steps()
        """Each must be run to its end before the next of any branch: they share a relaxation."""
        self._context = context
        self._count = count
        memory = context.memory - _FIXED_BYTES
        self._widest = max(1, memory // (_BYTES_PER_STATE + _BYTES_PER_STATION * count))
        self._weak, self._strong = Direction.BACKWARD, Direction.FORWARD
        self._bounds: list[int] = []
        """After each round."""
        self._work_per_width = dict.fromkeys(Aim, 1.0)
        """Of the latest sweep."""

    def _steps(self) -> Iterator[Slices]:
        yield self._open()
        series = {Aim.BALANCE: self._for_balances(), Aim.BOUND: self._for_bounds()}
        spent = dict.fromkeys(series, 0)
        while series:
            share = _BOUND_WORK[self._rounds_to_go() <= _NEAR_ROUNDS]
            aim = min(series, key=lambda each: spent[each] / (share if each is Aim.BOUND else 1))
            if step := next(series[aim], None):
                before = self.work
                yield step
                spent[aim] += self.work - before
            else:
                del series[aim]

    def _open(self) -> Slices:
        for spare in _SPARE_STATIONS:
            self.native.start_relaxation(spare)
            yield from self._relax(_RELAXATION_WORK)
            if self.native.prices.station >= _SCARCE:
                break

    def _rounds_to_go(self) -> float:
        """As the last two rounds suggest."""
        if len(bounds := self._bounds[-3:]) < 2:
            return _NEAR_ROUNDS
        gain = (bounds[-1] - bounds[0] + 1) / (len(bounds) - 1)
        return (_target(self._context) + 1 - bounds[-1]) / gain

    def _for_balances(self) -> Iterator[Slices]:
        draw = self._context.random
        for width in self._widths(Aim.BALANCE, _FIRST_WIDTH):
            direction = self._strong if draw.random() < _STRONG_END else self._weak
            best = self._context.goal.best
            is_fewer = best is not None and self._count < best.station_count
            reserve = draw.uniform(*(_RESERVES_FOR_FEWER if is_fewer else _RESERVES))
            yield self._sweep(direction, Aim.BALANCE, width, reserve)

    def _for_bounds(self) -> Iterator[Slices]:
        for width, direction in product(_TRIAL_WIDTHS, Direction):
            yield self._sweep(direction, Aim.END, width)
            if direction is Direction.BACKWARD:
                self._weak, self._strong = sorted(Direction, key=self.native.end_cost)
        for width in self._widths(Aim.BOUND, _TRIAL_WIDTHS[-1]):
            yield self._round(width)
            self._bounds.append(self.native.bound)

    def _round(self, width: int) -> Slices:
        """New prices for where the last sweeps were too narrow, and a sweep from each end."""
        self.native.start_refinement()
        yield from self._relax(_REFINEMENT_WORK)
        end_width = width
        if (rounds := self._rounds_to_go()) <= _LAST_ROUNDS:
            width = int(width * _LAST_MARGIN * _WIDENING[Aim.BOUND] ** max(0, rounds))
            part = _LAST_END_WORK * self._work_per_width[Aim.BOUND] / self._work_per_width[Aim.END]
            end_width = max(end_width, int(width * min(part, 1 / _LAST_MARGIN)))
        slices = 1 + _MOST_END_WORK * end_width * self._count // SLICE_WORK
        yield from islice(self._sweep(self._weak, Aim.END, end_width), slices)
        yield from self._sweep(self._strong, Aim.BOUND, width)

    def _widths(self, aim: Aim, first: int) -> Iterator[int]:
        width = first * _WIDENING[aim] ** (self._context.lane / self._context.lanes)
        while width < self._widest:
            yield int(width)
            width *= _WIDENING[aim]
        yield self._widest

    def _relax(self, budget: int) -> Slices:
        while budget > 0 and not self.native.relaxed:
            work = self.native.relax(SLICE_WORK)
            budget -= work
            yield work

    def _sweep(self, direction: Direction, aim: Aim, width: int, reserve: float = 0) -> Slices:
        context, width = self._context, min(width, self._widest)
        sweep = _native.Sweep(self.native, direction, aim, width, _LEARNING[aim], reserve)
        self._work_per_width[aim] = 1
        while not sweep.finished:
            self.native.tighten(_target(context))
            work = sweep.run(SLICE_WORK)
            self._work_per_width[aim] += work / width
            if (found := sweep.best) and found.cost <= _target(context):
                space = search_space(context.instance)
                context.goal.offer(space.plan(found.stations, found.equipment))
            yield work


class _Search:
    """The branches of one line, and a bound for every number of stations."""

    def __init__(self, context: Context) -> None:
        instance = context.instance
        self._context = context
        self._pricing = _native.Pricing(search_space(instance).constraints, instance.cycle_time)
        self._branches: dict[int, _Branch] = {}
        self._at_widest: set[int] = set()
        self._opening_work = 0
        """Of the latest branch."""
        fewest = max(1, ceil_div(instance.total_time, instance.cycle_time))
        cheapest = min(kind.cost for kind in instance.equipment)
        counts = range(fewest, min(instance.size, instance.most_stations) + 1)
        self._bounds = {count: count * cheapest for count in counts}

    def run(self) -> Slices:
        """Work on the branches until all are closed or as wide as the memory allows."""
        context, prices = self._context, _native.Prices()
        while count := self._next_count():
            if is_new := count not in self._branches:
                native = _native.Branch(self._pricing, count, prices, _target(context))
                self._branches[count] = _Branch(context, native, count)
            if step := next(self._branches[count].steps, None):
                yield from self._take(step, count)
            else:
                self._at_widest.add(count)
            if is_new:
                prices, branch = native.prices, self._branches[count]
                self._opening_work, branch.work = branch.work, 0
                for other, bound in self._bounds.items():
                    self._bounds[other] = max(bound, native.bound_for(other))
        self._offer_bound()

    def _take(self, step: Slices, count: int) -> Slices:
        branch = self._branches[count]
        with closing(step):
            for work in step:
                branch.work += work
                self._bounds[count] = max(self._bounds[count], branch.native.bound)
                self._offer_bound()
                yield work
                if self._bounds[count] > _target(self._context):
                    return

    def _offer_bound(self) -> None:
        self._context.goal.offer_bound(min([_target(self._context) + 1, *self._bounds.values()]))

    def _next_count(self) -> int | None:
        """New branches are opened outwards from the incumbent's number of stations."""
        target, best = _target(self._context), self._context.goal.best
        bounds = {count: bound for count, bound in self._bounds.items() if bound <= target}
        counts = [count for count in bounds if count not in self._at_widest]
        if not counts:
            return None
        middle = best.station_count if best else counts[0]
        new = [count for count in counts if count not in self._branches]
        below = [count for count in new if count <= middle]
        nearest = below[-1:] + new[len(below) :][:1]
        candidates = nearest + [count for count in counts if count in self._branches]
        least = min(bounds[count] for count in candidates)

        def priority(count: int) -> float:
            branch = self._branches.get(count)
            work = branch.work if branch else _OPENING * self._opening_work
            # A better balance is as likely to have the incumbent's stations as the least bound's.
            closed = 0 if count == middle else (bounds[count] - least) / (target + 1 - least)
            return float(work * _FOCUS**closed)

        return min(candidates, key=priority)


def _run(context: Context) -> Slices:
    if not suits(context.instance):
        raise TooLargeError(f"it takes at most {_native.MOST_PRICED_TASKS} tasks")
    yield from _Search(context).run()


STRATEGIES = (
    Strategy(
        "beam:priced",
        "Beam search on reduced cost for equipment selection, with bounds from both ends",
        _run,
        EQUIPMENT,
    ),
)
