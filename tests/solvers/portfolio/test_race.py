import threading
from dataclasses import replace
from pathlib import Path

import pytest

import taktline
from benchmarks.generate import random_line
from benchmarks.traffic import endless_problem
from taktline import Balance, InputError, Options, Outcome, Problem, StopReason, Task, evaluate
from taktline_solvers import solve
from taktline_solvers.portfolio.strategy import WORK_PER_SECOND, Allocation, DropOutError, Strategy
from taktline_solvers.variants.additive.features import TEXTBOOK
from taktline_solvers.variants.additive.variant import STRATEGIES, AdditiveProblem
from tests.solvers.counted_runs import race_for

E_BIKE = taktline.read(Path(__file__).parents[3] / "examples/e-bike.csv")
NATIVE = ["priority", "beam", "beam:windows", "tabu", "bbr"]


def add_strategy(monkeypatch, run):
    monkeypatch.setitem(STRATEGIES, "odd", Strategy("odd", "", run, TEXTBOOK))


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (ZeroDivisionError(), "it crashed with ZeroDivisionError"),
        (MemoryError(), "it ran out of memory"),
        (DropOutError("the line is too long"), "the line is too long"),
    ],
)
def test_a_strategy_that_fails_drops_out_and_the_job_goes_on(monkeypatch, error, words):
    def fail(context):
        yield 1
        raise error

    add_strategy(monkeypatch, fail)
    problem = E_BIKE.replace(stations=13)
    final = solve(problem, Options(strategies=["odd", "bbr"]))
    assert (final.outcome, final.objective) == (Outcome.OPTIMAL, 207)
    assert final.notices == (f"The strategy odd dropped out: {words}.",)
    alone = solve(problem, Options(strategies=["odd"]))
    assert (alone.stop_reason, alone.outcome) == (StopReason.FAILED, Outcome.FEASIBLE)


def test_a_strategy_without_success_loses_its_turns_when_its_patience_is_over(monkeypatch):
    turns = []

    def idle(name):
        def run(context):
            while True:
                turns.append(name)
                yield WORK_PER_SECOND // 100

        return Strategy(name, "", run, TEXTBOOK)

    chosen = {"steady": Allocation(1), "brief": Allocation(1, patience=0.5)}
    for name in chosen:
        monkeypatch.setitem(STRATEGIES, name, idle(name))
    monkeypatch.setattr(AdditiveProblem, "allocations", lambda *_: chosen)
    race_for(endless_problem(), 1200)
    assert 4 <= turns[:10].count("brief") <= 6
    assert 1 <= turns[-100:].count("brief") <= 7


def test_strategies_that_end_without_a_proof_say_so():
    final = solve(endless_problem(), Options(strategies=["beam:hoffmann"]))
    assert (final.stop_reason, final.outcome) == (StopReason.STRATEGIES_EXHAUSTED, Outcome.FEASIBLE)


def test_a_proof_by_native_strategies_repeats_itself():
    problem = E_BIKE.replace(stations=20)
    runs = []
    for _ in range(3):
        updates = []
        solve(problem, Options(strategies=NATIVE, seed=7, deadline=60), on_update=updates.append)
        runs.append([replace(update, elapsed=0, search_time=0) for update in updates])
    assert runs[0] == runs[1] == runs[2]
    assert len(runs[0]) > 2
    assert runs[0][-1].outcome is Outcome.OPTIMAL


@pytest.mark.parametrize("limit", ["deadline", "search_time"])
def test_time_running_out_leaves_the_best_balance(limit):
    problem = endless_problem()
    final = solve(problem, Options(**{"deadline": 1000, limit: 0.2}, lanes=2))
    assert (final.stop_reason, final.outcome) == (StopReason.DEADLINE, Outcome.FEASIBLE)
    assert evaluate(problem, final.balance).valid


def test_cancelling_leaves_the_best_balance():
    cancel, updates = threading.Event(), []

    def watch(update):
        updates.append(update)
        if update.sequence == 2:
            cancel.set()

    final = solve(endless_problem(), Options(deadline=1000), on_update=watch, cancel=cancel)
    assert final.stop_reason is StopReason.CANCELLED
    assert final == updates[-1]
    assert final.objective == min(update.objective for update in updates)


def test_the_callers_exception_reaches_the_caller():
    def watch(update):
        if update.sequence == 2:
            raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        solve(endless_problem(), Options(deadline=1000, lanes=2), on_update=watch)


def test_a_starting_balance_is_the_first_incumbent():
    problem = E_BIKE.replace(stations=13)
    updates = []
    solve(problem, Options(start=solve(problem).balance), on_update=updates.append)
    assert (updates[0].objective, updates[0].strategy) == (207, "start")


def test_an_invalid_starting_balance_is_refused():
    problem = Problem([Task("a", 1), Task("b", 1, ["a"])], cycle_time=1)
    with pytest.raises(InputError, match="task b at station 1 comes before") as refusal:
        solve(problem, Options(start=Balance([["b"], ["a"]])))
    assert refusal.value.field == "start"


def test_an_unknown_strategy_gets_a_suggestion():
    with pytest.raises(InputError, match="beam"):
        solve(E_BIKE.replace(stations=13), Options(strategies=["bean"]))


@pytest.mark.parametrize("limits", [{}, {"cycle_time": None, "stations": 150}])
def test_segments_alone_improve_a_long_line(limits):
    problem, cancel, updates = random_line(400, 1).replace(**limits), threading.Event(), []

    def watch(update):
        updates.append(update)
        if update.strategy == "beam:windows":
            cancel.set()

    options = Options(strategies=["beam:windows"], deadline=60)
    final = solve(problem, options, on_update=watch, cancel=cancel)
    assert final.objective < updates[0].objective


def test_a_hard_count_of_a_trade_off_does_not_starve_the_easy_ones():
    cancel = threading.Event()

    def watch(update):
        if all(point.proven for point in update.trade_off[:5]):
            cancel.set()

    problem = E_BIKE.replace(min_stations=18, stations=26)
    final = solve(problem, Options(deadline=60), on_update=watch, cancel=cancel)
    assert final.stop_reason is not StopReason.DEADLINE


def test_the_race_opens_the_counts_that_admission_leaves():
    updates = []
    problem = random_line(800, 1).replace(cycle_time=None, min_stations=20, stations=23)
    solve(problem, Options(gap=0.02, deadline=60), on_update=updates.append)
    first, last = updates[0].trade_off, updates[-1].trade_off
    assert len({point.cycle_time for point in first}) == 1
    assert len({point.lower_bound for point in first}) == 4
    assert len({point.cycle_time for point in last}) == 4
