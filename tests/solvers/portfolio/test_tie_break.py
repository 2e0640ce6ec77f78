"""The second objective in a race of two lanes."""

from itertools import pairwise

import pytest

from benchmarks.planted import planted
from taktline import Improvement, Options, Outcome, StopReason
from taktline_solvers import solve


@pytest.mark.parametrize(
    "kind",
    [
        *("operators+parallel", "operators+needed+rules", "cycle_time+parallel"),
        *("moves+parallel", "operators+parallel+machines+limits+confidence"),
    ],
)
def test_two_lanes_prove_the_same_two_objectives_as_one(kind):
    for seed in range(6):
        problem, updates = planted(kind, 16, seed).problem, []
        alone = solve(problem, Options(deadline=60))
        final = solve(problem, Options(deadline=60, lanes=2), on_update=updates.append)
        assert (final.outcome, final.stop_reason) == (Outcome.OPTIMAL, StopReason.PROVEN)
        assert final.second_proven
        assert (final.objective, final.second_objective) == (
            alone.objective,
            alone.second_objective,
        )
        assert final.second_objective == sum(bool(each.tasks) for each in final.balance.stations)
        for before, after in pairwise(update for update in updates if update.balance):
            assert not after.contradicted
            assert (after.objective, -after.second_objective) <= (
                before.objective,
                -before.second_objective,
            )
            if before.second_proven and after.objective == before.objective:
                assert after.second_objective == before.second_objective
            if after.objective == before.objective:
                is_better = after.second_objective > before.second_objective
                assert is_better == (after.improved is Improvement.SECOND_OBJECTIVE)
