"""The papers' integer programs, in PuLP on HiGHS."""

from functools import partial

from taktline_solvers.models.method import Method, Model
from taktline_solvers.models.process import solve_in_child
from taktline_solvers.strategies.cpsat import after_arcus
from taktline_solvers.strategies.priority import is_salbp_1, is_salbp_2
from taktline_solvers.strategy import Context, Slices, Strategy


def _bukchin_raviv(context: Context) -> Slices:
    """Their appendix takes Pastor and Ferrer's new model for SALBP-1, but not for SALBP-2."""
    model = Model.MILP_NEW if context.instance.cycle_time else Model.MILP_INITIAL
    return after_arcus(model, context)


STRATEGIES = (
    Strategy(
        "milp",
        "An integer program on HiGHS, started from the best balance so far",
        partial(solve_in_child, method=Method(Model.MILP)),
        lambda instance: True,
        exact=True,
    ),
    Strategy(
        "milp:marval",
        "Marval et al.'s integer program",
        partial(solve_in_child, method=Method(Model.MILP_MARVAL, warm=False)),
        is_salbp_1,
        exact=True,
    ),
    Strategy(
        "milp:bukchin-raviv",
        "The integer programs with which Bukchin and Raviv compare their constraint models",
        _bukchin_raviv,
        lambda instance: not instance.restricted,
        exact=True,
    ),
    *(
        Strategy(
            f"milp:salbp-{problem}-{letter}{'-loose' * loose}",
            f"Pastor and Ferrer's SALBP-{problem}-{letter}"
            + ", with their loose bounds and no warm start" * loose,
            partial(solve_in_child, method=Method(model, warm=not loose, loose=loose)),
            supports,
            exact=True,
        )
        for problem, supports in ((1, is_salbp_1), (2, is_salbp_2))
        for letter, model in (("i", Model.MILP_INITIAL), ("n", Model.MILP_NEW))
        for loose in (False, True)
    ),
)
