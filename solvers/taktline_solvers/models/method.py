"""Which model a child process is to solve."""

from dataclasses import dataclass
from enum import StrEnum


class Model(StrEnum):
    """A formulation."""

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
        return self in (Model.CP, Model.CP_BASIC, Model.CP_TIGHTENED)

    @property
    def has_windows(self) -> bool:
        """Whether a task has variables only from its earliest to its latest station."""
        return self not in (Model.CP_BASIC, Model.MILP_MARVAL)


@dataclass(frozen=True)
class Method:
    """A model, and what it takes from the board."""

    model: Model
    warm: bool = True
    """The solver is given the incumbent to start from."""
    loose: bool = False
    """The range of the objective is Pastor and Ferrer's, and the board is ignored."""
