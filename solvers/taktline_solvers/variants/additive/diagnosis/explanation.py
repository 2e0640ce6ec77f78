"""A small set of rules that cannot all hold, once a search has shown that the whole set cannot."""

from collections.abc import Callable
from dataclasses import dataclass

from taktline import Problem, Rules
from taktline_solvers import _native
from taktline_solvers.portfolio.strategy import SLICE_WORK, WORK_PER_SECOND
from taktline_solvers.variants import phrases
from taktline_solvers.variants.additive.diagnosis.conflicts import evident_conflict
from taktline_solvers.variants.additive.scaling import Scaling
from taktline_solvers.variants.additive.search.task_weights import task_weights
from taktline_solvers.variants.additive.search_space import SearchSpace

_WORK = WORK_PER_SECOND
_SLICES_PER_TRIAL = 25
_MEMORY = 2**27
_SECONDS_KEPT = 0.2
"""For publishing the verdict, which matters more than the smallest set."""
_SETUP_WORK_PER_TASK = 10_000


@dataclass(frozen=True, eq=False)
class _Rule:
    words: str
    rules: Rules
    max_moves: int | None = None


def explain(scaling: Scaling, time_left: Callable[[], float]) -> str:
    """Drop rules, many at a time and then singly, for as long as the rest provably conflict."""
    problem = scaling.problem
    rules = _rules_of(problem)
    trials = _Trials(scaling, time_left)
    stride = len(rules)
    while stride:
        start = 0
        while start < len(rules) and trials.may_go_on:
            rest = rules[:start] + rules[start + stride :]
            if trials.refute(rest):
                rules = rest
            else:
                start += stride
        stride //= 2
    if evident := evident_conflict(Scaling(_with_only(problem, rules), scaling.objective)):
        return evident
    limits = ["the precedences"]
    if problem.cycle_time is not None:
        limits.append(f"a cycle time of {phrases.time(problem.cycle_time, problem.line)}")
    if problem.stations is not None:
        limits.append(f"at most {phrases.counted(problem.stations, 'station')}")
    if scaling.instance.resources:
        limits.append("the models' ceilings")
    if not rules:
        return f"no balance keeps to {phrases.listing(limits)}"
    these = "this rule cannot hold" if len(rules) == 1 else "these rules cannot all hold"
    return f"with {phrases.listing(limits)}, {these}: " + "; ".join(rule.words for rule in rules)


class _Trials:
    def __init__(self, scaling: Scaling, time_left: Callable[[], float]) -> None:
        self._scaling = scaling
        self._time_left = time_left
        self._work = 0

    @property
    def may_go_on(self) -> bool:
        return self._work < _WORK and self._time_left() > _SECONDS_KEPT

    def refute(self, rules: list[_Rule]) -> bool:
        """Whether a short search proves that these rules alone leave no balance."""
        scaling = Scaling(_with_only(self._scaling.problem, rules), self._scaling.objective)
        self._work += _SETUP_WORK_PER_TASK * scaling.instance.size
        if evident_conflict(scaling):
            return True
        space = SearchSpace(scaling.instance)
        limits = space.limits(space.worst)
        feasibility = space.feasibility(limits)
        weights = task_weights(space, feasibility)
        search = _native.Exact(
            feasibility,
            limits.target,
            _native.Direction.FORWARD,
            weights.weights,
            weights.cost_weight,
            space.cost_bound,
            learning=False,
        )
        for _ in range(_SLICES_PER_TRIAL):
            self._work += search.run(SLICE_WORK, _MEMORY)
            if search.found or search.exhausted or not self.may_go_on:
                break
        return search.exhausted and not search.found


def _rules_of(problem: Problem) -> list[_Rule]:
    rules = problem.rules
    found = [_Rule(phrases.together(group), Rules(together=[group])) for group in rules.together]
    found += [_Rule(phrases.apart(group), Rules(apart=[group])) for group in rules.apart]
    found += [
        _Rule(phrases.allowed(task, stations), Rules(allowed_stations={task: stations}))
        for task, stations in rules.allowed_stations.items()
    ]
    if problem.max_moves is not None:
        words = f"at most {phrases.counted(problem.max_moves, 'task')} may move"
        found.append(_Rule(words, Rules(), problem.max_moves))
    return found


def _with_only(problem: Problem, kept: list[_Rule]) -> Problem:
    return problem.replace(
        rules=Rules(
            [group for each in kept for group in each.rules.together],
            [group for each in kept for group in each.rules.apart],
            {t: s for each in kept for t, s in each.rules.allowed_stations.items()},
        ),
        max_moves=next((each.max_moves for each in kept if each.max_moves is not None), None),
    )
