"""A feature that nobody has declared is refused by everything, and inherits nothing."""

import re
from dataclasses import dataclass, field, fields, replace
from pathlib import Path

import pytest

import taktline_solvers
from taktline import InputError, Problem, Rules, Task
from taktline_solvers import solve
from taktline_solvers.portfolio.strategy import unlimited
from taktline_solvers.registry import VARIANTS, check_strategies, compile_problem, variant_of
from taktline_solvers.variants.additive import pruning as additive_pruning
from taktline_solvers.variants.features import UnknownObjectiveError
from taktline_solvers.variants.scheduled import pruning as scheduled_pruning
from taktline_solvers.variants.teams import pruning as teams_pruning

TASKS = [Task("a", 3), Task("b", 4, ["a"]), Task("c", 5)]
SKILLS = [Task(task.id, times={"A": task.time, "B": task.time + 1}) for task in TASKS]
LINES = {
    "additive": (Problem(TASKS, cycle_time=8), additive_pruning),
    "teams": (Problem(SKILLS, cycle_time=8, team={"A": 1, "B": 1}), teams_pruning),
    "scheduled": (Problem(TASKS, cycle_time=8, crew=2), scheduled_pruning),
}
every_variant = pytest.mark.parametrize("name", LINES)


def with_new_field(value, content):
    """A copy of a dataclass, as one of a subclass that also has the field `buffers`."""

    @dataclass(frozen=True, init=False, eq=False)
    class Newer(type(value)):
        buffers: int | None = field(default=None, kw_only=True)

        def __init__(self, buffers, **others):
            super().__init__(**others)
            vars(self)["buffers"] = buffers

    return Newer(content, **{each.name: getattr(value, each.name) for each in fields(value)})


def test_every_variant_is_among_these_lines():
    claimed = [variant_of(problem) for problem, _ in LINES.values()]
    assert all(variant in claimed for variant in VARIANTS)


@every_variant
def test_a_new_field_of_the_problem_is_refused_by_name(name):
    problem, _ = LINES[name]
    assert solve(with_new_field(problem, None)).objective == solve(problem).objective
    with pytest.raises(InputError, match="with buffers is not supported") as refusal:
        solve(with_new_field(problem, 2))
    assert refusal.value.field == "buffers"


@every_variant
def test_a_new_kind_of_rule_is_refused_by_name(name):
    problem = LINES[name][0].replace(rules=with_new_field(Rules(apart=[["a", "c"]]), 2))
    with pytest.raises(InputError, match=r"with rules\.buffers is not supported"):
        solve(problem)


@every_variant
def test_a_new_objective_of_the_problem_is_refused_by_name(name):
    problem = LINES[name][0].replace()
    vars(problem)["minimize"] = "energy"
    with pytest.raises(InputError, match="energy is not supported"):
        solve(problem)


@every_variant
@pytest.mark.parametrize("novelty", ["field", "objective"])
def test_no_strategy_bound_or_pruning_rule_takes_a_new_feature(name, novelty):
    problem, pruning = LINES[name]
    compiled = compile_problem(problem)
    known = compiled.instance
    assert any(strategy.supports(known) for strategy in compiled.strategies.values())
    assert any(pruning.holds(rule, known) for rule in pruning.PRUNING)
    assert compiled.quick_bounds(known, unlimited)

    newer = with_new_field(known, 2) if novelty == "field" else replace(known, objective="energy")
    compiled.instance = newer
    for strategy in compiled.strategies:
        with pytest.raises(InputError, match="does not support"):
            check_strategies([strategy], compiled)
    assert not [rule for rule in pruning.PRUNING if pruning.holds(rule, newer)]
    assert not any(compiled.quick_bounds(newer, unlimited).values())


@every_variant
def test_a_new_objective_is_not_measured_as_an_old_one(name):
    compiled = compile_problem(LINES[name][0])
    solution = compiled.first_solution(compiled.instance, unlimited)
    with pytest.raises(UnknownObjectiveError):
        replace(compiled.instance, objective="energy").value(solution)


@pytest.mark.parametrize("folder", ["portfolio", "backends"])
def test_the_race_and_the_back_ends_name_no_kind_of_line(folder):
    """A `rule` in prose is any requirement of the checker, so only `Rules` and its fields count."""
    names = re.compile(
        r"\.variants|\.rules\b|(?-i:\bRules\b)|(?<![a-z])(layouts?|u.(lines?|shaped)|two.sided|straight"
        r"|equipment|together|apart|allowed.stations|pin(s|ned)?|move[sd]?"
        r"|teams?|crews?|operators?|machines?|ceilings?)(?![a-z])",
        re.IGNORECASE,
    )
    assert names.search("instance.max_moves")
    files = list((Path(taktline_solvers.__file__).parent / folder).glob("*.py"))
    assert files
    assert not [
        (file.name, found[0]) for file in files if (found := names.search(file.read_text()))
    ]
