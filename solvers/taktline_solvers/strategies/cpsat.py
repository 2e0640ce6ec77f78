"""Bukchin and Raviv's constraint models, on CP-SAT."""

from functools import partial

from taktline_solvers.models.method import Method, Model
from taktline_solvers.models.process import solve_in_child
from taktline_solvers.strategies.priority import arcus
from taktline_solvers.strategy import Context, Slices, Strategy


def after_arcus(model: Model, context: Context) -> Slices:
    """As in the paper, Arcus's heuristic limits the objective, and the solver gets no hint."""
    if not context.instance.tools:
        yield from arcus(context)
    yield from solve_in_child(context, Method(model, warm=False))


STRATEGIES = (
    Strategy(
        "cpsat",
        "A constraint model on CP-SAT, hinted with the best balance so far",
        partial(solve_in_child, method=Method(Model.CP)),
        lambda instance: True,
        exact=True,
    ),
    *(
        Strategy(
            f"cpsat:{name}",
            f"Bukchin and Raviv's {words}",
            partial(after_arcus, model),
            lambda instance: not instance.restricted,
            exact=True,
        )
        for name, words, model in (
            ("basic", "basic model", Model.CP_BASIC),
            ("tightened", "model with station windows and distances", Model.CP_TIGHTENED),
        )
    ),
)
