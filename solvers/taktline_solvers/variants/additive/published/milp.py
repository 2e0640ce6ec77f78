"""The papers' integer programs, in PuLP on HiGHS."""

from functools import partial

from taktline_solvers.portfolio.strategy import Slices, Strategy
from taktline_solvers.variants.additive.context import Context
from taktline_solvers.variants.additive.features import CYCLE_TIME, STATIONS, UNRESTRICTED
from taktline_solvers.variants.additive.formulations.method import Equations, Method
from taktline_solvers.variants.additive.formulations.strategies import run
from taktline_solvers.variants.additive.published.cpsat import after_arcus


def _bukchin_raviv(context: Context) -> Slices:
    """Their appendix takes Pastor and Ferrer's new model for SALBP-1, but not for SALBP-2."""
    equations = Equations.MILP_NEW if context.instance.cycle_time else Equations.MILP_INITIAL
    return after_arcus(equations, context)


STRATEGIES = (
    Strategy(
        "milp:marval",
        "Marval et al.'s integer program",
        partial(run, method=Method(Equations.MILP_MARVAL, warm=False)),
        STATIONS,
        exact=True,
    ),
    Strategy(
        "milp:bukchin-raviv",
        "The integer programs with which Bukchin and Raviv compare their constraint models",
        _bukchin_raviv,
        UNRESTRICTED,
        exact=True,
    ),
    *(
        Strategy(
            f"milp:salbp-{problem}-{letter}{'-loose' * loose}",
            f"Pastor and Ferrer's SALBP-{problem}-{letter}"
            + ", with their loose bounds and no warm start" * loose,
            partial(run, method=Method(equations, warm=not loose, loose=loose)),
            features,
            exact=True,
        )
        for problem, features in ((1, STATIONS), (2, CYCLE_TIME))
        for letter, equations in (("i", Equations.MILP_INITIAL), ("n", Equations.MILP_NEW))
        for loose in (False, True)
    ),
)
