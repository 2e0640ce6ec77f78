import logging
from decimal import Decimal

import pytest

from taktline import Improvement, Options, Outcome, Problem, StopReason, Task, Update
from taktline_solvers.board import Board
from taktline_solvers.home import MemoryHome
from taktline_solvers.plan import Plan
from taktline_solvers.scaling import Scaling
from taktline_solvers.strategy import DropOutError

TASKS = [Task("a", 6), Task("b", 5), Task("c", 4), Task("d", 5)]
FOUR, THREE, TWO = Plan((0, 1, 2, 3)), Plan((0, 1, 1, 2)), Plan((0, 1, 0, 1))


def board_of(home=None, options=None, **limits):
    problem = Problem(TASKS, **(limits or {"cycle_time": 10}))
    home = home or MemoryHome(Update(sequence=0))
    return Board(Scaling(problem, problem.objective), options or Options(), home)


def test_only_improvements_are_published_and_credited():
    board = board_of()
    assert board.offer(THREE, "first")
    assert not board.offer(FOUR, "worse")
    assert not board.offer(Plan((0, 1, 2, 1)), "equal")
    assert board.offer_bound(board.standings[0], 2, "prover")
    assert not board.offer_bound(board.standings[0], 1, "weaker")
    latest = board.latest
    assert (latest.sequence, latest.objective, latest.lower_bound) == (2, 3, 2)
    assert (latest.strategy, latest.bound_strategy) == ("first", "prover")
    assert (latest.outcome, latest.improved) == (Outcome.FEASIBLE, Improvement.BOUND)


def test_the_job_ends_when_the_bounds_meet():
    board = board_of()
    board.offer_bound(board.standings[0], 2, "prover")
    board.offer(TWO, "finder")
    assert (board.latest.outcome, board.latest.stop_reason) == (Outcome.OPTIMAL, StopReason.PROVEN)
    board.note("Too late.")
    assert board.latest.notices == ()


def test_an_acceptable_gap_is_no_proof():
    board = board_of(options=Options(gap=0.4))
    board.offer_bound(board.standings[0], 2, "prover")
    board.offer(FOUR, "finder")
    assert not board.latest.final
    board.offer(THREE, "finder")
    assert board.latest.stop_reason is StopReason.GAP_REACHED
    assert board.latest.outcome is Outcome.FEASIBLE


def test_an_invalid_balance_never_leaves():
    board = board_of()
    with pytest.raises(DropOutError, match="station 1 has a load of 11"):
        board.offer(Plan((0, 0, 1, 1)), "cheat")
    assert board.latest.balance is None


@pytest.mark.parametrize("fault", ["bound first", "bound last", "infeasible"])
def test_a_bound_above_a_balance_is_never_optimal(fault, caplog):
    board = board_of()
    standing = board.standings[0]
    if fault == "bound first":
        board.offer_bound(standing, 4, "liar")
    board.offer(THREE, "finder")
    if fault == "bound last":
        board.offer_bound(standing, 4, "liar")
    if fault == "infeasible":
        board.offer_infeasible("no", "liar")
    board.offer_bound(standing, 3, "liar")
    board.offer(TWO, "finder")
    latest = board.latest
    assert (latest.contradicted, latest.outcome, latest.lower_bound) == (True, Outcome.FEASIBLE, 0)
    assert latest.objective == 2
    assert "fault in Taktline" in latest.notices[0]
    assert [record.levelno for record in caplog.records] == [logging.ERROR]


def test_a_lane_that_is_behind_builds_on_the_newer_update():
    home = MemoryHome(Update(sequence=0))
    one, other = board_of(home), board_of(home)
    one.offer(THREE, "one")
    assert not other.offer(FOUR, "other")
    one.offer(TWO, "one")
    assert other.offer_bound(other.standings[0], 2, "other")
    assert (home.latest().objective, home.latest().outcome) == (2, Outcome.OPTIMAL)


def test_a_trade_off_shares_balances_upwards_and_bounds_downwards():
    board = board_of(min_stations=2, stations=4)
    board.offer(TWO, "finder")
    board.offer(THREE, "finder")
    board.offer_bound(board.standings[1], 9, "prover")
    points = [(p.stations, p.cycle_time, p.lower_bound, p.proven) for p in board.latest.trade_off]
    assert points == [(2, 10, 9, False), (3, 9, 9, True), (4, 9, 0, False)]
    assert board.latest.objective == Decimal(20)
