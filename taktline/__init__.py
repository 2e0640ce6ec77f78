"""Taktline balances assembly lines. This package holds what a caller needs."""

from taktline.analysis import Analysis, TaskAnalysis
from taktline.balance import Balance, Evaluation, Move, Station, Violation, ViolationKind
from taktline.checker import evaluate
from taktline.errors import InputError, TaktlineError
from taktline.line import Line, Task
from taktline.options import Options
from taktline.problem import Equipment, Layout, Objective, Problem, ProductModel
from taktline.rules import Rules
from taktline.update import Improvement, Outcome, StopReason, TradeOffPoint, Update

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
]
