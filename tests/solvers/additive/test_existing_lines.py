"""Lines that exist: today's balance is a start, and a broken one is mended or shown as nearest."""

import pytest

import taktline
from benchmarks.papers.trial import Trial
from benchmarks.planted import planted
from taktline import Balance, Improvement, Options, Outcome, Problem, Rules, Task, Update, evaluate
from taktline_solvers.admission import admit
from taktline_solvers.portfolio.incumbent import Incumbent
from taktline_solvers.portfolio.update_log import MemoryLog
from taktline_solvers.registry import compile_problem
from taktline_solvers.variants.additive.plan import Plan
from tests.solvers.counted_runs import MILLISECOND, race_for, run_alone

ALL = "rules+models+machines+limits+confidence"


def stations_by_task(balance):
    return {
        task: number
        for number, station in enumerate(balance.stations, 1)
        for task in station.tasks + station.back_tasks
    }


@pytest.mark.parametrize(
    "kind",
    [
        *("stations", "stations+u", "stations+smooth", "cycle_time", "cycle_time+u+smooth"),
        *("cost", "cost+smooth", "capacity", "capacity+u", "moves", "moves+u"),
        *("stations+max_moves", "operators+parallel", "operators+needed", "cycle_time+parallel"),
        *(f"{goal}+{ALL}" for goal in ("stations+u", "cycle_time", "operators+needed+smooth")),
        *(f"{goal}+parallel+{ALL}" for goal in ("cycle_time+u", "moves+station_limit")),
    ],
)
def test_no_update_is_worse_than_a_valid_line_of_today(kind):
    for seed in range(2):
        # The stations are so full that no quick search does as well.
        line = planted(kind, 60, seed, least_fill=0.99)
        problem = line.problem.replace(current=stations_by_task(line.balance))
        today = 0 if kind.startswith("moves") else line.objective
        for update in [admit(problem, Options(), lambda: 0), *race_for(problem, turns=5)]:
            assert update.balance is not None
            assert update.objective <= today


@pytest.mark.parametrize("name", ["today-ignored-7", "today-ignored-200"])
def test_the_first_update_of_a_recorded_request_is_as_good_as_today(shared, name):
    problem = taktline.read(shared / "requests" / f"{name}.json")
    numbers = range(1, max(problem.current.values()) + 1)
    ids = [task.id for task in problem.line.in_order()]
    today = Balance([task for task in ids if problem.current[task] == n] for n in numbers)
    evaluation = evaluate(problem, today)
    assert evaluation.valid
    value = {"stations": len(numbers), "cycle_time": evaluation.cycle_time}[problem.objective]
    assert admit(problem, Options(), lambda: 0).objective <= value


def check_nearest(problem, updates):
    """The numbers of violations of the nearest balances, in order."""
    counts = []
    for update in updates:
        if update.nearest:
            assert (update.balance, update.objective) == (None, None)
            assert update.nearest.violations == evaluate(problem, update.nearest.balance).violations
        if update.improved is Improvement.NEAREST:
            counts.append(len(update.nearest.violations))
    assert 0 not in counts
    return counts


def test_the_nearest_balance_is_published_while_there_is_no_balance():
    # Three tasks that must all be apart, on two stations: any balance breaks one of the rules.
    rules = Rules(apart=[["a", "b"], ["b", "c"], ["a", "c"]])
    problem = Problem([Task(name, 1) for name in "abc"], stations=2, rules=rules)
    updates = race_for(problem, 50, Options(strategies=["repair"]))
    assert check_nearest(problem, updates)[-1] == 1
    assert updates[-1].outcome is Outcome.UNKNOWN
    assert updates[-1].nearest.violations[0].kind == "apart"


def test_the_nearest_balance_is_gone_once_there_is_a_balance():
    problem, updates = Problem([Task(name, 6) for name in "abcd"], cycle_time=10), []
    log = MemoryLog(Update(sequence=0), on_update=updates.append)
    incumbent = Incumbent(compile_problem(problem), Options(), log)
    two_overloads, one_overload = Plan((0, 0, 1, 1)), Plan((0, 0, 1, 2))
    for plan in (two_overloads, one_overload, two_overloads):
        incumbent.offer_nearest(plan, "repair")
    incumbent.offer_nearest(two_overloads, "repair", is_closer=True)
    assert check_nearest(problem, updates) == [2, 1, 2]
    incumbent.offer(Plan((0, 1, 2, 3)), "beam")
    incumbent.offer_nearest(one_overload, "repair")
    assert [(update.objective, update.nearest) for update in updates[3:]] == [(4, None)]


@pytest.mark.parametrize(
    "kind",
    [
        *("stations+rules", "cycle_time+pins", "cycle_time+u+rules", "cost"),
        *("moves+pins", "moves+u", "stations+max_moves", "cycle_time+max_moves+rules"),
        *(f"{goal}+{ALL}" for goal in ("stations", "moves", "operators+needed")),
        *("operators+parallel+rules", "cycle_time+parallel+rules", "moves+parallel+confidence"),
    ],
)
def test_repair_alone_mends_a_planted_line(kind):
    for seed in range(2):
        line = planted(kind, 60, seed)
        aim = float(line.objective) * (1 if kind.startswith("moves") else 1.1)
        trial = Trial(line.problem)
        run_alone(
            trial, "repair", 3000 * MILLISECOND, lambda trial, aim=aim: trial.objective <= aim
        )
        assert trial.objective <= aim
