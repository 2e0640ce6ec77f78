"""The checker: the last word on whether a balance is valid. It shares no code with any solver."""

from taktline.checker.evaluation import Checker, evaluate

__all__ = ["Checker", "evaluate"]
