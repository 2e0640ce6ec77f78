"""Tiny lines whose answers can be checked in the head."""

from dataclasses import replace
from decimal import Decimal

import pytest

from taktline import InputError, Options, Outcome, Problem, Rules, Task
from taktline_solvers import analyze, solve
from taktline_solvers.admission import admit

OPTIONS = Options(deadline=60)
CHAIN = [
    Task("a", times={"Ana": 2, "Ben": 5, "Cy": 4}, machine="press", amounts={"space": 2}),
    Task("b", None, ["a"], times={"Ana": 6, "Ben": 3}, machine="drill", amounts={"space": 2}),
    Task("c", None, ["b"], times={"Ana": 2, "Ben": 4, "Cy": 9}, amounts={"space": 2}),
]
PAIR = {"Ana": 1, "Ben": 1}


def staffing(problem, options=OPTIONS):
    final = solve(problem, options)
    assert final.outcome is Outcome.OPTIMAL
    return final.objective, [(s.staffed_by, "".join(s.tasks)) for s in final.balance.stations]


def test_a_member_staffs_only_one_station():
    # Ana is quickest at both ends, but cannot be on both sides of Ben.
    assert staffing(Problem(CHAIN, team=PAIR)) == (7, [("Ana", "a"), ("Ben", "bc")])


def test_a_count_of_two_staffs_two_stations():
    both_ends = [("Ana", "a"), ("Ben", "b"), ("Ana", "c")]
    assert staffing(Problem(CHAIN, team={"Ana": 2, "Ben": 1})) == (3, both_ends)


def test_members_with_the_same_times_keep_their_own_names():
    twins = [replace(task, times={**task.times, "Eva": task.times["Ana"]}) for task in CHAIN]
    value, stations = staffing(Problem(twins, team=PAIR | {"Eva": 1}))
    assert (value, sorted(name for name, _ in stations)) == (3, ["Ana", "Ben", "Eva"])


def test_the_fewest_stations_leave_members_out():
    problem = Problem(CHAIN, team=PAIR | {"Cy": 1}, cycle_time=10)
    assert staffing(problem) == (1, [("Ana", "abc")])


def test_a_limit_on_machine_types_takes_a_second_station():
    problem = Problem(CHAIN, team=PAIR, cycle_time=10, max_machines=1)
    assert staffing(problem)[0] == 2


def test_an_empty_station_before_a_pin_needs_a_member_too():
    # Cy, the slowest, stands at the empty station.
    problem = Problem(CHAIN, team=PAIR | {"Cy": 1}, rules=Rules(allowed_stations={"a": [2]}))
    assert staffing(problem) == (7, [("Cy", ""), ("Ana", "a"), ("Ben", "bc")])


def test_an_absence_moves_the_tasks_of_the_last_station():
    today = {"a": 1, "b": 2, "c": 3}
    problem = Problem(CHAIN, team=PAIR, cycle_time=7, current=today, minimize="moves")
    assert staffing(problem) == (1, [("Ana", "a"), ("Ben", "bc")])


def test_todays_line_is_a_start_with_the_best_members_for_it():
    problem = Problem(CHAIN, team=PAIR | {"Cy": 1}, current={"a": 1, "b": 2, "c": 3})
    first = admit(problem, Options())
    assert (first.strategy, first.objective) == ("current", 4)
    assert [station.staffed_by for station in first.balance.stations] == ["Cy", "Ben", "Ana"]


def test_times_of_zero_and_of_many_digits_are_exact():
    zero = [Task(name, times={"Ana": 0, "Ben": 0}) for name in "ab"]
    assert staffing(Problem(zero, team=PAIR))[0] == 0
    long = Decimal("100000000000.000001")
    tasks = [Task(name, times={"Ana": long + n, "Ben": long}) for n, name in enumerate("abc")]
    assert staffing(Problem(tasks, team=PAIR))[0] == 2 * long


def test_rounding_is_reported():
    problem = Problem([Task("a", times={"Ana": "1.0000001", "Ben": 2})], team=PAIR)
    assert solve(problem, OPTIONS).notices == ("Rounded to six decimals: task a.",)


def test_cpsat_runs_in_its_child_process():
    assert staffing(Problem(CHAIN, team=PAIR), replace(OPTIONS, strategies=["cpsat"]))[0] == 7


def test_the_analysis_counts_each_task_with_its_quickest_member():
    analysis = analyze(Problem(CHAIN, team=PAIR))
    assert (analysis.total_work, analysis.critical_path) == (7, ("a", "b", "c"))
    assert (analysis.bounds["work"], analysis.bounds["longest task"]) == (4, 3)


ENDS = [replace(task, times={"Ana": 2}) if task.id != "b" else task for task in CHAIN]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        (
            {"team": {"Cy": 2}},
            "nobody in the team can do task b; Ana and Ben could, but are not in it",
        ),
        (
            {"cycle_time": 2},
            "nobody in the team is quick enough for task b: at best 3 against a cycle time of 2",
        ),
        (
            {"line": ENDS, "cycle_time": 9},
            "only Ana can do a and c within the cycle time, and with b between them they take 10 "
            "against a cycle time of 9",
        ),
        (
            {"line": [ENDS[0], replace(ENDS[1], times={"Ben": 3}), ENDS[2]]},
            "only Ana can do a and c, but Ana cannot do b between them",
        ),
        (
            {"cycle_time": 7, "rules": Rules(together=[["a", "b"]])},
            "a and b must share a station, but take at best 8 against a cycle time of 7",
        ),
        (
            {"line": CHAIN[:2], "cycle_time": 4, "stations": 1},
            "even with the quickest member at each, the tasks take 5 in all, too much for "
            "1 station of 4",
        ),
        (
            {"rules": Rules(allowed_stations={"c": [3]})},
            "c is pinned to station 3, but the line has only 2 stations (one per member)",
        ),
        (
            {"max_machines": 1, "limits": {"space": 3}},
            "with the precedences and the skills of a team of 2, this rule cannot hold: "
            "a station has at most 3 of space",
        ),
        (
            {"cycle_time": 6},
            "no balance keeps to the precedences, a cycle time of 6 and the skills of a team of 2",
        ),
        (
            {"cycle_time": 7, "rules": Rules(apart=[["b", "c"], ["a", "c"]])},
            "with the precedences, a cycle time of 7 and the skills of a team of 2, this rule "
            "cannot hold: b and c must be apart",
        ),
    ],
)
def test_a_line_without_a_balance_is_explained(fields, words):
    final = solve(Problem(**{"line": CHAIN, "team": PAIR, **fields}), OPTIONS)
    assert (final.outcome, final.explanation) == (Outcome.INFEASIBLE, words)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"layout": "u"}, "a team with a U-line"),
        ({"smooth": True}, "a team with smoothing"),
        ({"safety_factor": 1}, "a team with a confidence"),
        ({"operators": 2}, "a team with a number of operators"),
        ({"min_stations": 1, "stations": 2}, "a team with a range of stations"),
        ({"minimize": "cost"}, "equipment selection is not supported"),
        ({"minimize": "stations"}, "fewest stations needs a cycle time"),
    ],
)
def test_other_combinations_are_refused_by_name(fields, words):
    with pytest.raises(InputError, match=words):
        admit(Problem(CHAIN, team=PAIR, **fields), OPTIONS)


def test_a_strategy_of_another_kind_of_line_is_refused():
    with pytest.raises(InputError, match="milp does not support minimising cycle time with a team"):
        admit(Problem(CHAIN, team=PAIR), Options(strategies=["milp"]))
