"""The first update of a job: the priority rules' balance and the cheap bounds."""

from dataclasses import replace

from taktline import InputError, Objective, Options, Problem, Update, evaluate
from taktline_solvers.board import Board, Standing
from taktline_solvers.bounds import ceil_div, quick_bounds
from taktline_solvers.conflicts import evident_conflict
from taktline_solvers.core import core_of
from taktline_solvers.home import MemoryHome
from taktline_solvers.plan import Plan
from taktline_solvers.registry import check_strategies
from taktline_solvers.scaling import Scaling
from taktline_solvers.strategies.priority import first_plan
from taktline_solvers.support import objective_of

_NO_FIRST_BALANCE = "The priority rules found no balance that keeps every rule; the search goes on."
_MOST_TASKS_PLACED = 1_500
"""For a trade-off, over all its station counts. The race opens the counts that are left."""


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


def opened_at_admission(board: Board) -> list[Standing]:
    """The first standing, whose plan serves them all, and as many more as time allows."""
    count = max(1, _MOST_TASKS_PLACED // board.scaling.instance.size)
    return board.standings[:: ceil_div(len(board.standings), count)]


def open_late(board: Board, standing: Standing) -> None:
    """Do for a standing what admission had no time for."""
    if plan := first_plan(standing.instance):
        board.offer(plan, "priority")
    _offer_bounds(board, standing)


def _offer_bounds(board: Board, standing: Standing) -> None:
    board.offer_bound(standing, max(quick_bounds(standing.instance).values()), "bounds")


def _open(board: Board, options: Options) -> None:
    instance = board.scaling.instance
    offers: list[tuple[Plan, str]] = []
    if options.start is not None:
        offers.append((board.scaling.plan(options.start), "start"))
    opened = opened_at_admission(board)
    for standing in opened:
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
        if standing in opened:
            _offer_bounds(board, standing)
        else:
            capacity = ceil_div(instance.total_time, standing.instance.stations)
            board.offer_bound(standing, capacity, "bounds")
    if not offers:
        board.note(_NO_FIRST_BALANCE)
