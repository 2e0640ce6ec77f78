from decimal import Decimal

import pytest

from taktline import Objective, Outcome, StopReason, Update
from taktline.reports.words import number, percent, verdict


def said(objective, outcome, best=None, bound=None, **more):
    update = Update(
        outcome=outcome,
        objective=best and Decimal(best),
        lower_bound=bound and Decimal(bound),
        stop_reason=StopReason.DEADLINE,
        **more,
    )
    return ". ".join(verdict(objective, update, "s"))


def test_a_gap_is_given_in_the_objectives_terms():
    assert said(Objective.STATIONS, Outcome.FEASIBLE, 10, 9) == (
        "Best found, not proven: 10 stations. It could be off by at most 1 station (10.0%): "
        "no balance beats 9 stations. The search stopped at the deadline."
    )
    assert "no balance beats cycle time 59.5 s" in said(
        Objective.CYCLE_TIME, Outcome.FEASIBLE, 60, "59.5"
    )


def test_only_the_outcome_optimal_is_called_proven():
    assert said(Objective.MOVES, Outcome.OPTIMAL, 1, 1).startswith("Proven best: 1 move.")
    doubted = said(Objective.STATIONS, Outcome.FEASIBLE, 9, 10, contradicted=True)
    assert "not proven" in doubted
    assert "is not known" in doubted


def test_no_balance():
    assert said(None, Outcome.INFEASIBLE, explanation="task a is too long") == (
        "No balance exists. The cause: task a is too long."
    )
    assert "There may still be one" in said(None, Outcome.UNKNOWN)


@pytest.mark.parametrize(
    ("value", "spelt"), [("64.285714", "64.286"), ("0.000001", "0.000001"), ("1E+3", "1000")]
)
def test_numbers(value, spelt):
    assert number(Decimal(value)) == spelt


def test_rounding_never_closes_a_gap():
    assert [percent(share) for share in (0, 1e-5, 0.99999, 1)] == [
        "0.0%",
        "<0.1%",
        ">99.9%",
        "100.0%",
    ]
