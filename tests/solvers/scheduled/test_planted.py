"""Lines of real size, each built around a balance that no bound may exclude."""

import math
from random import Random
from types import SimpleNamespace

import pytest

from taktline import Options, Outcome, Problem, Task, evaluate
from taktline_solvers import solve
from taktline_solvers.admission import admit
from taktline_solvers.portfolio.strategy import SLICE_WORK, Context, unlimited
from taktline_solvers.registry import compile_problem
from taktline_solvers.variants.scheduled.guidance import Guidance, Style
from taktline_solvers.variants.scheduled.search_space import SearchSpace
from tests.solvers.scheduled.random_lines import KINDS, OBJECTIVES, planted_problem

RULES = ("together", "apart", "allowed", "limits", "machines", "max_moves")


def planted(kind, objective, size, count):
    for seed in range(count):
        features = tuple(Random(f"{seed} {size} {objective}").sample(RULES, seed % 4))
        problem, balance = planted_problem(kind, objective, features, seed, size)
        assert evaluate(problem, balance).valid
        compiled = compile_problem(problem)
        yield compiled, compiled.solution(balance)


class CheckingGoal:
    """Holds every balance to the checker, and every bound to the planted value."""

    def __init__(self, compiled, planted_value, start):
        self._compiled, self._planted_value = compiled, planted_value
        self.best, self.value, self.bound = start, compiled.instance.value(start), 0
        self.improvements = 0

    def offer(self, plan):
        assert evaluate(self._compiled.problem, self._compiled.balance(plan)).valid
        value = self._compiled.instance.value(plan)
        if value < self.value:
            self.best, self.value = plan, value
            self.improvements += 1

    def offer_bound(self, bound):
        assert bound <= min(self._planted_value, self.value)
        self.bound = max(self.bound, bound)

    def offer_infeasible(self):
        raise AssertionError("there is a balance")


def run_for(compiled, name, goal, work):
    context = Context(compiled.instance, goal, Random(0), 0, 1 << 28, unlimited)
    for done in compiled.strategies[name].run(context):
        if (work := work - done) < 0:
            return


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("size", [20, 60, 200])
def test_nothing_refutes_a_planted_balance(kind, objective, size):
    for compiled, plan in planted(kind, objective, size, 4):
        assert not compiled.evident_conflict()
        instances = [compiled.instance]
        if compiled.has_second_objective:
            instances.append(compiled.tie_break(compiled.instance.value(plan)))
        for instance in instances:
            value, space = instance.value(plan), SearchSpace(instance)
            assert max(compiled.quick_bounds(instance, unlimited).values()) <= value
            limits = space.limits(value)
            list(space.relax(limits.cycle_time))
            for backward in (False, True):
                search = Guidance(space, limits, Style(backward)).exact(1 << 22)
                search.run(SLICE_WORK)
                assert not search.exhausted


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", ["priority", "beam", "beam:windows", "bbr"])
def test_a_strategy_betters_a_poor_balance_and_offers_only_valid_ones(kind, name):
    for seed, objective in enumerate(("stations", "operators", "cycle_time")):
        features = ("together", "apart", "limits", "machines")[seed:]
        problem, balance = planted_problem(kind, objective, features, seed, 60)
        spare = problem.stations and 2 * problem.stations
        compiled = compile_problem(
            problem.replace(stations=spare, cycle_time=None if spare else 150)
        )
        goal = CheckingGoal(compiled, 100, compiled.solution(balance))
        run_for(compiled, name, goal, 25 * SLICE_WORK)
        assert goal.improvements


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("objective", ["stations", "operators", "cycle_time"])
def test_a_long_line_has_a_good_balance_at_admission(kind, objective):
    problem, balance = planted_problem(kind, objective, (), 0, 1000)
    compiled = compile_problem(problem)
    known = compiled.value(compiled.instance.value(compiled.solution(balance)))
    first = admit(problem, Options())
    assert first.lower_bound <= known
    assert first.objective <= known * 3 / 2


@pytest.mark.parametrize("kind", KINDS)
def test_a_valid_current_line_gets_a_schedule_and_needs_no_move(kind):
    problem, balance = planted_problem(kind, "stations", (), 3, 60)
    today = {task: n for n, station in enumerate(balance.stations, 1) for task in station.tasks}
    problem = problem.replace(minimize="moves", stations=len(balance.stations), current=today)
    first = admit(problem, Options())
    assert (first.objective, first.strategy) == (0, "current")


@pytest.mark.parametrize("seed", range(3))
def test_crews_get_the_best_straight_line(seed):
    crews, _ = planted_problem("crew", "operators", ("apart",), seed, 25)
    options = Options(deadline=60, lanes=1)
    straight = solve(crews.replace(crew=None, minimize=None), options)
    assert straight.outcome is Outcome.OPTIMAL
    compiled = compile_problem(crews)
    size = compiled.instance.size
    one_each = compiled.instance.plan((task, task, 0, 0) for task in range(size))
    goal = CheckingGoal(compiled, size, one_each)
    run_for(compiled, "straight", goal, math.inf)
    assert goal.value == straight.objective


def test_without_a_balance_the_rules_offer_one_that_is_nearly_valid():
    # No two of the tasks fit one operator.
    tasks = [Task(name, 6 + number % 2) for number, name in enumerate("abcde")]
    compiled = compile_problem(Problem(tasks, cycle_time=11, crew=2, stations=2))
    offers = []
    goal = SimpleNamespace(best=None, offer_nearest=offers.append)
    run_for(compiled, "priority", goal, SLICE_WORK)
    (plan,) = offers
    assert evaluate(compiled.problem.replace(stations=None), compiled.balance(plan)).valid


def test_a_long_line_without_precedences_is_packed_tightly():
    """So many tasks are ready at once that the beam search looks at only some of them."""
    random = Random(0)
    sides = ("left", "right", "either")
    tasks = [Task(str(n), random.randint(1, 50), side=random.choice(sides)) for n in range(2000)]
    first = admit(Problem(tasks, layout="two-sided", cycle_time=100), Options())
    assert first.objective <= first.lower_bound * 11 / 10
