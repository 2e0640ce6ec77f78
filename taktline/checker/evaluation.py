"""Checks a balance against every requirement, and computes its figures."""

from taktline.balance import Balance, Evaluation
from taktline.checker.figures import evaluation_of
from taktline.checker.measurement import Measurement
from taktline.checker.requirements import REQUIREMENTS
from taktline.checker.times import TaskTimes
from taktline.problem import Problem


def evaluate(problem: Problem, balance: Balance) -> Evaluation:
    """Check a balance against every limit and rule of the problem, and measure it.

    Args:
        problem: The line and its limits. Without a cycle time, the shortest that the balance can
            keep is used.
        balance: Any assignment. The order in which a station lists its tasks does not matter.

    Returns:
        What the balance breaks, if anything, and its figures.

    Raises:
        InputError: The task times do not match the problem's equipment, models or team.
    """
    return Checker(problem).evaluate(balance)


class Checker:
    """Evaluates many balances of one problem."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._times = TaskTimes(problem)

    def evaluate(self, balance: Balance) -> Evaluation:
        """The violations and figures of one balance."""
        measured = Measurement(self._problem, self._times, balance)
        return evaluation_of(measured, (each for check in REQUIREMENTS for each in check(measured)))
