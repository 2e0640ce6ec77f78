"""The bounds, the strategies and the race between them."""

from taktline_solvers.analysis import analyze
from taktline_solvers.in_process import solve

__all__ = ["analyze", "solve"]
