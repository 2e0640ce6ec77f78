"""The models against brute force. They run in this process, which saves starting thousands."""

import threading
from dataclasses import replace
from decimal import Decimal

import pytest

from benchmarks import suites
from benchmarks.generate import random_line
from benchmarks.papers.trial import Trial
from taktline import Equipment, Problem, Rules, Task
from taktline_solvers.backends.messages import Kind
from taktline_solvers.backends.solver_run import SolverRun
from taktline_solvers.portfolio.strategy import DropOutError
from taktline_solvers.variants.additive.diagnosis.conflicts import evident_conflict
from taktline_solvers.variants.additive.first_balance import first_plan
from taktline_solvers.variants.additive.formulations.method import Equations, Method
from taktline_solvers.variants.additive.formulations.strategies import AssignmentFormulation
from tests.brute_force import most_stations, optimum
from tests.random_problems import KINDS, STAFFED_KINDS, random_problem
from tests.solvers.counted_runs import second_trial

CP, MILP = Method(Equations.CP), Method(Equations.MILP)
TEXTBOOK = ("stations", "cycle_time")
WITHOUT_RULES = (*TEXTBOOK, "stations+u", "cycle_time+u", "cost")
CASES = [
    *((method, kind) for method in (CP, MILP) for kind in KINDS if "capacity" not in kind),
    *((CP, kind) for kind in STAFFED_KINDS),
    *(
        (Method(model, warm=False), kind)
        for model in (Equations.CP_BASIC, Equations.CP_TIGHTENED)
        for kind in WITHOUT_RULES
    ),
    *(
        (Method(model, warm=not loose, loose=loose), kind)
        for model in (Equations.MILP_INITIAL, Equations.MILP_NEW)
        for loose in (False, True)
        for kind in TEXTBOOK
    ),
    *((Method(Equations.MILP_NEW, warm=False), k) for k in ("stations", "stations+u", "cost")),
    *((Method(Equations.MILP_INITIAL, warm=False), k) for k in ("cycle_time", "cycle_time+u")),
    (Method(Equations.MILP_MARVAL, warm=False), "stations"),
]


def solved(trial, method, memory=2**30, outdated=None):
    def send(kind, content):
        if kind is Kind.INFEASIBLE:
            trial.offer_infeasible()
        else:
            {Kind.SOLUTION: trial.offer, Kind.BOUND: trial.offer_bound}[kind](content)

    run = SolverRun(
        AssignmentFormulation(trial.instance, method), send, outdated or threading.Event(), seed=1
    )
    return run.solve(trial.best, trial.bound, memory)


def check(method, kind, seed):
    problem = random_problem(kind, seed)
    best, trial = optimum(problem), Trial(problem, with_bounds=False)
    instance = trial.instance
    if evident := evident_conflict(trial.compiled.scaling):
        assert best is None
        if instance.equipment:
            return
    if seed % 2 and not evident and (plan := first_plan(instance)):
        trial.offer(plan)
    try:
        assert solved(trial, method)
    except DropOutError as error:
        trial.drop_outs.append(str(error))
    if best is not None:
        assert not trial.infeasible
        assert trial.lower_bound <= best * (1 + 1e-15)
    if trial.drop_outs:
        assert "too many digits" in trial.drop_outs[0]
        limits = [instance.total_time, instance.cycle_time, *(c.limit for c in instance.resources)]
        assert max(limits) >= 2**18
    elif best is None:
        assert trial.infeasible
    else:
        assert trial.proven
        assert trial.objective == pytest.approx(best, rel=1e-15, abs=1e-6)
        if problem.parallel:
            second = second_trial(problem, trial.value)
            assert solved(second, method)
            assert second.proven
            assert second.compiled.second_objective(second.best) == most_stations(problem, best)


@pytest.mark.parametrize(
    ("method", "kind"),
    CASES,
    ids=lambda each: each if isinstance(each, str) else each.equations + "-cold" * (not each.warm),
)
def test_a_model_agrees_with_brute_force(method, kind):
    for seed in range(10):
        check(method, kind, seed)


