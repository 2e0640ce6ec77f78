import logging
from decimal import Decimal

import pytest

from taktline import Improvement, Options, Outcome, Problem, StopReason, Task, Update
from taktline_solvers.portfolio.incumbent import Incumbent
from taktline_solvers.portfolio.strategy import DropOutError
from taktline_solvers.portfolio.update_log import MemoryLog
from taktline_solvers.registry import compile_problem
from taktline_solvers.variants.additive.plan import Plan

TASKS = [Task("a", 6), Task("b", 5), Task("c", 4), Task("d", 5)]
FOUR, THREE, TWO = Plan((0, 1, 2, 3)), Plan((0, 1, 1, 2)), Plan((0, 1, 0, 1))


def incumbent_of(log=None, options=None, **limits):
    problem = Problem(TASKS, **(limits or {"cycle_time": 10}))
    log = log or MemoryLog(Update(sequence=0))
    return Incumbent(compile_problem(problem), options or Options(), log)


def test_only_improvements_are_published_and_credited():
    incumbent = incumbent_of()
    assert incumbent.offer(THREE, "first")
    assert not incumbent.offer(FOUR, "worse")
    assert not incumbent.offer(Plan((0, 1, 2, 1)), "equal")
    assert incumbent.offer_bound(incumbent.subproblems[0], 2, "prover")
    assert not incumbent.offer_bound(incumbent.subproblems[0], 1, "weaker")
    latest = incumbent.latest
    assert (latest.sequence, latest.objective, latest.lower_bound) == (2, 3, 2)
    assert (latest.strategy, latest.bound_strategy) == ("first", "prover")
    assert (latest.outcome, latest.improved) == (Outcome.FEASIBLE, Improvement.BOUND)


def test_the_job_ends_when_the_bounds_meet():
    incumbent = incumbent_of()
    incumbent.offer_bound(incumbent.subproblems[0], 2, "prover")
    incumbent.offer(TWO, "finder")
    assert (incumbent.latest.outcome, incumbent.latest.stop_reason) == (
        Outcome.OPTIMAL,
        StopReason.PROVEN,
    )
    incumbent.note("Too late.")
    assert incumbent.latest.notices == ()


def test_an_acceptable_gap_is_no_proof():
    incumbent = incumbent_of(options=Options(gap=0.4))
    incumbent.offer_bound(incumbent.subproblems[0], 2, "prover")
    incumbent.offer(FOUR, "finder")
    assert not incumbent.latest.final
    incumbent.offer(THREE, "finder")
    assert incumbent.latest.stop_reason is StopReason.GAP_REACHED
    assert incumbent.latest.outcome is Outcome.FEASIBLE


def test_an_invalid_balance_never_leaves():
    incumbent = incumbent_of()
    with pytest.raises(DropOutError, match="station 1 has a load of 11"):
        incumbent.offer(Plan((0, 0, 1, 1)), "cheat")
    assert incumbent.latest.balance is None


@pytest.mark.parametrize("fault", ["bound first", "bound last", "infeasible"])
def test_a_bound_above_a_balance_is_never_optimal(fault, caplog):
    incumbent = incumbent_of()
    subproblem = incumbent.subproblems[0]
    if fault == "bound first":
        incumbent.offer_bound(subproblem, 4, "liar")
    incumbent.offer(THREE, "finder")
    if fault == "bound last":
        incumbent.offer_bound(subproblem, 4, "liar")
    if fault == "infeasible":
        incumbent.offer_infeasible("no", "liar")
    incumbent.offer_bound(subproblem, 3, "liar")
    incumbent.offer(TWO, "finder")
    latest = incumbent.latest
    assert (latest.contradicted, latest.outcome, latest.lower_bound) == (True, Outcome.FEASIBLE, 0)
    assert latest.objective == 2
    assert "fault in Taktline" in latest.notices[0]
    assert [record.levelno for record in caplog.records] == [logging.ERROR]


def test_a_lane_that_is_behind_builds_on_the_newer_update():
    log = MemoryLog(Update(sequence=0))
    one, other = incumbent_of(log), incumbent_of(log)
    one.offer(THREE, "one")
    assert not other.offer(FOUR, "other")
    one.offer(TWO, "one")
    assert other.offer_bound(other.subproblems[0], 2, "other")
    assert (log.latest().objective, log.latest().outcome) == (2, Outcome.OPTIMAL)


def test_a_trade_off_shares_balances_upwards_and_bounds_downwards():
    incumbent = incumbent_of(min_stations=2, stations=4)
    incumbent.offer(TWO, "finder")
    incumbent.offer(THREE, "finder")
    incumbent.offer_bound(incumbent.subproblems[1], 9, "prover")
    points = [
        (p.stations, p.cycle_time, p.lower_bound, p.proven) for p in incumbent.latest.trade_off
    ]
    assert points == [(2, 10, 9, False), (3, 9, 9, True), (4, 9, 0, False)]
    assert incumbent.latest.objective == Decimal(20)
