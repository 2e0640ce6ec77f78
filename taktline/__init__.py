"""Taktline balances assembly lines. This package holds what a caller needs."""

from importlib import import_module
from typing import TYPE_CHECKING

from taktline.analysis import Analysis, TaskAnalysis
from taktline.balance import (
    Balance,
    Evaluation,
    Move,
    ScheduledTask,
    Station,
    Violation,
    ViolationKind,
)
from taktline.checker import evaluate
from taktline.errors import InputError, TaktlineError
from taktline.job import Job, JobState
from taktline.line import Line, Side, Task
from taktline.options import Options
from taktline.problem import Equipment, Layout, Objective, Problem, ProductModel
from taktline.rules import Rules
from taktline.service_errors import BusyError, JobNotFoundError, ServiceError, UnavailableError
from taktline.update import Improvement, NearestBalance, Outcome, StopReason, TradeOffPoint, Update

if TYPE_CHECKING:
    from taktline.client import AsyncClient, Client, Tls
    from taktline.readers import InputWarning, from_rows, read, read_balance
    from taktline.reports.report import Report

# These load when first used, so that `import taktline` stays quick.
_LAZY = {
    **dict.fromkeys(("AsyncClient", "Client", "Tls"), "taktline.client"),
    **dict.fromkeys(("InputWarning", "from_rows", "read", "read_balance"), "taktline.readers"),
    "Report": "taktline.reports.report",
}

__all__ = [
    "Analysis",
    "AsyncClient",
    "Balance",
    "BusyError",
    "Client",
    "Equipment",
    "Evaluation",
    "Improvement",
    "InputError",
    "InputWarning",
    "Job",
    "JobNotFoundError",
    "JobState",
    "Layout",
    "Line",
    "Move",
    "NearestBalance",
    "Objective",
    "Options",
    "Outcome",
    "Problem",
    "ProductModel",
    "Report",
    "Rules",
    "ScheduledTask",
    "ServiceError",
    "Side",
    "Station",
    "StopReason",
    "TaktlineError",
    "Task",
    "TaskAnalysis",
    "Tls",
    "TradeOffPoint",
    "UnavailableError",
    "Update",
    "Violation",
    "ViolationKind",
    "evaluate",
    "from_rows",
    "read",
    "read_balance",
]


def _draw_update(self: Update) -> str:
    """Draw the result in a notebook."""
    from taktline.reports.notebook import draw_update

    return draw_update(self)


# Attached here because the reports import `Update`, which therefore must not import them.
Update._repr_html_ = _draw_update  # type: ignore[attr-defined]

if not TYPE_CHECKING:  # a type checker would take any misspelt name for one of these

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = value = getattr(import_module(_LAZY[name]), name)
        return value

    def __dir__() -> list[str]:
        return __all__
