"""The exit codes."""

from enum import IntEnum

from taktline import Outcome, Update


class Exit(IntEnum):
    """How the command ended."""

    BALANCE = 0
    FAILED = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    NO_BALANCE = 4
    UNREACHABLE = 5


def exit_for(update: Update) -> Exit:
    """The code for a job's final update."""
    if update.outcome is Outcome.INFEASIBLE:
        return Exit.INFEASIBLE
    return Exit.NO_BALANCE if update.balance is None else Exit.BALANCE
