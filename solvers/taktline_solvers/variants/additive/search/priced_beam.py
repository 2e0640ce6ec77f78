"""Equipment selection by beam searches on reduced cost, which also prove bounds.

Each number of stations is a branch. Its relaxation gives prices, and a balance costs their total
plus the reduced costs of its stations. Sweeps from either end show how much reduced cost the
stations there must have. The two amounts add up, and each prunes the sweeps from the other end.
"""

from collections.abc import Iterator

from taktline_solvers import _native
from taktline_solvers._native import Aim, Direction
from taktline_solvers.portfolio.strategy import SLICE_WORK, Slices, Strategy, TooLargeError
from taktline_solvers.variants.additive.bounds.quick import ceil_div
from taktline_solvers.variants.additive.context import Context
from taktline_solvers.variants.additive.features import EQUIPMENT
from taktline_solvers.variants.additive.instance import Instance
from taktline_solvers.variants.additive.search_space import search_space

_RELAXATION_WORK = 200 * SLICE_WORK
_SPARE_STATIONS = (0.5, 0.25, 0)
"""A balance wastes about this much more than the relaxation does."""
_SCARCE = -0.25
"""A station's price below which the stations are too few to do without a part of one."""
_RESERVES = (0.1, 0.7)
_FIRST_WIDTH = 50
_WIDENING = {Aim.BALANCE: 1.6, Aim.BOUND: 3}
_LEARNING = {Aim.BALANCE: 0.4, Aim.BOUND: 0.3, Aim.END: 0.05}
_STRONG_END = 0.7
"""The part of the sweeps for a balance that start where reduced cost shows soonest."""
_NEAR_PROOF = 4.5
_BOTH_ENDS_WIDTH = 2000
"""So many more rounds, at the last ones' gain in the bound, are worth trying for."""
_BOUND_WORK = {True: 6, False: 0.4}
"""For each unit of the work on balances, by whether a proof is near."""
_FOCUS = 16
"""The work of the branch with the least bound, for each unit of one that is all but closed."""
_FIXED_BYTES = 8 * 2**20
_BYTES_PER_STATE = 250
_BYTES_PER_STATION = 36


def suits(instance: Instance) -> bool:
    """Whether the line has equipment, and is short enough."""
    return bool(instance.equipment) and instance.size <= _native.MOST_PRICED_TASKS


