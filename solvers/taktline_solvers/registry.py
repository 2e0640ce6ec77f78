"""Every kind of line, and every strategy by name."""

import difflib
from collections.abc import Sequence

from taktline import InputError, Problem
from taktline_solvers.portfolio.strategy import Strategy
from taktline_solvers.portfolio.variant import Compiled, Variant
from taktline_solvers.variants.additive.variant import ADDITIVE
from taktline_solvers.variants.features import in_words
from taktline_solvers.variants.scheduled.variant import SCHEDULED
from taktline_solvers.variants.teams.variant import TEAMS

VARIANTS = (SCHEDULED, TEAMS, ADDITIVE)
"""The first that claims a problem has it. The last claims all."""

STRATEGIES: dict[str, Strategy] = {}
"""For listing. Where several variants have a strategy of one name, it is the plainest one's."""
for _variant in reversed(VARIANTS):
    for _name, _strategy in _variant.strategies.items():
        STRATEGIES.setdefault(_name, _strategy)


def variant_of(problem: Problem) -> Variant:
    """The problem's kind of line."""
    return next(variant for variant in VARIANTS if variant.claims(problem))


def compile_problem(problem: Problem) -> Compiled:
    """The problem in whole numbers. One that nothing supports is refused by name."""
    variant = variant_of(problem)
    return variant.compile(problem, variant.objective_of(problem))


def check_strategies(names: Sequence[str], compiled: Compiled) -> None:
    """Refuse a name that is unknown, or whose strategy cannot solve this kind of problem."""
    for name in names:
        strategy = compiled.strategies.get(name)
        if strategy is None and name not in STRATEGIES:
            close = difflib.get_close_matches(name[:100].lower(), STRATEGIES, n=1)
            hint = f"did you mean {close[0]}?" if close else "`taktline strategies` lists them"
            raise InputError(f"there is no strategy {name[:100]}; {hint}", "strategies")
        if strategy is None or not strategy.supports(compiled.instance):
            kind = in_words(compiled.instance.features)
            raise InputError(f"the strategy {name} does not support {kind}", "strategies")
