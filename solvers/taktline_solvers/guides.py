"""The weights that tell a search which partial balances are ahead."""

import math
from dataclasses import dataclass
from random import Random

from taktline_solvers import _native
from taktline_solvers.core import Core


@dataclass(frozen=True)
class Guide:
    """A weight for each task, in stations, and what a unit of cost weighs against them."""

    weights: list[float]
    cost_weight: float = 0.0


def guide(core: Core, takt: _native.Takt, random: Random | None = None) -> Guide:
    line = core.line
    if line.tools:
        bound = core.cost_bound
        return Guide([price / bound.weight for price in bound.prices], 1 / max(bound.cost, 1))
    shares = [time / takt.cycle for time in takt.times]
    if sum(0.35 < share < 0.65 for share in shares) > 0.4 * len(shares):
        weights = [share + 0.08 * math.tanh((share - 0.5) / 0.05) for share in shares]
    else:
        weights = [share + 0.1 * share * share for share in shares]
    return Guide(weights, 0.2 if core.instance.homes else 0.0)
