"""Checks a balance against every requirement, and computes its figures."""

import math

from taktline.balance import Balance, Evaluation
from taktline.checker.measurement import Measurement
from taktline.checker.requirements import REQUIREMENTS
from taktline.checker.times import TaskTimes
from taktline.problem import Problem
from taktline.quantities import MILLION, from_millionths, millionths


def evaluate(problem: Problem, balance: Balance) -> Evaluation:
    """Check a balance against every limit and rule of the problem, and measure it.

    The order in which one side of a station lists its tasks does not matter.
    """
    return Checker(problem).evaluate(balance)


class Checker:
    """Evaluates many balances of one problem. All amounts are in millionths."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._times = TaskTimes(problem)

    def evaluate(self, balance: Balance) -> Evaluation:
        """The violations and figures of one balance."""
        problem = self._problem
        measured = Measurement(problem, self._times, balance)
        violations = [each for check in REQUIREMENTS for each in check(measured)]
        loads, cycle = measured.loads, measured.cycle_time
        costs = {entry.name: millionths(entry.cost) for entry in problem.equipment}
        cost = sum(costs.get(station.equipment or "", 0) for station in balance.stations)
        capacity = cycle * len(loads)
        return Evaluation(
            violations=tuple(violations),
            cycle_time=from_millionths(math.ceil(cycle)),
            loads=tuple(map(from_millionths, loads)),
            idle_time=from_millionths(sum(cycle - load for load in loads if load < cycle)),
            efficiency=float(sum(loads) / capacity) if capacity else 1.0,
            smoothness_index=math.sqrt(sum((cycle - load) ** 2 for load in loads)) / MILLION,
            cost=from_millionths(cost) if costs else None,
            moves=measured.moves,
            model_loads={
                name: tuple(map(from_millionths, each))
                for name, each in measured.model_loads.items()
            },
        )
