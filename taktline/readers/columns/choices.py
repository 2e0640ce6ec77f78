"""The roles that the caller gives to columns. They win over headers and guesses."""

import re
from collections.abc import Sequence
from dataclasses import replace

from taktline.errors import InputError
from taktline.readers.columns.headings import TIME_LIKE, unit_in, without_remarks
from taktline.readers.reading import Hints, quoted
from taktline.readers.sheet import column_index
from taktline.readers.table import NAMING, ROLES, Column, Table
from taktline.readers.vocabulary import wordings
from taktline.readers.vocabulary.units import SECONDS

ARC_ROLES = ("from", "to", "arcs")

_LETTERS = re.compile(r"([A-Z]{1,3})(?::([A-Z]{1,3}))?")
_SEVERAL = {"reading", "predecessors", "successors", "together", "apart", "arcs"}
_AROUND_A_NAME = {*TIME_LIKE, "variant", "filler", "task", *SECONDS}


def check_choices(hints: Hints) -> None:
    """Refuse a role that does not exist."""
    for name in (*hints.columns, *filter(None, hints.roles.values())):
        if name not in ROLES and not re.match(r"(time|amount):\s*\S", name):
            raise InputError(
                f"a column cannot be the {quoted(name)}; it can be the {', '.join(ROLES)}, "
                "time:NAME or amount:NAME",
                "columns",
            )


def lettered(hints: Hints, width: int, *roles: str) -> list[int]:
    """The columns that the caller may have given one of these roles by their position."""
    found = [index for index, name in hints.roles.items() if _role(name)[0] in roles]
    for name, wanted in hints.columns.items():
        if _role(name)[0] in roles:
            found += [index for piece in wanted.split(",") for index in _indexes(piece, width)]
    return found


def apply_choices(table: Table, hints: Hints) -> Table:
    """Give the chosen columns their roles, and take those roles from the other columns."""
    for name, wanted in hints.columns.items():
        found = _located(table, wanted)
        if name in ARC_ROLES and any(column.role in (*NAMING, "time") for column in found):
            found = found if not table.timed else []  # it means a sheet of arcs
        table = _chosen(table, name, found, alone=True)
    for index, name in hints.roles.items():
        if 0 <= index < table.sheet.width:
            table = _chosen(table, name, [_at(table, index)], _role(name)[0] not in _SEVERAL)
    for role, names in (("time", hints.variants), ("amount", hints.amounts)):
        for name in names:
            if found := _headed(table, role, name):
                table = _chosen(table, f"{role}:{name}", found[:1], alone=False)
    return table


def unmet(table: Table, hints: Hints) -> dict[str, str]:
    """The choices that name a column which the table does not have."""
    given = {(column.role, column.variant) for column in table.columns if column.chosen}
    return {
        name: wanted
        for name, wanted in hints.columns.items()
        if wanted and _role(name) not in given
    }


def title_hits(table: Table, hints: Hints) -> int:
    """How many of the choices are headers of this table."""
    return sum(bool(_titled(table.columns, wanted)) for wanted in hints.columns.values())


def _role(name: str) -> tuple[str, str | None]:
    role, _, variant = name.partition(":")
    return ROLES.get(role, role), variant.strip() or None


def _chosen(table: Table, name: str, found: Sequence[Column], alone: bool) -> Table:
    role, variant = _role(name)
    if alone and role:
        rivals = [c for c in table.all(role) if not c.chosen and c.variant == variant]
        table = table.with_role(rivals, "")
    if role == "time" and any(column.role == "reading" for column in found):
        table = table.with_role((c for c in table.all("reading") if not c.chosen), "")
    return table.with_columns(
        replace(c, role=role, unit=c.unit or unit_in(c.title), variant=variant, chosen=True)
        for c in found
    )


def _located(table: Table, wanted: str) -> list[Column]:
    """The columns with this header, or else at these letters: `B`, `B:D` or `B,D`."""
    if not wanted:
        return []
    if found := _titled(table.columns, wanted):
        return found
    if "," in wanted:
        pieces = [_located(table, piece.strip()) for piece in wanted.split(",")]
        return [column for piece in pieces for column in piece] if all(pieces) else []
    return [_at(table, index) for index in _indexes(wanted, table.sheet.width)]


def _titled(columns: Sequence[Column], wanted: str) -> list[Column]:
    folded = "" if ":" in wanted and _LETTERS.fullmatch(wanted) else wordings.fold(wanted)
    return [column for column in columns if wanted and column.title == wanted] or [
        column for column in columns if folded and wordings.fold(column.title) == folded
    ]


def _headed(table: Table, role: str, name: str) -> list[Column]:
    """The columns headed NAME, or for a time also "Model NAME", "NAME time (s)" and the like."""
    folded = wordings.fold(name)
    if not folded or any(wordings.fold(c.variant or "") == folded for c in table.all(role)):
        return []
    free = [
        column
        for column in table.columns
        if not column.chosen and not column.variant and (role == "time" or column.role != "time")
    ]
    found = [c for c in free if folded in map(wordings.fold, (c.title, without_remarks(c.title)))]
    if found or role != "time":
        return found
    word = re.compile(rf"(?<![a-z\d]){re.escape(name)}(?![a-z\d])", re.IGNORECASE)
    return [
        column
        for column in free
        if word.search(column.title)
        and set() < wordings.kinds_of(word.sub(" ", column.title, 1)) <= _AROUND_A_NAME
    ]


def _at(table: Table, index: int) -> Column:
    return table.columns[index] if index < len(table.columns) else Column(index, "")


def _indexes(wanted: str, width: int) -> range:
    if not (found := _LETTERS.fullmatch(wanted.upper() if len(wanted) == 1 else wanted.strip())):
        return range(0)
    return range(column_index(found[1]), min(column_index(found[2] or found[1]) + 1, width))
