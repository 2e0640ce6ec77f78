"""What a reader is given, and what it gives back."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from taktline.errors import InputError
from taktline.line import Line
from taktline.options import Options
from taktline.problem import Problem

UNITS = ("s", "min", "h", "ms", "cmin", "tmu")
CLOCKS = ("m:ss", "h:mm")
DIRECTIONS = ("row-first", "column-first")

_CONTROL = re.compile("[\0-\x1f\x7f-\x9f]")
_MOST_SHOWN = 60
_MOST_LISTED = 8


@dataclass(frozen=True, kw_only=True)
class Hints:
    """What the caller says to settle an ambiguous file. Each is a flag of the command."""

    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    arcs: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    unit: str | None = None
    clock: str | None = None
    in_order: bool = False
    matrix: str | None = None
    roles: Mapping[int, str] = field(default_factory=dict)
    """As `columns`, but by a column's index. An empty role leaves the column unused."""
    variants: tuple[str, ...] = ()
    """The product models, equipment types or team members that are asked for, or "all"."""
    amounts: tuple[str, ...] = ()
    """The names of the amounts that have a limit."""
    needs: frozenset[str] = frozenset()
    """The roles that the question depends on. A fault in such a column is an error, not a note."""
    balance: tuple[str, ...] = ()
    """The roles that are read besides `station`, if the same table is then read as a balance."""

    def __post_init__(self) -> None:
        limited = {"decimal": (".", ","), "unit": UNITS, "clock": CLOCKS, "matrix": DIRECTIONS}
        for name, choices in limited.items():
            if (value := getattr(self, name)) not in (None, *choices):
                allowed = " or ".join(map(repr, choices))
                raise InputError(f"the {name} must be {allowed}, not {value!r}", name)


class Note(NamedTuple):
    """A message about a file. Rows and columns count from 0, and are None where unknown."""

    text: str
    sheet: str | None = None
    row: int | None = None
    column: int | None = None


class CellError(InputError):
    """An error at a known place in a sheet."""

    note = Note("")


@dataclass(frozen=True)
class Reading:
    """A problem, with an account of how it was read."""

    problem: Problem
    how: tuple[str, ...] = ()
    """The choices made, such as the sheet and the columns."""
    notices: tuple[str, ...] = ()
    """What the file holds that was left out or guessed."""
    options: Options | None = None

    @property
    def unit(self) -> str | None:
        """The unit of the times, where it is known."""
        return self.problem.line.unit or None

    def with_unit(self, unit: str | None) -> "Reading":
        """The same, with its times taken to be in `unit` if there is one."""
        if not unit:
            return self
        line = self.problem.line
        return replace(self, problem=self.problem.replace(line=Line(line, line.name, unit)))


@contextmanager
def at(place: object) -> Iterator[None]:
    """Put the place in front of any input error."""
    try:
        yield
    except InputError as error:
        error.args = (f"{place}: {error}",)
        raise


def quoted(text: object) -> str:
    """A piece of a file as a message shows it: short, and on one line."""
    words = _CONTROL.sub("?", " ".join(str(text).split()))
    return '"' + (words if len(words) <= _MOST_SHOWN else words[:_MOST_SHOWN] + "...") + '"'


def listing(words: Sequence[str]) -> str:
    """The first few of a list, as a message shows them."""
    more = len(words) - _MOST_LISTED
    return ", ".join(words[:_MOST_LISTED]) + (f" and {more} more" if more > 0 else "")
