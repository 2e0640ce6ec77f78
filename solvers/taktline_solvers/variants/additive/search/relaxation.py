"""Raising the bound by the bin-packing relaxation alone, on lines too long for an exact search.

By size, it knows only the times. By task, it also knows which tasks cannot share a station,
because of the tasks between them or of their windows. That tells much on a strongly ordered line.
"""

from collections.abc import Generator

from taktline_solvers import _native
from taktline_solvers.portfolio.strategy import SLICE_WORK, Slices, Strategy
from taktline_solvers.variants.additive.bounds.root import has_ample_filler
from taktline_solvers.variants.additive.context import Context
from taktline_solvers.variants.additive.features import MACHINES, SHARING, TEXTBOOK, VARIATION
from taktline_solvers.variants.additive.search_space import SearchSpace, search_space

_WORK_PER_TASK = 1_200_000
_MOST_TASKS = 1500
_MOST_TASKS_PER_STATION = 2.15
"""With more, the relaxation by task takes too long at this size, and adds little."""


def _least_stations(
    space: SearchSpace, value: int, by_task: bool, enough: int
) -> Generator[int, None, int]:
    """A bound on the stations of a balance that reaches `value`. It stops at `enough` or below."""
    limits = space.limits(value)
    feasibility = space.feasibility(limits, tighten=by_task)
    yield feasibility.setup_work
    if feasibility.bound > limits.stations:
        return feasibility.bound
    relaxation = _native.Relaxation(feasibility, by_task)
    budget = _WORK_PER_TASK * min(space.line.size, _MOST_TASKS)
    while budget > 0 and not relaxation.finished:
        budget -= (work := relaxation.run(SLICE_WORK, enough))
        yield work
    if relaxation.value <= enough:
        return feasibility.bound
    return max(feasibility.bound, relaxation.measure().stations)


def _bound_cycle_time(context: Context, end: int, by_task: bool) -> Slices:
    """Refute cycle times below `end`, in strides that the lack of stations suggests."""
    space, goal = search_space(context.instance), context.goal
    stations, stride = context.instance.most_stations, 1
    while goal.bound < (end := min(end, goal.value or end)):
        value = goal.bound + min(stride - 1, (end - goal.bound) // 2)
        least = yield from _least_stations(space, value, by_task, stations)
        if least > stations:
            goal.offer_bound(value + 1)
            stride = max(1, (least - stations) * value // stations // 2)
        else:
            end = value


def _run(context: Context) -> Slices:
    instance, goal = context.instance, context.goal
    space = search_space(instance)
    if has_ample_filler(space.line.times, instance.cycle_time or goal.bound):
        return
    for by_task in (False, True):
        stations = goal.bound if instance.cycle_time else instance.most_stations
        if by_task and space.line.size > min(_MOST_TASKS, _MOST_TASKS_PER_STATION * stations):
            return
        value = space.worst if goal.value is None else goal.value
        if not instance.cycle_time:
            yield from _bound_cycle_time(context, value, by_task)
        elif value > goal.bound:
            least = yield from _least_stations(space, value - 1, by_task, goal.bound)
            goal.offer_bound(min(least, value))


STRATEGIES = (
    Strategy(
        "relaxation",
        "Lower bounds from the bin-packing relaxation; it finds no balances",
        _run,
        TEXTBOOK | SHARING | MACHINES | VARIATION,
    ),
)
