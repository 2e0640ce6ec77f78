"""Bukchin and Raviv's constraint models, on CP-SAT."""

from functools import partial

from taktline_solvers.portfolio.strategy import Slices, Strategy
from taktline_solvers.variants.additive.context import Context
from taktline_solvers.variants.additive.features import UNRESTRICTED
from taktline_solvers.variants.additive.formulations.method import Equations, Method
from taktline_solvers.variants.additive.formulations.strategies import run
from taktline_solvers.variants.additive.published.priority import arcus


def after_arcus(equations: Equations, context: Context) -> Slices:
    """As in the paper, Arcus's heuristic limits the objective, and the solver gets no hint."""
    if not context.instance.equipment:
        yield from arcus(context)
    yield from run(context, Method(equations, warm=False))


STRATEGIES = (
    *(
        Strategy(
            f"cpsat:{name}",
            f"Bukchin and Raviv's {words}",
            partial(after_arcus, equations),
            UNRESTRICTED,
            exact=True,
        )
        for name, words, equations in (
            ("basic", "basic model", Equations.CP_BASIC),
            ("tightened", "model with station windows and distances", Equations.CP_TIGHTENED),
        )
    ),
)
