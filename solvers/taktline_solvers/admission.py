"""The first update of a job: the priority rules' balance and the cheap bounds."""

from dataclasses import replace

from taktline import InputError, Objective, Options, Problem, Update, evaluate
from taktline_solvers.board import Board
from taktline_solvers.bounds import quick_bounds
from taktline_solvers.conflicts import evident_conflict
from taktline_solvers.core import core_of
from taktline_solvers.home import MemoryHome
from taktline_solvers.plan import Plan
from taktline_solvers.registry import check_strategies
from taktline_solvers.scaling import Scaling
from taktline_solvers.strategies.priority import first_plan
from taktline_solvers.support import objective_of

_NO_FIRST_BALANCE = "The priority rules found no balance that keeps every rule; the search goes on."


def admit(problem: Problem, options: Options) -> Update:
    """Refuse a malformed request, or return its first update, which may be final already."""
    scaling = Scaling(problem, objective_of(problem))
    check_strategies(options.strategies, scaling.instance)
    if options.start is not None and (violations := evaluate(problem, options.start).violations):
        more = f" (and {len(violations) - 1} more faults)" if len(violations) > 1 else ""
        raise InputError(
            f"the starting balance is not valid: {violations[0].message}{more}", "start"
        )

    home = MemoryHome(Update(sequence=0))
    board = Board(scaling, options, home)
    for notice in scaling.notices():
        board.note(notice)
    if conflict := evident_conflict(scaling):
        board.offer_infeasible(conflict, "bounds")
    else:
        _open(board, options)
    return replace(home.latest(), sequence=1, elapsed=0.0)


def _open(board: Board, options: Options) -> None:
    instance = board.scaling.instance
    offers: list[tuple[Plan, str]] = []
    if options.start is not None:
        offers.append((board.scaling.plan(options.start), "start"))
    for standing in board.standings:
        if plan := first_plan(standing.instance):
            offers.append((plan, "priority"))
    if board.scaling.objective is Objective.CAPACITY:
        # A trade-off begins with a plan that serves every count.
        offers.sort(key=lambda offer: len(set(offer[0].stations)))
    if len(instance.homes) == instance.size:
        today = core_of(instance).sided([instance.homes[task] for task in range(instance.size)])
        if evaluate(board.scaling.problem, board.scaling.balance(today)).valid:
            offers.insert(0, (today, "current"))
    for plan, finder in offers:
        board.offer(plan, finder)
    for standing in board.standings:
        board.offer_bound(standing, max(quick_bounds(standing.instance).values()), "bounds")
    if not offers:
        board.note(_NO_FIRST_BALANCE)
