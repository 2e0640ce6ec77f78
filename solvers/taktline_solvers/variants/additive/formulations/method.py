"""Which formulation a child process is to solve."""

from dataclasses import dataclass
from enum import StrEnum


class Equations(StrEnum):
    """Whose equations a formulation has."""

    CP = "cp"
    """The tightened model, with the work done up to each station held between two bounds."""
    CP_BASIC = "cp-basic"
    CP_TIGHTENED = "cp-tightened"
    MILP = "milp"
    """Pastor and Ferrer's new model, with a variable only for the cycle times that matter."""
    MILP_INITIAL = "milp-initial"
    MILP_NEW = "milp-new"
    MILP_MARVAL = "milp-marval"

    @property
    def is_cp(self) -> bool:
        """Whether CP-SAT solves it, rather than HiGHS."""
        return self in (Equations.CP, Equations.CP_BASIC, Equations.CP_TIGHTENED)

    @property
    def has_windows(self) -> bool:
        """Whether a task has variables only from its earliest to its latest station."""
        return self not in (Equations.CP_BASIC, Equations.MILP_MARVAL)


@dataclass(frozen=True)
class Method:
    """The equations, and what they take from the incumbent."""

    equations: Equations
    warm: bool = True
    """The solver is given the incumbent to start from."""
    loose: bool = False
    """The range of the objective is Pastor and Ferrer's, and the incumbent is ignored."""