@pytest.mark.parametrize("method", [CP, MILP], ids=["cp", "milp"])
class TestEitherSolver:
    def test_proves_published_optima(self, method, shared):
        names = {"scholl-1": "BUXEY_41", "scholl-2": "BUXEY_8", "scholl-u": "MITCHELL_15"}
        for suite, name in names.items():
            case = next(case for case in suites.load(suite) if case.name == name)
            trial = Trial(case.problem, with_bounds=False)
            solved(trial, method)
            assert trial.objective == trial.lower_bound == case.lower

    def test_counts_an_empty_station(self, method):
        rules = Rules(allowed_stations={"a": [1], "b": [4, 9]})
        trial = Trial(Problem([Task("a", 1), Task("b", 0)], cycle_time=5, rules=rules))
        solved(trial, method)
        assert trial.objective == trial.lower_bound == 4

    def test_proves_rules_infeasible_that_no_window_shows(self, method):
        rules = Rules(apart=[["a", "b"], ["b", "c"], ["a", "c"]])
        trial = Trial(Problem([Task(name, 1) for name in "abc"], stations=2, rules=rules))
        solved(trial, method)
        assert trial.infeasible

    def test_does_not_offer_a_station_that_is_over_by_a_hair(self, method):
        # No two tasks fit one station, but rounded they do.
        half = Decimal(5_000_000)
        tasks = [Task("a", half), *(Task(name, half + Decimal("0.000002")) for name in "bc")]
        trial = Trial(Problem(tasks, cycle_time=2 * half + Decimal("0.000001")), with_bounds=False)
        with pytest.raises(DropOutError, match="too many digits"):
            solved(trial, method)
        assert trial.value in (None, 3)
        assert trial.bound <= 3

    def test_proves_the_optimum_when_the_last_digits_do_not_matter(self, method):
        tasks = [Task(str(i), Decimal(f"600000.00000{i}")) for i in range(3)]
        trial = Trial(Problem(tasks, cycle_time=1_000_000), with_bounds=False)
        solved(trial, method)
        assert trial.objective == trial.lower_bound == 3

    def test_rounds_less_once_it_has_a_balance(self, method):
        # Without a balance the cycle time may be the sum of all times, which has to be rounded.
        time = 2**30 if method is CP else 2**17
        tasks = [Task(str(i), time + 2 * i + 1) for i in range(3)]
        trial = Trial(Problem(tasks, stations=3), with_bounds=False)
        solved(trial, method)
        assert trial.objective == trial.lower_bound == time + 5

    def test_gives_each_station_the_equipment_that_it_chose(self, method):
        # Only the second type can do b, and both tasks do not fit one station.
        tasks = [Task("a", times={"A": 4, "B": 4}), Task("b", None, ["a"], times={"B": 4})]
        equipment = [Equipment("A", 2), Equipment("B", 3)]
        trial = Trial(Problem(tasks, cycle_time=5, equipment=equipment), with_bounds=False)
        solved(trial, method)
        assert (trial.best.equipment, trial.objective, trial.lower_bound) == ((0, 1), 5, 5)

    def test_drops_out_before_building_a_model_that_cannot_fit(self, method):
        with pytest.raises(DropOutError, match=r"would need about \d+ MiB of memory"):
            solved(Trial(random_line(1000, 1)), method, memory=200 << 20)

    def test_makes_way_for_a_better_incumbent(self, method):
        # The first result of a line that takes far longer to prove outdates the round.
        trial = Trial(random_line(100, 2).replace(cycle_time=None, stations=33), with_bounds=False)
        trial.offer(first_plan(trial.instance))
        outdated = threading.Event()
        trial.offer_bound = lambda bound: outdated.set()
        assert not solved(trial, method, outdated=outdated)


def test_the_fewest_moves_after_a_cut_of_the_cycle_time_are_proven():
    line = random_line(40, 4)
    today = Trial(line).run("priority")
    balance = today.compiled.balance(today.best)
    cut = line.replace(
        cycle_time=950,
        stations=len(balance.stations) + 3,
        minimize="moves",
        current={
            task: n for n, station in enumerate(balance.stations, 1) for task in station.tasks
        },
    )
    trial = Trial(cut, with_bounds=False)
    solved(trial, replace(CP, warm=False))
    assert trial.proven
    assert trial.value >= sum(load > 950 for load in today.instance.loads(today.best))
