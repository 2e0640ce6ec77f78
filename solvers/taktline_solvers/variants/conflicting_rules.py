"""A small set of rules that cannot all hold, once a search has shown that the whole set cannot."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from taktline import Problem, Rules
from taktline.quantities import spell
from taktline_solvers.variants import phrases


@dataclass(frozen=True, eq=False)
class _Rule:
    words: str
    rules: Rules = field(default_factory=Rules)
    limits: dict[str, Decimal] = field(default_factory=dict)
    max_machines: int | None = None
    max_moves: int | None = None


def with_fewest_rules(
    problem: Problem, refute: Callable[[Problem], bool], may_go_on: Callable[[], bool]
) -> Problem:
    """Drop rules, many at a time and then singly, for as long as the rest provably conflict.

    Args:
        problem: A problem that has no balance.
        refute: Whether a short search proves that a problem has no balance.
        may_go_on: False once there is no time for another search.

    Returns:
        The problem with only the rules, limits, machine limit and move limit that are left.
    """
    rules = _rules_of(problem)
    stride = len(rules)
    while stride:
        start = 0
        while start < len(rules) and may_go_on():
            rest = rules[:start] + rules[start + stride :]
            if refute(_with_only(problem, rest)):
                rules = rest
            else:
                start += stride
        stride //= 2
    return _with_only(problem, rules)


def conflict_in_words(problem: Problem, givens: Sequence[str] = ()) -> str:
    """That the problem's rules cannot hold. `givens` are what its kind of line adds to them."""
    limits = ["the precedences"]
    if problem.cycle_time is not None:
        limits.append(f"a cycle time of {phrases.time(problem.cycle_time, problem.line)}")
    if problem.stations is not None:
        limits.append(f"at most {phrases.counted(problem.stations, 'station')}")
    given, rules = phrases.listing([*limits, *givens]), _rules_of(problem)
    if not rules:
        return f"no balance keeps to {given}"
    these = "this rule cannot hold" if len(rules) == 1 else "these rules cannot all hold"
    return f"with {given}, {these}: " + "; ".join(rule.words for rule in rules)


def _rules_of(problem: Problem) -> list[_Rule]:
    rules = problem.rules
    found = [_Rule(phrases.together(group), Rules(together=[group])) for group in rules.together]
    found += [_Rule(phrases.apart(group), Rules(apart=[group])) for group in rules.apart]
    found += [
        _Rule(phrases.allowed(task, stations), Rules(allowed_stations={task: stations}))
        for task, stations in rules.allowed_stations.items()
    ]
    found += [
        _Rule(f"a station has at most {spell(most)} of {name}", limits={name: most})
        for name, most in problem.limits.items()
    ]
    if (machines := problem.max_machines) is not None:
        words = f"a station has at most {phrases.counted(machines, 'machine type')}"
        found.append(_Rule(words, max_machines=machines))
    if (moves := problem.max_moves) is not None:
        found.append(_Rule(f"at most {phrases.counted(moves, 'task')} may move", max_moves=moves))
    return found


def _with_only(problem: Problem, kept: list[_Rule]) -> Problem:
    return problem.replace(
        rules=Rules(
            [group for each in kept for group in each.rules.together],
            [group for each in kept for group in each.rules.apart],
            {t: s for each in kept for t, s in each.rules.allowed_stations.items()},
        ),
        limits={name: most for each in kept for name, most in each.limits.items()},
        max_machines=next((r.max_machines for r in kept if r.max_machines is not None), None),
        max_moves=next((r.max_moves for r in kept if r.max_moves is not None), None),
    )