class _Branch:
    """The sweeps for one number of stations."""

    def __init__(self, context: Context, native: _native.Branch, count: int) -> None:
        self.native = native
        self.work = 0
        self._random = context.random
        memory = context.memory - _FIXED_BYTES
        self._widest = max(1, memory // (_BYTES_PER_STATE + _BYTES_PER_STATION * count))
        self._first_width = _FIRST_WIDTH * _WIDENING[Aim.BOUND] ** (context.lane / context.lanes)
        self._bounds: list[int] = []
        """After each round of sweeps from both ends."""

    def sweeps(self) -> Iterator[_native.Sweep]:
        """Ever wider. Each must be finished, and its work added, before the next is asked for."""
        series = {Aim.BALANCE: self._for_balances(), Aim.BOUND: self._for_bounds()}
        spent = dict.fromkeys(series, 0)
        while series:
            is_due = spent[Aim.BOUND] < _BOUND_WORK[self._is_near_proof()] * spent[Aim.BALANCE]
            aim = Aim.BOUND if is_due else Aim.BALANCE
            aim = aim if aim in series else next(iter(series))
            if (sweep := next(series[aim], None)) is None:
                del series[aim]
                continue
            before = self.work
            yield sweep
            del sweep  # before the next one takes its memory
            spent[aim] += self.work - before

    def _is_near_proof(self) -> bool:
        if len(self._bounds) < 3:
            return True
        gain = (self._bounds[-1] - self._bounds[-3] + 1) / 2
        return self.native.target - self.native.bound < _NEAR_PROOF * gain

    def _for_balances(self) -> Iterator[_native.Sweep]:
        for width in self._widths(Aim.BALANCE):
            weak, strong = sorted(Direction, key=self.native.end_cost)
            direction = strong if self._random.random() < _STRONG_END else weak
            yield self._sweep(direction, Aim.BALANCE, width, self._random.uniform(*_RESERVES))

    def _for_bounds(self) -> Iterator[_native.Sweep]:
        for width in self._widths(Aim.BOUND):
            ends = sorted(Direction, key=self.native.end_cost)
            for direction in ends if width < _BOTH_ENDS_WIDTH else ends[:1]:
                yield self._sweep(direction, Aim.END, width, 0)
            if width < _BOTH_ENDS_WIDTH:
                ends = sorted(Direction, key=self.native.end_cost)
            yield self._sweep(ends[1], Aim.BOUND, width, 0)
            self._bounds.append(self.native.bound)

    def _widths(self, aim: Aim) -> Iterator[int]:
        width = self._first_width
        while width < self._widest:
            yield int(width)
            width *= _WIDENING[aim]
        yield self._widest

    def _sweep(self, direction: Direction, aim: Aim, width: int, reserve: float) -> _native.Sweep:
        return _native.Sweep(self.native, direction, aim, width, _LEARNING[aim], reserve)


class _Search:
    """The branches of one line. They share one relaxation, so a sweep is never interrupted."""

    def __init__(self, context: Context) -> None:
        instance = context.instance
        self._context = context
        self._space = search_space(instance)
        self._pricing = _native.Pricing(self._space.constraints, instance.cycle_time)
        self._prices = _native.Prices()
        self._branches: dict[int, _Branch] = {}
        self._sweeps: dict[int, Iterator[_native.Sweep]] = {}
        self._at_widest: set[int] = set()
        fewest = max(1, ceil_div(instance.total_time, instance.cycle_time))
        cheapest = min(kind.cost for kind in instance.equipment)
        counts = range(fewest, min(instance.size, instance.most_stations) + 1)
        self._bounds = {count: count * cheapest for count in counts}

    @property
    def _target(self) -> int:
        value = self._context.goal.value
        return self._space.worst if value is None else value - 1

    def run(self) -> Slices:
        """Work on the branches until all are closed or as wide as the memory allows."""
        while count := self._next_count():
            if count not in self._branches:
                yield from self._open(count)
            elif sweep := next(self._sweeps[count], None):
                yield from self._sweep(count, sweep)
                del sweep  # before the next one takes its memory
            else:
                self._at_widest.add(count)
        self._offer_bound()

    def _next_count(self) -> int | None:
        """New branches are opened outwards from the incumbent's number of stations."""
        target, best = self._target, self._context.goal.best
        bounds = {count: bound for count, bound in self._bounds.items() if bound <= target}
        counts = [count for count in bounds if count not in self._at_widest]
        if not counts:
            return None
        middle = best.station_count if best else counts[0]
        new = [count for count in counts if count not in self._branches]
        below = [count for count in new if count <= middle]
        nearest = below[-1:] + new[len(below) :][:1]
        least = min(bounds.values())
        opening = min((branch.work for branch in self._branches.values()), default=0)

        def priority(count: int) -> float:
            work = self._branches[count].work if count in self._branches else opening
            closed = (bounds[count] - least) / (target + 1 - least)
            return float(work * _FOCUS**closed)

        return min(nearest + [count for count in counts if count in self._branches], key=priority)

    def _open(self, count: int) -> Slices:
        native = _native.Branch(self._pricing, count, self._prices, self._target)
        branch = self._branches[count] = _Branch(self._context, native, count)
        self._sweeps[count] = branch.sweeps()
        # With stations to spare, the relaxation would find idle time cheap, and a sweep would not
        # see how soon they are used up.
        for spare in _SPARE_STATIONS:
            yield from self._relax(branch, spare)
            if native.prices.station >= _SCARCE or native.bound > self._target:
                break
        self._prices = native.prices
        self._raise_bound(count)

    def _relax(self, branch: _Branch, spare: float) -> Slices:
        native, limit = branch.native, branch.work + _RELAXATION_WORK
        native.start_relaxation(spare)
        while not native.relaxed and branch.work < limit:
            work = native.relax(SLICE_WORK)
            branch.work += work
            yield work
        for count, bound in self._bounds.items():
            self._bounds[count] = max(bound, native.bound_for(count))

    def _sweep(self, count: int, sweep: _native.Sweep) -> Slices:
        branch = self._branches[count]
        while not sweep.finished and branch.native.bound <= self._target:
            branch.native.tighten(self._target)
            work = sweep.run(SLICE_WORK)
            branch.work += work
            if (found := sweep.best) and found.cost <= self._target:
                self._context.goal.offer(self._space.plan(found.stations, found.equipment))
            self._raise_bound(count)
            yield work
        self._raise_bound(count)

    def _raise_bound(self, count: int) -> None:
        self._bounds[count] = max(self._bounds[count], self._branches[count].native.bound)
        self._offer_bound()

    def _offer_bound(self) -> None:
        self._context.goal.offer_bound(min([self._target + 1, *self._bounds.values()]))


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
