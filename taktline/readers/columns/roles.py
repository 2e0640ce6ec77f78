"""Finds a table's header, and what each of its columns is for."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

from taktline.errors import InputError
from taktline.readers.reading import quoted
from taktline.readers.sheet import Sheet, letters, text
from taktline.readers.vocabulary import wordings
from taktline.readers.vocabulary.units import SECONDS, unit_stated

HEADER_ROWS = 100
"""How many rows that are not blank are searched for the header."""

ROLES = {
    "task": "id",
    "name": "name",
    "time": "time",
    "predecessors": "predecessors",
    "successors": "successors",
    "from": "from",
    "to": "to",
    "station": "station",
    "together": "together",
    "apart": "apart",
    "allowed stations": "allowed",
    "side": "side",
    "equipment": "equipment",
}
"""The roles by the names that `--column` takes. A header may also be a bare `task`, which is an id
or a name, or a `cycle`."""

NAMING = frozenset({"id", "task", "name"})

_REMARK = re.compile(r"[(\[{【]([^()\[\]{}【】]*)[)\]}】]")


class Heading(NamedTuple):
    """What a header says."""

    role: str
    unit: str | None = None
    variant: str | None = None
    """The equipment type or product model of a `time:NAME` column."""


@dataclass(frozen=True)
class Column:
    """A column with a header. Its role is empty if the header is not understood."""

    index: int
    title: str
    role: str = ""
    unit: str | None = None
    variant: str | None = None
    chosen: bool = False
    """The caller named it."""

    def __str__(self) -> str:
        return (
            f"{letters(self.index)} ({quoted(self.title)})" if self.title else letters(self.index)
        )


@dataclass(frozen=True)
class Table:
    """A sheet whose header is found."""

    sheet: Sheet
    header: int
    columns: tuple[Column, ...]

    @property
    def roles(self) -> set[str]:
        """The roles that some column has."""
        return {column.role for column in self.columns if column.role}

    def all(self, *roles: str) -> list[Column]:
        """The columns with these roles, role by role."""
        return [column for role in roles for column in self.columns if column.role == role]

    def one(self, role: str) -> Column | None:
        """The column with this role. Two are an error that names the flag."""
        found = [column for column in self.all(role) if not column.variant]
        if len(found) > 1:
            raise self.choice(role, found)
        return found[0] if found else None

    def choice(self, role: str, columns: list[Column]) -> InputError:
        """The error for several columns that could have one role."""
        flag = next(name for name, meant in ROLES.items() if meant == role)
        return self.sheet.error(
            self.header,
            None,
            f"the columns {' and '.join(map(str, columns))} could each be the {flag}; "
            f"choose one, as in {self.flag(flag, columns[0])}",
        )

    def flag(self, role: str, column: Column) -> str:
        """The flag that gives a column a role."""
        unique = column.title and [c.title for c in self.columns].count(column.title) == 1
        pair = f"{role}={' '.join(column.title.split()) if unique else letters(column.index)}"
        return "--column " + (pair if re.fullmatch(r"[\w=.]+", pair) else f'"{pair}"')

    def body(self) -> list[int]:
        """The rows under the header that are not blank, nor the header again."""
        rows, header = self.sheet.rows, self.sheet.rows[self.header] if self.header >= 0 else None
        return [
            row
            for row in range(self.header + 1, len(rows))
            if rows[row] != header and any(cell != "" for cell in rows[row])
        ]


def heading(title: str) -> Heading | None:
    """Understand one header."""
    title = unicodedata.normalize("NFKC", title)
    unit = _bracketed_unit(title)
    first, _, variant = _REMARK.sub(" ", title).partition(":")
    if variant.strip():
        plain = heading(first)
        if not plain or plain.role != "time":
            return None
        if not unit:  # the brackets are part of the name
            variant = title.partition(":")[2]
        return Heading("time", unit or plain.unit, variant.strip())
    parts = wordings.parse(first.strip())
    kinds = {kind for kind, _ in parts}
    if stated := [kind for kind, _ in parts if kind in SECONDS]:
        unit = stated[-1]
    main = kinds - NAMING - {"filler", "digits", *SECONDS}
    if len(main) == 1 and (role := main.pop()) in (*ROLES.values(), "cycle"):
        timed = role in ("time", "cycle")
        if timed and kinds & {"id", "name", "digits"}:
            return None
        return Heading(role, (unit or _closing_unit(first)) if timed else None)
    if not kinds or kinds - NAMING - {"filler", *SECONDS}:
        return None
    if "id" in kinds or "name" in kinds:
        return Heading("name" if "name" in kinds else "id")
    if stated and (len(parts[-1][1]) > 1 or not parts[-1][1].isascii()):
        return Heading("cycle", unit)  # a bare "Seconds"
    return Heading("task") if "task" in kinds else None


def find_table(
    sheet: Sheet, chosen: Mapping[str, str], fits: Callable[[Table], bool]
) -> Table | None:
    """The table whose header has the most roles, among those that `fits` takes."""
    filled = (row for row, cells in enumerate(sheet.rows) if any(cell != "" for cell in cells))
    best = None
    for row in islice(filled, HEADER_ROWS):
        table = _table(sheet, row, chosen)
        if fits(table) and (best is None or len(table.roles) > len(best.roles)):
            best = table
    return best


def check_chosen(chosen: Mapping[str, str]) -> None:
    """Refuse a role that does not exist."""
    for name in chosen:
        if name not in ROLES and not name.startswith("time:"):
            raise InputError(
                f"a column cannot be the {quoted(name)}; it can be the {', '.join(ROLES)} "
                "or time:NAME",
                "columns",
            )


def matches(column: Column, wanted: str) -> bool:
    """Whether the caller's words are this column's header."""
    folded = wordings.fold(wanted)
    return column.title == wanted or bool(folded and wordings.fold(column.title) == folded)


def _bracketed_unit(title: str) -> str | None:
    return next(filter(None, map(unit_stated, _REMARK.findall(title))), None)


def _closing_unit(title: str) -> str | None:
    """The unit at the end of a header, as in "time_s", "t / min" or "TA 1/100 min"."""
    closing = re.fullmatch(r"[^\W_]+[\W_]+(.+)", _REMARK.sub(" ", title).strip(), re.DOTALL)
    return unit_stated(closing[1].replace("_", " ")) if closing else None


def _table(sheet: Sheet, row: int, chosen: Mapping[str, str]) -> Table:
    columns = []
    for index, cell in enumerate(sheet.rows[row]):
        # A header of two rows may have some of its cells merged across both.
        title = text(sheet.cell(sheet.merged.get((row, index), row), index) or cell)
        columns.append(Column(index, title, *(heading(title) or ()) if title else ()))
    for name, wanted in chosen.items():
        role, _, variant = name.partition(":")
        role = ROLES[role]
        found = [c for c in columns if c.title == wanted] or [
            c for c in columns if matches(c, wanted)
        ]
        if not found and any(column.role for column in columns):
            found = [column for column in columns if letters(column.index) == wanted]
        for index, column in enumerate(columns):
            if wanted and column in found:
                unit = column.unit or _bracketed_unit(column.title) or _closing_unit(column.title)
                columns[index] = Column(index, column.title, role, unit, variant or None, True)
            elif column.role == role and not column.chosen and column.variant == (variant or None):
                columns[index] = replace(column, role="")
    return Table(sheet, row, tuple(columns))
