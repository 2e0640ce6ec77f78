"""Tells a file's format from its content, and hands it to the reader of that format."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path, PurePath
from typing import NamedTuple

from taktline.errors import InputError
from taktline.readers.findings import Findings
from taktline.readers.formats import numbered, teams
from taktline.readers.formats.decoding import MOST_BYTES, STDIN, decode, file_bytes
from taktline.readers.formats.request import is_json, read_request
from taktline.readers.reading import Hints, Note, Reading, at
from taktline.readers.sheet import Sheet

_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1")
_RESULT = re.compile(r'\A\s*(?:\{\s*"sequence"|<.* data-taktline-balance=")', re.DOTALL)

_BARE_TIMES = re.compile(r"([\d.]+)(?:[ \t]*+\n\s*+[\d.]++)++")
_MOST_LINES = 600_000
_TABLE_FLAGS = ("sheet", "columns", "roles", "arcs", "in_order", "matrix")


class Format(NamedTuple):
    """A text format other than a table."""

    suffix: str
    recognises: Callable[[str], bool]
    read: Callable[[str, str], Reading]


class Content(NamedTuple):
    """A file's text, or the bytes of a workbook."""

    text: str = ""
    workbook: bytes = b""
    guess: str | None = None
    marked: bool = False
    """The text starts with a byte-order mark."""
    edited: tuple[Sheet, ...] = ()
    """Sheets that stand in for the content's own."""

    def sheets(self, hints: Hints) -> list[Sheet]:
        """The content as sheets."""
        if self.edited:
            return list(self.edited)
        if self.workbook:
            from taktline.readers.formats.workbook import read_workbook

            return read_workbook(self.workbook)
        from taktline.readers.formats.text_tables import read_text_table

        return [read_text_table(self.text, hints)]


FORMATS = (
    Format(".json", is_json, read_request),
    Format("", teams.is_robotic, teams.read_robotic),
    Format("", teams.is_alwabp, teams.read_alwabp),
    Format(".alb", numbered.is_alb, numbered.read_alb),
    Format(".in2", numbered.is_in2, numbered.read_in2),
)


def open_file(path: Path, encoding: str | None) -> Content:
    """Load a file of any format."""
    return open_bytes(file_bytes(path), encoding)


def open_bytes(data: bytes, encoding: str | None) -> Content:
    """Tell a workbook from text, and decode the text."""
    if len(data) > MOST_BYTES:
        raise InputError(f"the file is larger than the limit of {MOST_BYTES >> 20} MiB")
    if data.startswith(_WORKBOOK_STARTS):
        return Content(workbook=data)
    text, guess, marked = decode(data, encoding)
    return Content(text, guess=guess, marked=marked)


def read_file(path: Path, hints: Hints) -> Reading:
    """Read the problem in a file, or in standard input if the path is `-`."""

    def open_arcs(name: str) -> Content:
        if path == Path(name) == STDIN:
            raise InputError("standard input cannot hold both the tasks and the arcs")
        return open_file(Path(name), hints.encoding)

    with at("standard input" if path == STDIN else path):
        content = open_file(path, hints.encoding)
        return read_content(
            content, PurePath() if path == STDIN else path, hints, Findings(), open_arcs
        )


def read_content(
    content: Content,
    path: PurePath,
    hints: Hints,
    found: Findings,
    open_arcs: Callable[[str], Content] | None = None,
) -> Reading:
    """Read the problem in a file's content, and record in `found` what each step finds.

    Without `open_arcs`, the arcs can only be on one of the content's own sheets.
    """
    if content.guess:
        remark = f"the encoding is not certain, and is taken as {content.guess}"
        notes = [f"{remark}; if names look wrong, pass --encoding"]
    else:
        fixed = (content.workbook or content.marked) and hints.encoding and not hints.arcs
        notes = ["--encoding has no effect: the file states its own"] if fixed else []
    if known := _format(content.text, path, hints):
        reading = known.read(content.text, path.stem).with_unit(hints.unit)
        found.notes += map(Note, reading.notices)
        idle = [name for name in ("decimal", "clock") if getattr(hints, name)]
        notes = [] if content.guess else notes
        notes += [f"--{name} has no effect: this is not a table" for name in idle]
    else:
        from taktline.readers.pipeline import read_sheets

        sheets = found.sheets = content.sheets(hints)
        arc_sheets = _arc_sheets(sheets, hints, open_arcs) if hints.arcs else None
        reading = read_sheets(sheets, path.stem, hints, found, arc_sheets)
    found.notes += map(Note, notes)
    return replace(reading, notices=(*reading.notices, *notes))


def _format(text: str, path: PurePath, hints: Hints) -> Format | None:
    """The format of a text that is not a table."""
    if _RESULT.search(text):
        raise InputError(
            "this is a result, which holds a balance but not the line; name the line's file "
            "first, and give this one to `evaluate` after it, or to --start"
        )
    if not is_json(text) and text.count("\n") > _MOST_LINES:
        raise InputError(f"the file has more than the limit of {_MOST_LINES:,} lines")
    as_table = any(getattr(hints, flag) for flag in _TABLE_FLAGS)
    suffix = path.suffix.lower() or None
    # An .IN2 file without arcs looks like a bare list, but its first number counts the others.
    times = _BARE_TIMES.fullmatch(text.strip()) if suffix != ".in2" else None
    if times and (as_table or times[1] != str(len(text.split()) - 1)):
        return None
    if as_table and teams.is_alwabp(text):  # a table of numbers with no header may look like it
        return None
    known = [each for each in FORMATS if each.recognises(text)] or [
        each for each in FORMATS if text and each.suffix == suffix
    ]
    if known and as_table:
        raise InputError(
            "--sheet, --column, --arcs, --matrix and --in-order are for tables, and this is not one"
        )
    if not known and text.lstrip().startswith(("<?xml", "<html", "<!DOCTYPE", "<table", "%PDF")):
        raise InputError("this is a web page, XML or PDF; save the table as xlsx or CSV")
    return known[0] if known else None


def _arc_sheets(
    sheets: list[Sheet], hints: Hints, open_arcs: Callable[[str], Content] | None
) -> list[Sheet]:
    """The sheet that `--arcs` names, or else the sheets of that file."""
    from taktline.readers.tables.choosing import sheet_named, visible

    name = hints.arcs or ""
    if sheet := sheet_named(sheets, name):
        return [sheet]
    if open_arcs is None:
        return visible(sheets, name)
    with at(name):
        others = visible(open_arcs(name).sheets(hints), None)
    return [replace(each, name=each.name or Path(name).name) for each in others]
