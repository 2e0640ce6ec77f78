"""The value of a checked balance in its problem's objectives."""

from decimal import Decimal
from typing import assert_never

from taktline.balance import Evaluation
from taktline.problem import Objective, Problem
from taktline.quantities import from_millionths, millionths


def objective_value(objective: Objective, evaluation: Evaluation) -> Decimal:
    """The value of the evaluated balance in one objective."""
    match objective:
        case Objective.STATIONS:
            return Decimal(len(evaluation.loads))
        case Objective.OPERATORS:
            return Decimal(evaluation.total_operators)
        case Objective.CYCLE_TIME:
            return evaluation.cycle_time
        case Objective.CAPACITY:
            return from_millionths(len(evaluation.loads) * millionths(evaluation.cycle_time))
        case Objective.COST:
            return evaluation.cost or Decimal(0)
        case Objective.MOVES:
            return Decimal(len(evaluation.moves))
        case _:
            assert_never(objective)


def second_objective_value(problem: Problem, evaluation: Evaluation) -> Decimal | None:
    """The value of the evaluated balance in the objective that breaks ties, if there is one."""
    second = problem.second_objective
    if second is None:
        return None
    if problem.parallel:  # stations are maximised here, so empty ones must not count
        return Decimal(sum(map(bool, evaluation.operators)))
    return objective_value(second, evaluation)
