import pytest

from taktline import Outcome, Problem, ProductModel, Rules, Task
from taktline_solvers import solve

CHAIN = [
    Task("12", 20),
    Task("13", 17, ["12"]),
    Task("14", 17, ["13"]),
    Task("15", 20, ["14"]),
    *(Task(name, 5) for name in "abcd"),
]


def explanation(tasks=CHAIN, **fields):
    final = solve(Problem(tasks, **fields))
    assert final.outcome is Outcome.INFEASIBLE
    return final.explanation


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        (
            Rules(together=[["a", "b"], ["12", "15"]]),
            "12 and 15 share a station, so 13 and 14 between them must too: "
            "74 against a cycle time of 60",
        ),
        (
            Rules(together=[["a", "b"]], apart=[["a", "b", "c"]]),
            "a and b share a station, but a and b must be apart",
        ),
        (
            Rules(allowed_stations={"12": [3, 4], "15": [2]}),
            "12 is limited to stations 3-4 and 15 is pinned to station 2, "
            "but 12 must come before 15",
        ),
        (
            Rules(allowed_stations={task: [1] for task in ("12", "13", "14", "15")}),
            "12, 13, 14 and 15 are pinned to station 1: 74 against a cycle time of 60",
        ),
    ],
)
def test_an_evident_conflict_is_named(rules, words):
    assert explanation(cycle_time=60, rules=rules) == words


def test_a_long_task_is_named():
    assert explanation(cycle_time=19) == (
        "task 12 fits no station: 20 against a cycle time of 19; nor does any station fit 15"
        ". With --parallel 2, a station may have 2 operators who take workpieces in turn; "
        "without that, the cycle time must be at least 20"
    )


def test_a_ceiling_is_named():
    tasks, models = [Task("a", times={"X": 9})], [ProductModel("X", 1, 8), ProductModel("Y", 9)]
    assert "9 for model X against its ceiling of 8" in explanation(tasks, stations=1, models=models)


def test_a_conflict_that_takes_a_search_keeps_only_the_rules_at_fault():
    # Three tasks that are pairwise apart need three stations.
    apart = [["a", "b"], ["12", "d"], ["b", "c"], ["a", "c"]]
    rules = Rules(together=[["13", "14"]], apart=apart, allowed_stations={"15": [2]})
    assert explanation(stations=2, rules=rules) == (
        "with the precedences and at most 2 stations, these rules cannot all hold: "
        "a and b must be apart; b and c must be apart; a and c must be apart"
    )


def test_a_limit_on_moves_is_named():
    today = {task.id: 1 for task in CHAIN}
    assert explanation(cycle_time=60, current=today, max_moves=1).endswith(
        "this rule cannot hold: at most 1 task may move"
    )
