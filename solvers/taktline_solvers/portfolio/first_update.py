"""The first update of a job: a quick balance and the cheap bounds."""

from taktline import Options, Update
from taktline.update import revised
from taktline_solvers.portfolio.incumbent import Incumbent, Subproblem
from taktline_solvers.portfolio.strategy import TimeLeft
from taktline_solvers.portfolio.update_log import MemoryLog
from taktline_solvers.portfolio.variant import Compiled

_NO_FIRST_BALANCE = "The first quick search found no valid balance."
_MOST_TASKS_PLACED = 1_500
"""At admission, over all station counts of a trade-off. The race does what is left."""
_MOST_TASKS_IN_NO_TIME = 300
"""Up to this size, a lane's first slices find all that admission would have."""


def first_update(compiled: Compiled, options: Options, time_left: TimeLeft) -> Update:
    """What is known without a search. It may be final already."""
    log = MemoryLog(Update(sequence=0))
    incumbent = Incumbent(compiled, options, log)
    for notice in compiled.notices():
        incumbent.note(notice)
    if conflict := compiled.evident_conflict():
        incumbent.offer_infeasible(conflict, "bounds")
    else:
        _open(incumbent, options, time_left)
    return revised(log.latest(), sequence=1, elapsed=0.0, search_time=0.0)


def _opened_at_admission(incumbent: Incumbent) -> list[Subproblem]:
    """The first subproblem, whose solution serves them all, and as many more as time allows."""
    count = max(1, _MOST_TASKS_PLACED // incumbent.compiled.instance.size)
    return incumbent.subproblems[:: -(-len(incumbent.subproblems) // count)]


def finish_admission(incumbent: Incumbent, time_left: TimeLeft) -> None:
    """Do, in a lane, what admission may have had no time for."""
    is_large = incumbent.compiled.instance.size > _MOST_TASKS_IN_NO_TIME
    done = [] if is_large else _opened_at_admission(incumbent)
    for subproblem in incumbent.subproblems:
        if subproblem not in done and time_left() > 0:
            if solution := incumbent.compiled.first_solution(subproblem.instance, time_left):
                incumbent.offer(solution, "priority")
            offer_bounds(incumbent, subproblem, time_left)


def offer_bounds(incumbent: Incumbent, subproblem: Subproblem, time_left: TimeLeft) -> None:
    """Hand in the best of the quick bounds."""
    bounds = incumbent.compiled.quick_bounds(subproblem.instance, time_left)
    incumbent.offer_bound(subproblem, max(bounds.values(), default=0), "bounds")


def _open(incumbent: Incumbent, options: Options, time_left: TimeLeft) -> None:
    compiled = incumbent.compiled
    offers: list[tuple[object, str]] = []
    if (today := compiled.current_solution()) and incumbent.is_valid(today):
        offers.append((today, "current"))
    if options.start is not None:
        offers.append((compiled.solution(options.start), "start"))
    opened = _opened_at_admission(incumbent)
    for subproblem in opened:
        if solution := compiled.first_solution(subproblem.instance, time_left):
            offers.append((solution, "priority"))
    if compiled.station_counts:
        # A trade-off begins with a solution that serves every count.
        offers.sort(key=lambda offer: compiled.station_count(offer[0]))
    elif len(offers) > 1 and not compiled.problem.smooth:
        offers = [
            min(
                offers,
                key=lambda offer: (
                    compiled.instance.value(offer[0]),
                    compiled.second_value(offer[0]),
                ),
            )
        ]
    for solution, finder in offers:
        incumbent.offer(solution, finder)
    for subproblem in incumbent.subproblems:
        if subproblem in opened:
            offer_bounds(incumbent, subproblem, time_left)
        else:
            bound = compiled.with_stations(subproblem.stations)[1]
            incumbent.offer_bound(subproblem, bound, "bounds")
    if ties := incumbent.ties():
        offer_bounds(incumbent, ties, time_left)
    if not offers:
        incumbent.note(_NO_FIRST_BALANCE)
