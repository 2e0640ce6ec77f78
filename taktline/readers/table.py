"""A sheet with a header, and the roles of its columns."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from taktline.errors import InputError
from taktline.readers.reading import listing, quoted
from taktline.readers.sheet import Cell, Sheet, letters

ROLES = {
    "task": "id",
    "name": "name",
    "time": "time",
    "readings": "reading",
    "deviation": "deviation",
    "variance": "variance",
    "predecessors": "predecessors",
    "successors": "successors",
    "from": "from",
    "to": "to",
    "arcs": "arcs",
    "station": "station",
    "together": "together",
    "apart": "apart",
    "allowed stations": "allowed",
    "machine": "machine",
    "side": "side",
    "category": "category",
    "equipment": "equipment",
}
"""The roles by the names that `--column` takes, besides `time:NAME` and `amount:NAME`.

A header may also say `task`, which is an id or a name, or `cycle` or `mean`, which are the time if
nothing else is. Only its cells can show a column to be part of a `matrix`, or a `station time`.
A `label` names the tasks once more, besides their id and their name.
"""

NAMING = frozenset({"id", "task", "name"})

_FLAGS = {role: name for name, role in ROLES.items()}


@dataclass(frozen=True)
class Column:
    """A column of a table. Its role is empty if it is not used."""

    index: int
    title: str
    role: str = ""
    unit: str | None = None
    variant: str | None = None
    """The NAME of a column `time:NAME` or `amount:NAME`."""
    chosen: bool = False
    """The caller named it, so no guess may change its role."""
    group: str = ""
    """A title above it that it shares with its neighbours."""

    def __str__(self) -> str:
        return (
            f"{letters(self.index)} ({quoted(self.title)})" if self.title else letters(self.index)
        )

    @property
    def role_name(self) -> str:
        """The role as `--column` spells it."""
        return _FLAGS.get(self.role, self.role) + (f":{self.variant}" if self.variant else "")


@dataclass(frozen=True)
class Table:
    """A sheet whose header is found. The header is row -1 if there is none."""

    sheet: Sheet
    header: int
    columns: tuple[Column, ...]

    @property
    def roles(self) -> set[str]:
        """The roles that some column has."""
        return {column.role for column in self.columns if column.role}

    @property
    def timed(self) -> list[Column]:
        """The columns that the tasks' times come from."""
        times = sorted(self.all("time"), key=lambda column: bool(column.variant))
        return times or self.all("reading") or self.all("station time")

    @cached_property
    def body(self) -> list[int]:
        """The rows under the header that are not blank, nor the header again."""
        rows, header = self.sheet.rows, self.sheet.rows[self.header] if self.header >= 0 else None
        return [row for row in self.sheet.filled if row > self.header and rows[row] != header]

    def all(self, *roles: str) -> list[Column]:
        """The columns with these roles, role by role."""
        return [column for role in roles for column in self.columns if column.role == role]

    def one(self, role: str) -> Column | None:
        """The column with this role. Two are an error that names the flag."""
        found = [column for column in self.all(role) if not column.variant]
        if len(found) > 1:
            raise self.choice(role, found)
        return found[0] if found else None

    def cells(self, column: Column, rows: Iterable[int]) -> list[Cell]:
        """The column's cells in these rows, without the blank ones."""
        return [cell for row in rows if (cell := self.sheet.cell(row, column.index)) != ""]

    def with_columns(self, changed: Iterable[Column]) -> "Table":
        """The table with these columns in place of those at their indexes."""
        if not (changed := list(changed)):
            return self
        by_index = {column.index: column for column in (*self.columns, *changed)}
        columns = (by_index.get(index) or Column(index, "") for index in range(max(by_index) + 1))
        return replace(self, columns=tuple(columns))

    def with_role(self, columns: Iterable[Column], role: str) -> "Table":
        """The table with another role for these columns."""
        return self.with_columns(replace(column, role=role) for column in columns)

    def error(self, column: Column | None, cause: str) -> InputError:
        """An error at the header."""
        return self.sheet.error(max(self.header, 0), column.index if column else None, cause)

    def choice(self, role: str, columns: Sequence[Column]) -> InputError:
        """The error for several columns that could have one role."""
        name = _FLAGS[role]
        return self.error(
            None,
            f"the columns {' and '.join(map(str, columns))} could each be the {name}; "
            f"choose one, as in {self.flag(name, columns[0])}",
        )

    def flag(self, name: str, *columns: Column) -> str:
        """The flag that gives one column, or several, a role."""
        first, last = columns[0], columns[-1]
        titles = [column.title.casefold() for column in self.columns]
        if len(columns) == 1 and first.title and titles.count(first.title.casefold()) == 1:
            wanted = " ".join(first.title.split())
        elif len(columns) == last.index - first.index + 1:
            wanted = letters(first.index)
            if len(columns) > 1 or wanted.casefold() in titles:  # a range is never a header
                wanted += f":{letters(last.index)}"
        else:
            wanted = ",".join(f"{letters(each.index)}:{letters(each.index)}" for each in columns)
        return f"--column {shell_word(f'{name}={wanted}')}"


def span(columns: Sequence[Column]) -> str:
    """Several columns, as a message names them."""
    if len(columns) > 2 and columns[-1].index - columns[0].index == len(columns) - 1:
        return f"the columns {columns[0]} to {columns[-1]}"
    return f"the column{'s' * (len(columns) > 1)} {listing(list(map(str, columns)))}"


def shell_word(value: str, always: bool = False) -> str:
    """A flag's value, in quotes if a shell needs them."""
    if not always and re.fullmatch(r"[\w=.:,]+", value):
        return value
    if re.search(r'["$`\\!]', value):
        return "'" + value.replace("'", "'\\''") + "'"
    return f'"{value}"'
