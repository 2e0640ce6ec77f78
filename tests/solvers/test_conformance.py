"""Every strategy for loads that add up, on each kind that it supports, against brute force."""

from fractions import Fraction
from functools import cache

import pytest

from taktline import Options, Outcome, StopReason, evaluate
from taktline_solvers import solve
from taktline_solvers.admission import admit
from taktline_solvers.variants.additive.scaling import Scaling
from taktline_solvers.variants.additive.variant import STRATEGIES
from tests.brute_force import HAIR, most_stations, optimum
from tests.random_problems import KINDS, STAFFED_KINDS, random_problem

CHILD_PROCESSES = ("cpsat", "milp")
CHILD_KINDS = (
    "stations",
    "cycle_time+u",
    "cost",
    "capacity",
    "moves+mix",
    "operators+needed+mix+all",
    "cycle_time+parallel+confidence",
)


@cache
def open_problems(kind, count):
    """Problems that admission leaves open, so that the strategy has something to do.

    It settles nearly all in which every task is pinned; those then go in as they come.
    """
    problems = [random_problem(kind, seed, 7) for seed in range(count)]
    for seed in range(count, 200):
        problem = random_problem(kind, seed, 7)
        if not admit(problem, Options()).final:
            problems.append(problem)
        if len(problems) == 2 * count:
            break
    return [(problem, optimum(problem)) for problem in problems[::-1][:count]]


def has_many_digits(problem):
    return max(Scaling(problem, problem.objective).instance.times) > 2**18


def cases():
    """A published variant shares its code with others, so one kind for each objective will do."""
    problems = {kind: random_problem(kind, 1) for kind in (*KINDS, *STAFFED_KINDS)}
    instances = {kind: Scaling(each, each.objective).instance for kind, each in problems.items()}
    for name, strategy in STRATEGIES.items():
        kinds = [kind for kind, instance in instances.items() if strategy.supports(instance)]
        if name.startswith(CHILD_PROCESSES):
            kinds = kinds[:1] if ":" in name else [kind for kind in kinds if kind in CHILD_KINDS]
        elif ":" in name and name not in ("beam:windows", "beam:priced"):
            kinds = [kind for kind in kinds if kind in ("stations", "cycle_time")]
        assert kinds
        yield from (pytest.param(name, kind, id=f"{name}-{kind}") for kind in kinds)


def check_update(problem, update, best):
    assert not update.contradicted
    if update.balance is None:
        assert update.outcome is Outcome.UNKNOWN or (update.outcome, best) == ("infeasible", None)
        return
    assert evaluate(problem, update.balance).valid
    assert Fraction(update.lower_bound) < best + HAIR
    assert Fraction(update.objective) >= best
    if update.outcome is Outcome.OPTIMAL:
        assert Fraction(update.objective) < best + HAIR
    stations = update.balance.stations
    route = [task for station in stations for task in station.tasks]
    route += [task for station in reversed(stations) for task in station.back_tasks]
    for task in problem.line:
        assert all(route.index(before) < route.index(task.id) for before in task.predecessors)


@pytest.mark.parametrize(("name", "kind"), list(cases()))
def test_a_strategy_agrees_with_brute_force(name, kind):
    strategy = STRATEGIES[name]
    # Starting a child process takes a second; the models' own tests try far more problems.
    count = 1 if ":" in name or name.startswith(CHILD_PROCESSES) else 5 if strategy.exact else 2
    for problem, best in open_problems(kind, 5)[:count]:
        if not strategy.supports(Scaling(problem, problem.objective).instance):
            continue
        updates = []
        options = Options(strategies=[name], deadline=60 if strategy.exact else 0.02)
        final = solve(problem, options, on_update=updates.append)
        for update in updates:
            check_update(problem, update, best)
        assert [update.sequence for update in updates] == list(range(1, len(updates) + 1))
        drop_outs = [notice for notice in final.notices if "dropped out" in notice]
        # A general solver cannot be given times of sixteen digits exactly.
        if name.startswith(CHILD_PROCESSES) and has_many_digits(problem):
            assert all("too many digits" in notice for notice in drop_outs)
        else:
            assert not drop_outs
        if strategy.exact and not drop_outs:
            assert final.stop_reason is StopReason.PROVEN
            assert final.outcome is (Outcome.INFEASIBLE if best is None else Outcome.OPTIMAL)


@pytest.mark.parametrize("kind", [*KINDS, *STAFFED_KINDS])
def test_the_portfolio_agrees_with_brute_force(kind):
    for seed in range(15):
        problem = random_problem(kind, seed)
        best = optimum(problem)
        updates = []
        final = solve(problem, Options(deadline=60, lanes=1 + seed % 3), on_update=updates.append)
        for update in updates:
            check_update(problem, update, best)
        assert final.outcome is (Outcome.INFEASIBLE if best is None else Outcome.OPTIMAL)
        assert bool(final.explanation) == (best is None)
        if problem.parallel and best is not None:
            assert final.second_proven
            assert final.second_objective == most_stations(problem, best)
        for point in final.trade_off:
            alone = problem.replace(minimize=None, min_stations=None, stations=point.stations)
            assert point.proven
            assert Fraction(point.cycle_time) == optimum(alone)
