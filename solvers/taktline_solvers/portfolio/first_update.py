"""The first update of a job: a quick balance and the cheap bounds."""

from dataclasses import replace

from taktline import Options, Update
from taktline_solvers.portfolio.incumbent import Incumbent, Subproblem
from taktline_solvers.portfolio.update_log import MemoryLog
from taktline_solvers.portfolio.variant import Compiled

_NO_FIRST_BALANCE = "The first quick search found no valid balance; the search goes on."
_MOST_TASKS_PLACED = 1_500
"""For a trade-off, over all its station counts. The race opens the counts that are left."""


def first_update(compiled: Compiled, options: Options) -> Update:
    """What is known without a search. It may be final already."""
    log = MemoryLog(Update(sequence=0))
    incumbent = Incumbent(compiled, options, log)
    for notice in compiled.notices():
        incumbent.note(notice)
    if conflict := compiled.evident_conflict():
        incumbent.offer_infeasible(conflict, "bounds")
    else:
        _open(incumbent, options)
    return replace(log.latest(), sequence=1, elapsed=0.0)


def opened_at_admission(incumbent: Incumbent) -> list[Subproblem]:
    """The first subproblem, whose solution serves them all, and as many more as time allows."""
    count = max(1, _MOST_TASKS_PLACED // incumbent.compiled.instance.size)
    return incumbent.subproblems[:: -(-len(incumbent.subproblems) // count)]


def open_late(incumbent: Incumbent, subproblem: Subproblem) -> None:
    """Do for a subproblem what admission had no time for."""
    if solution := incumbent.compiled.first_solution(subproblem.instance):
        incumbent.offer(solution, "priority")
    _offer_bounds(incumbent, subproblem)


def _offer_bounds(incumbent: Incumbent, subproblem: Subproblem) -> None:
    bounds = incumbent.compiled.quick_bounds(subproblem.instance)
    incumbent.offer_bound(subproblem, max(bounds.values(), default=0), "bounds")


def _open(incumbent: Incumbent, options: Options) -> None:
    compiled = incumbent.compiled
    offers: list[tuple[object, str]] = []
    if options.start is not None:
        offers.append((compiled.solution(options.start), "start"))
    opened = opened_at_admission(incumbent)
    for subproblem in opened:
        if solution := compiled.first_solution(subproblem.instance):
            offers.append((solution, "priority"))
    if compiled.station_counts:
        # A trade-off begins with a solution that serves every count.
        offers.sort(key=lambda offer: compiled.station_count(offer[0]))
    if (today := compiled.current_solution()) and incumbent.is_valid(today):
        offers.insert(0, (today, "current"))
    for solution, finder in offers:
        incumbent.offer(solution, finder)
    for subproblem in incumbent.subproblems:
        if subproblem in opened:
            _offer_bounds(incumbent, subproblem)
        else:
            incumbent.offer_bound(
                subproblem, compiled.with_stations(subproblem.stations)[1], "bounds"
            )
    if not offers:
        incumbent.note(_NO_FIRST_BALANCE)
