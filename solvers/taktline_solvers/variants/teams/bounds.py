"""The lower bounds that take only milliseconds."""

from taktline import Objective
from taktline_solvers.portfolio.strategy import TimeLeft, unlimited
from taktline_solvers.variants.features import UnknownObjectiveError
from taktline_solvers.variants.teams.instance import Instance
from taktline_solvers.variants.teams.pruning import holds
from taktline_solvers.variants.teams.search_space import search_space

_TIMES_READ = 500_000
"""The trials of the relaxation, times the size of the matrix. The race goes on from there."""
_PRECISION = 10_000
"""A bisection ends within one part in so many."""


def quick_bounds(instance: Instance, time_left: TimeLeft = unlimited) -> dict[str, int]:
    """The bounds on the objective, by name. Every task must have a member who can do it."""
    bounds = _with_quickest_members(instance) if holds("quickest_members", instance) else {}
    if holds("shared_work", instance) and instance.objective is not Objective.MOVES:
        bounds["shared work"] = _shared_work(instance, max(bounds.values(), default=0), time_left)
    return bounds


def _with_quickest_members(instance: Instance) -> dict[str, int]:
    times, rules = instance.shortest_times, instance.rules
    match instance.objective:
        case Objective.CYCLE_TIME:
            return {"work": -(-sum(times) // instance.stations), "longest task": max(times)}
        case Objective.STATIONS:
            needed = [1, *map(len, rules.apart), *(s[0] + 1 for s in rules.allowed.values())]
            needed += [-(-sum(each.amounts) // max(1, each.limit)) for each in rules.limits]
            if rules.max_moves is not None:
                today = sorted((station + 1 for (station,) in rules.current.values()), reverse=True)
                needed += today[rules.max_moves :][:1]
            return {"work": -(-sum(times) // instance.cycle_time), "rules": max(needed)}
        case Objective.MOVES:
            closed = [
                today >= instance.stations or today not in rules.allowed.get(task, (today,))
                for task, (today,) in rules.current.items()
            ]
            return {"closed stations": sum(closed)}
    raise UnknownObjectiveError(instance.objective)


def _shared_work(instance: Instance, low: int, time_left: TimeLeft) -> int:
    """One more than a value that the relaxation refutes, by doubling steps and then bisection."""
    space = search_space(instance)
    high, step = instance.worst, max(1, low // 16)
    for _ in range(max(2, _TIMES_READ // (instance.size * len(instance.counts)))):
        if low + low // _PRECISION >= high or time_left() <= 0:
            break
        value = min(low + step - 1, (low + high) // 2)
        if space.team.is_refuted(space.target(value)):
            low, step = value + 1, 2 * step
        else:
            high = value
    return low
