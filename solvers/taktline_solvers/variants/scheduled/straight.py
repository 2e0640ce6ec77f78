"""The straight line's searches at work for crews: its stations are crews of one."""

from collections.abc import Sequence
from contextlib import closing

from taktline import InputError, Options
from taktline_solvers.portfolio.first_update import first_update
from taktline_solvers.portfolio.incumbent import Incumbent
from taktline_solvers.portfolio.scheduler import Lane, Scheduler
from taktline_solvers.portfolio.strategy import Slices, Strategy, TimeLeft
from taktline_solvers.portfolio.update_log import MemoryLog
from taktline_solvers.variants.additive.support import objective_of
from taktline_solvers.variants.additive.variant import AdditiveProblem
from taktline_solvers.variants.scheduled.features import SCHEDULED, TWO_SIDED
from taktline_solvers.variants.scheduled.instance import Context, Instance
from taktline_solvers.variants.scheduled.plan import Plan

_SETUP_WORK_PER_TASK = 50_000


def first_straight_plan(instance: Instance, time_left: TimeLeft) -> Plan | None:
    """The straight line's first balance, if it has one that keeps to the instance's limits."""
    line = _compiled(instance)
    found = line and line.first_solution(line.instance, time_left)
    return _as_crews(instance, found.stations) if found else None


def _compiled(instance: Instance) -> AdditiveProblem | None:
    if instance.straight is None:
        return None
    try:
        return AdditiveProblem(instance.straight, objective_of(instance.straight))
    except InputError:
        return None  # Crews can take something that the straight line cannot.


def _as_crews(instance: Instance, stations: Sequence[int]) -> Plan | None:
    """Both kinds of line number the tasks alike, in an order in which they can be done."""
    plan = instance.plan((task, station, 0, task) for task, station in enumerate(stations))
    fits = (
        plan.station_count <= instance.most_stations
        and plan.operator_count <= instance.most_operators
    )
    return plan if fits else None


def _run(context: Context) -> Slices:
    """Its bounds say nothing about crews, but they do say when it has no more to give."""
    goal, line = context.goal, _compiled(context.instance)
    if line is None:
        return
    options = Options(lanes=context.lanes)
    first = first_update(line, options, context.time_left)
    incumbent = Incumbent(line, options, MemoryLog(first))
    lane = Lane(incumbent, options, context.lane, context.memory, context.time_left)
    subproblem = incumbent.subproblems[0]
    yield _SETUP_WORK_PER_TASK * context.instance.size
    with closing(Scheduler(lane, subproblem, context.random.getrandbits(30))) as scheduler:
        offered, done = None, 0
        while True:
            if subproblem.best is not offered and (balance := incumbent.latest.balance):
                offered = subproblem.best
                if plan := _as_crews(context.instance, line.solution(balance).stations):
                    goal.offer(plan)
            is_beaten = goal.value is not None and subproblem.bound >= goal.value
            if incumbent.latest.final or is_beaten or not scheduler.turn():
                return
            yield scheduler.work - done
            done = scheduler.work


STRAIGHT = Strategy(
    "straight",
    "The straight line's race, whose stations are crews of one",
    _run,
    SCHEDULED - TWO_SIDED,
)
