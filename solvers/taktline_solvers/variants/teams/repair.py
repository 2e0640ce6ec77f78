"""Simulated annealing from the incumbent, or from today's line while there is none."""

import itertools
from collections.abc import Iterator

from taktline import Objective
from taktline_solvers import _native
from taktline_solvers.portfolio.strategy import SLICE_WORK, DropOutError, Slices, Strategy
from taktline_solvers.variants.teams.beam import setup_work
from taktline_solvers.variants.teams.features import WITH_RULES
from taktline_solvers.variants.teams.instance import Context, Instance
from taktline_solvers.variants.teams.plan import Plan
from taktline_solvers.variants.teams.search_space import SearchSpace, search_space

_TEMPERATURES = (0.1, 0.03, 0.3)
"""At the start of a round, in turn, as parts of the time of an average task."""
_COOLED = 0.01
_FIRST_WORK_PER_TASK = 50_000
_GROWTH = 1.25
_SHORT_WORK = 4 * SLICE_WORK
_SHORT_WORK_PER_TASK = 20_000
_SHORT_STEP = 0.8
_PLAN_WORK_PER_TASK = 500


def _unsolved_start(instance: Instance, count: int) -> list[int]:
    """Today's stations, or an even spread, with each task at the nearest station it may have."""
    rules, stations = instance.rules, []
    # In a large team somebody is quick at almost any task, so its shortest time says little.
    mean = sum(instance.shortest_times) // instance.size + 1
    times = [time + mean for time in instance.shortest_times]
    total = sum(times) + 1
    for task, (time, done) in enumerate(zip(times, itertools.accumulate(times), strict=True)):
        (station,) = rules.current.get(task, ((done - time // 2) * count // total,))
        stations.append(min((abs(s - station), s) for s in rules.allowed.get(task, [station]))[1])
    return stations


def _is_addable(instance: Instance, target: _native.TeamTarget) -> bool:
    return (2 * target.cycle_time + 1) * instance.size <= _native.CANNOT


def short_repair(space: SearchSpace) -> Iterator[Plan | int]:
    """The work of repairing today's line or evenly spread tasks, and then the best plan, if any.

    It serves lines with rules that a search from one end would meet too late.
    """
    instance = space.instance
    target = space.target(instance.worst)
    if not _is_addable(instance, target):
        return
    start = space.staffed(_unsolved_start(instance, target.stations), target.stations)
    budget = min(_SHORT_WORK, _SHORT_WORK_PER_TASK * instance.size)
    search = _native.TeamAnnealing(
        space.team, target, start, _native.Cooling(_TEMPERATURES[1], _COOLED, budget), 0
    )
    best, work = None, setup_work(space)
    while work < budget or best is None:
        work += search.run(budget) + _PLAN_WORK_PER_TASK * instance.size
        if not search.meets_target:
            break
        best = space.plan(search.staffing)
        if instance.objective is Objective.STATIONS or not instance.value(best):
            break
        search.tighten(space.target(int(instance.value(best) * _SHORT_STEP)))
    yield from (work, best) if best else (work,)


def _start(context: Context, stations: int) -> _native.Staffing:
    instance, best = context.instance, context.goal.best
    space = search_space(instance)
    if best is None:
        return space.staffed(_unsolved_start(instance, stations), stations)
    if len(best.members) <= stations:
        return space.staffed(best.stations, stations)
    # One station too many: its tasks go to the station before it.
    closed = context.random.randrange(1, len(best.members))
    return space.staffed([s - (s >= closed) for s in best.stations], stations)


def _next_value(context: Context, round_number: int) -> int:
    instance, value = context.instance, context.goal.value
    if value is not None:
        return value - 1
    if instance.objective is Objective.CYCLE_TIME and round_number % 2:
        # Overloads then steer it towards even loads, but not as strongly as the rules do.
        return min(instance.worst, 4 * max(1, context.goal.bound))
    return instance.worst


def run(context: Context) -> Slices:
    """Anneal in ever longer rounds. Each balance that is found lowers the target."""
    instance, goal = context.instance, context.goal
    space = search_space(instance)
    length = float(_FIRST_WORK_PER_TASK * instance.size)
    for number in itertools.count(context.lane):
        value = _next_value(context, number)
        if value < goal.bound:
            return
        target = space.target(value)
        if not _is_addable(instance, target):
            raise DropOutError("the times have too many digits for it")
        task_share = min(1.0, target.stations / instance.size) if goal.best else 1.0
        first = _TEMPERATURES[number % len(_TEMPERATURES)] * task_share
        cooling = _native.Cooling(first, _COOLED * task_share, int(length))
        start, seed = _start(context, target.stations), context.random.getrandbits(64)
        search = _native.TeamAnnealing(space.team, target, start, cooling, seed)
        yield setup_work(space)
        while not search.finished:
            yield search.run(SLICE_WORK)
            if search.meets_target:
                goal.offer(space.plan(search.staffing))
            if goal.value is not None and goal.value <= value:
                is_first, value = value == instance.worst, goal.value - 1
                if is_first or value < goal.bound or instance.objective is Objective.STATIONS:
                    break
                search.tighten(space.target(value))
        else:
            length *= _GROWTH
            if goal.best is None:
                goal.offer_nearest(space.plan(search.staffing))


REPAIR = Strategy(
    "repair", "Simulated annealing that shifts tasks and exchanges members", run, WITH_RULES
)
