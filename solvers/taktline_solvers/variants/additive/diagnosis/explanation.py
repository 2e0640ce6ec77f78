"""A small set of rules that cannot all hold, once a search has shown that the whole set cannot."""

from collections.abc import Callable

from taktline import Problem
from taktline_solvers import _native
from taktline_solvers.portfolio.strategy import SLICE_WORK, WORK_PER_SECOND
from taktline_solvers.variants import phrases
from taktline_solvers.variants.additive.diagnosis.conflicts import evident_conflict
from taktline_solvers.variants.additive.scaling import Scaling
from taktline_solvers.variants.additive.search.task_weights import task_weights
from taktline_solvers.variants.additive.search_space import SearchSpace
from taktline_solvers.variants.conflicting_rules import conflict_in_words, with_fewest_rules

_WORK = WORK_PER_SECOND
_SLICES_PER_TRIAL = 25
_MEMORY = 2**27
_SECONDS_KEPT = 0.2
"""For publishing the verdict, which matters more than the smallest set."""
_SETUP_WORK_PER_TASK = 10_000


def explain(scaling: Scaling, time_left: Callable[[], float]) -> str:
    """Drop rules for as long as the rest provably conflict, and name those."""
    trials = _Trials(scaling, time_left)
    problem = with_fewest_rules(scaling.problem, trials.refute, lambda: trials.may_go_on)
    if evident := evident_conflict(Scaling(problem, scaling.objective)):
        return evident
    givens = []
    if problem.operators is not None:
        givens.append(f"at most {phrases.counted(problem.operators, 'operator')}")
    if any(model.ceiling is not None for model in problem.models):
        givens.append("the models' ceilings")
    if scaling.instance.variances:
        givens.append("the safety margins")
    return conflict_in_words(problem, givens)


class _Trials:
    def __init__(self, scaling: Scaling, time_left: Callable[[], float]) -> None:
        self._scaling = scaling
        self._time_left = time_left
        self._work = 0

    @property
    def may_go_on(self) -> bool:
        return self._work < _WORK and self._time_left() > _SECONDS_KEPT

    def refute(self, problem: Problem) -> bool:
        """Whether a short search proves that the problem has no balance."""
        scaling = Scaling(problem, self._scaling.objective)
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
