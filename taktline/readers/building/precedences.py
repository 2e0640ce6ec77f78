"""Gathers the precedences from every source, and lets none go unread without a word."""

from collections.abc import Sequence
from itertools import pairwise

from taktline.errors import InputError
from taktline.readers.cells.arcs import Arcs
from taktline.readers.cells.links import Link, listed_links, matrix_links, own_links
from taktline.readers.columns.choices import ARC_ROLES, unmet
from taktline.readers.columns.overflow import with_overflow
from taktline.readers.columns.samples import Mentions, is_total
from taktline.readers.reading import Hints, Note, quoted
from taktline.readers.sheet import Sheet
from taktline.readers.table import Column, Table, shell_word, span
from taktline.readers.tables.arc_tables import ArcTable, arc_table, holds_tasks
from taktline.readers.tables.choosing import only

_LISTED = ("from", "to", "arcs")


def task_links(
    table: Table, rows: Sequence[int], hints: Hints, notes: list[Note]
) -> tuple[Table, list[Link]]:
    """The links in the table of tasks, and the table without any source that is not read.

    The tasks' own lists come first. A second source may be out of date, so it needs a flag.
    """
    links = own_links(table, rows)
    listed, matrix = table.all(*_LISTED), table.all("matrix")
    if links and listed and not any(column.chosen for column in listed):
        flags = " ".join(table.flag(role, *table.all(role)) for role in _LISTED if table.all(role))
        notes.append(_unread(table, listed, flags))
        table = table.with_role(listed, "")
    links += listed_links(table, notes)
    if links and matrix and not hints.matrix:
        notes.append(_unread(table, matrix, "--matrix row-first or --matrix column-first"))
        table = table.with_role(matrix, "")
    elif matrix:
        links += matrix_links(table, rows, hints.matrix, notes)
    return table, links


def named_source(
    sheets: Sequence[Sheet], hints: Hints, mentions: Mentions, notes: list[Note]
) -> Table:
    """The arcs in the sheets that `--arcs` points to."""
    found = [each for sheet in sheets if (each := arc_table(sheet, hints, mentions))]
    found = [each for each in found if not each.guessed] or [
        each for each in found if len(found) == 1 or holds_tasks(each.table, mentions)
    ]
    if not found:
        raise InputError(
            f"{hints.arcs}: found no arcs: no pairs, no matrix, and no columns such as `from` and "
            "`to`; name them with --column from=HEADER --column to=HEADER"
        )
    if len(found) > 1:
        names = " and ".join(quoted(each.table.sheet.name) for each in found)
        raise InputError(f"{hints.arcs}: the sheets {names} each hold arcs; keep one in the file")
    table = found[0].table
    if found[0].guessed and table.header >= 0 and "time" not in table.roles:
        remark = "this row names no task, so it is taken for a header"
        if ends := table.all("from", "to"):
            remark += f", and the arcs run from {ends[0]} to {ends[1]}"
        notes.append(table.sheet.note(table.header, None, remark))
    return table


def other_source(
    sheets: Sequence[Sheet], hints: Hints, mentions: Mentions, linked: bool, notes: list[Note]
) -> Table | None:
    """The other sheet whose header says that it holds arcs, unless the tasks have some already."""
    found = [each for sheet in sheets if (each := arc_table(sheet, hints, mentions))]
    found = [each for each in found if _is_plausible(each, mentions)]
    sure = [each.table for each in found if not each.guessed]
    asked = hints.matrix or any(hints.columns.get(name) for name in ARC_ROLES)
    source = only(sure, "arcs", "--arcs") if sure and (asked or not linked) else None
    for table in (each.table for each in found if each.table is not source):
        name = table.sheet.name or ""
        notes.append(
            Note(
                f"the sheet {quoted(name)} seems to hold arcs{' too' * linked}, but is not read; "
                f"--arcs {shell_word(name, always=True)} adds them",
                name,
            )
        )
    return source


def source_links(source: Table, hints: Hints, notes: list[Note]) -> list[Link]:
    """The links in a table of arcs."""
    if source.all("matrix"):
        rows = [row for row in source.body if not any(map(is_total, source.sheet.rows[row][:3]))]
        return matrix_links(source, rows, hints.matrix, notes)
    if source.all("arcs") or source.roles >= {"from", "to"}:
        source = source.with_role(source.all("predecessors", "successors"), "")
    if not source.all("arcs"):
        source = with_overflow(source, source.body, notes, strict=False)
    owner = next(iter(source.all("id")), None)
    return listed_links(source, notes) + own_links(source, source.body, owner)


def check_sources(
    table: Table, source: Table | None, arcs: Arcs, hints: Hints, notes: list[Note]
) -> None:
    """A flag that names a source of arcs must lead to some."""
    lacking = unmet(table, hints).items() & unmet(source or table, hints).items()
    if lacking:
        pairs = ", ".join(f"{name}={title}" for name, title in sorted(lacking))
        raise InputError(f"a column named in --column is missing ({pairs})", "columns")
    if len({"from", "to"} & table.roles) == 1:
        cause = "arcs need both of their ends: --column from=HEADER --column to=HEADER"
        raise table.error(table.all("from", "to")[0], cause)
    used = {(id(link.sheet), link.column) for link in arcs.values()}
    if hints.matrix and not any(each.all("matrix") for each in (table, source) if each):
        notes.append(Note("--matrix has no effect: there is no precedence matrix"))
    if source and not any(sheet == id(source.sheet) for sheet, _ in used):
        if hints.arcs and not arcs:
            raise source.error(None, "--arcs points here, but there are no arcs")
        notes.append(source.sheet.note(max(source.header, 0), None, "there are no arcs here"))


def chained(table: Table, ids: dict[int, str], arcs: Arcs, notes: list[Note]) -> Arcs:
    """The arcs, and one from each task to the task in the next row."""
    column = next((column.index for column in table.all("id")), 0)
    chain = {
        (ids[above], ids[row]): Link(table.sheet, row, column, ids[above], "predecessor")
        for above, row in pairwise(ids)
    }
    if chain.keys() <= arcs.keys():
        notes.append(Note("--in-order has no effect: each row follows the row above it already"))
    return chain | arcs


def _is_plausible(found: ArcTable, mentions: Mentions) -> bool:
    unsure = found.guessed or found.table.all("arcs")
    return not unsure or holds_tasks(found.table, mentions)


def _unread(table: Table, columns: list[Column], flags: str) -> Note:
    remark = f"more arcs seem to be in {span(columns)}, but are not read; {flags} adds them"
    return table.sheet.note(table.header, columns[0].index, remark)
