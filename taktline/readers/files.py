"""Tells a file's format from its content, and hands it to the reader of that format."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, NamedTuple

from taktline.errors import InputError
from taktline.readers.findings import Findings
from taktline.readers.formats import numbered, teams
from taktline.readers.formats.decoding import decode, file_bytes
from taktline.readers.reading import Hints, Reading, at

if TYPE_CHECKING:
    from taktline.readers.columns.roles import Table
    from taktline.readers.sheet import Sheet

_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1")
_RESULT = re.compile(r'\A\s*(?:\{\s*"sequence"|<.* data-taktline-balance=")', re.DOTALL)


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

    def sheets(self, hints: Hints) -> "list[Sheet]":
        """The content as sheets."""
        if self.workbook:
            from taktline.readers.formats.workbook import read_workbook

            return read_workbook(self.workbook)
        from taktline.readers.formats.delimited import read_delimited

        return [read_delimited(self.text, hints)]


def is_json(text: str) -> bool:
    """Whether the text starts as a JSON object does."""
    return text.lstrip().startswith("{")


def _read_request(text: str, name: str) -> Reading:
    from taktline.wire import request_from_json

    problem, options = request_from_json(text)
    return Reading(problem, ("request",), options=options)


FORMATS = (
    Format(".json", is_json, _read_request),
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
    if data.startswith(_WORKBOOK_STARTS):
        return Content(workbook=data)
    text, guess = decode(data, encoding)
    return Content(text, guess=guess)


def read_file(path: Path, hints: Hints) -> Reading:
    """Read the problem in a file."""
    with at(path):
        return read_content(open_file(path, hints.encoding), path, hints, Findings())


def read_content(content: Content, path: PurePath, hints: Hints, found: Findings) -> Reading:
    """Read the problem in a file's content, and record in `found` what each step finds."""
    if _RESULT.search(content.text):
        raise InputError(
            "this is a result, which holds a balance but not the line; name the line's file "
            "first, and give this one to `evaluate` after it, or to --start"
        )
    known = [each for each in FORMATS if each.recognises(content.text)] or [
        each for each in FORMATS if content.text and each.suffix == (path.suffix.lower() or None)
    ]
    if known:
        if hints.sheet or hints.columns or hints.arcs:
            raise InputError("--sheet, --column and --arcs are for tables, and this is not one")
        return known[0].read(content.text, path.stem).with_unit(hints.unit)
    if content.text.lstrip().startswith(("<?xml", "<html", "<!DOCTYPE", "<table", "%PDF")):
        raise InputError("this is a web page, XML or PDF; save the table as xlsx or CSV")

    from taktline.readers.building.problem import read_sheets

    sheets = found.sheets = content.sheets(hints)
    reading = read_sheets(sheets, path.stem, hints, found, _arc_table(sheets, hints))
    if content.guess:
        notice = (
            f"the encoding is not certain, and is taken as {content.guess}; if names look wrong, "
        )
        reading = replace(reading, notices=(*reading.notices, notice + "pass --encoding"))
    return reading


def _arc_table(sheets: "list[Sheet]", hints: Hints) -> "Table | None":
    from taktline.readers.tables import choosing

    if hints.arcs is None:
        return None
    with at(hints.arcs):
        if sheet := choosing.sheet_named(sheets, hints.arcs):
            return choosing.named_arc_table([sheet], hints)
        others = open_file(Path(hints.arcs), hints.encoding).sheets(hints)
        named = [
            replace(each, name=each.name or Path(hints.arcs).name)
            for each in choosing.visible(others, None)
        ]
        return choosing.named_arc_table(named, hints)
