"""The checker: decides whether a balance is valid. It shares no code with any solver."""

from taktline.checker.evaluation import Checker, evaluate
from taktline.checker.objectives import objective_value, second_objective_value

__all__ = ["Checker", "evaluate", "objective_value", "second_objective_value"]
