"""What a variant hands to a back end, and what a general solver reports to."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, Generic, Protocol, TypeVar

_Solution = TypeVar("_Solution")


class Verdict(Enum):
    """How a solver's run ended."""

    OPTIMAL = auto()
    INFEASIBLE = auto()
    INTERRUPTED = auto()


class Reporter(Protocol):
    """Takes what a solver finds while it runs."""

    seed: int
    outdated: threading.Event
    """Set once the solver should make way for a run with a better incumbent."""

    def found(self, solution: Any) -> None:
        """Take a solution of the program."""

    def proved(self, bound: int) -> None:
        """Take a bound on the program's objective."""


@dataclass(frozen=True)
class Program:
    """A formulation for one range of the objective, before anything large is built."""

    solve: Callable[[Reporter], Verdict]
    upper: int
    """The highest objective in the range, in the program's own unit."""
    memory: int
    """About how many bytes the process will need."""
    unit: int = 1
    """What 1 of its objective is in the instance. Above 1, numbers were rounded down."""


class Formulation(ABC, Generic[_Solution]):
    """An instance for a general solver. It is pickled, and used in a child process."""

    @property
    def uses_incumbent(self) -> bool:
        """False for a published method that must not profit from what others have found."""
        return True

    def load(self) -> None:
        """Do what takes time before the first program, so that it gets a fresher incumbent."""
        return

    @abstractmethod
    def program(self, best: _Solution | None, bound: int) -> Program | None:
        """A program that holds `best`, if given, and some optimum; None if there is no solution."""

    @abstractmethod
    def value(self, solution: _Solution) -> int:
        """The objective in the instance."""

    def is_feasible(self, solution: _Solution) -> bool:
        """Whether a solution of a program with rounded numbers also holds with the exact ones."""
        return True
