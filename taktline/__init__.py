"""Taktline balances assembly lines. This package holds what a caller needs."""

from importlib import import_module
from typing import TYPE_CHECKING

from taktline.analysis import Analysis, TaskAnalysis
from taktline.balance import Balance, Evaluation, Move, Station, Violation, ViolationKind
from taktline.checker import evaluate
from taktline.errors import InputError, TaktlineError
from taktline.line import Line, Task
from taktline.options import Options
from taktline.problem import Equipment, Layout, Objective, Problem, ProductModel
from taktline.rules import Rules
from taktline.update import Improvement, Outcome, StopReason, TradeOffPoint, Update

if TYPE_CHECKING:
    from taktline.readers import read

# These load when first used, so that `import taktline` costs a few milliseconds.
_LAZY = {
    "read": "taktline.readers",
}

__all__ = [
    "Analysis",
    "Balance",
    "Equipment",
    "Evaluation",
    "Improvement",
    "InputError",
    "Layout",
    "Line",
    "Move",
    "Objective",
    "Options",
    "Outcome",
    "Problem",
    "ProductModel",
    "Rules",
    "Station",
    "StopReason",
    "TaktlineError",
    "Task",
    "TaskAnalysis",
    "TradeOffPoint",
    "Update",
    "Violation",
    "ViolationKind",
    "evaluate",
    "read",
]

if not TYPE_CHECKING:  # a type checker would take any misspelt name for one of these

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = value = getattr(import_module(_LAZY[name]), name)
        return value

    def __dir__() -> list[str]:
        return __all__
