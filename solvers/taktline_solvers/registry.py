"""Every strategy, by name."""

import difflib
from collections.abc import Sequence

from taktline import InputError
from taktline_solvers.instance import Instance
from taktline_solvers.strategies import bbr, beam, cpsat, milp, priority, tabu, windows
from taktline_solvers.strategy import Strategy

STRATEGIES: dict[str, Strategy] = {
    strategy.name: strategy
    for module in (priority, beam, windows, tabu, bbr, cpsat, milp)
    for strategy in module.STRATEGIES
}


def check_strategies(names: Sequence[str], instance: Instance) -> None:
    """Refuse a name that is unknown, or whose strategy cannot solve this kind of problem."""
    for name in names:
        if name not in STRATEGIES:
            close = difflib.get_close_matches(name[:100].lower(), STRATEGIES, n=1)
            hint = f"did you mean {close[0]}?" if close else "`taktline strategies` lists them"
            raise InputError(f"there is no strategy {name[:100]}; {hint}", "strategies")
        if not STRATEGIES[name].supports(instance):
            raise InputError(
                f"the strategy {name} does not support {_kind(instance)}", "strategies"
            )


def _kind(instance: Instance) -> str:
    features = {
        "a U-line": instance.u_shaped,
        "equipment selection": instance.tools,
        "shop-floor rules": instance.together or instance.apart or instance.allowed,
        "model ceilings": instance.ceilings,
        "moves": instance.homes,
    }
    present = " and ".join(feature for feature, has in features.items() if has)
    objective = instance.objective.replace("_", " ")
    return f"minimising {objective}" + (f" with {present}" if present else "")
