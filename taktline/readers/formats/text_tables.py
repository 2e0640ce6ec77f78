"""Tells how a text separates its cells: by delimiters, as a Markdown table, or by spaces."""

import csv
import io
import re
from collections.abc import Container, Iterable
from itertools import islice

from taktline.readers.cells.links import ARROW
from taktline.readers.cells.times import amount_of
from taktline.readers.columns.choices import lettered
from taktline.readers.columns.headings import TELLING, heading
from taktline.readers.formats import ruled, spaced
from taktline.readers.formats.delimited import declared_delimiter, read_delimited
from taktline.readers.reading import Hints
from taktline.readers.sheet import Sheet, check_size
from taktline.readers.tables.header import HEADER_ROWS

_DELIMITERS = ",;\t|"
_WIDEST = 26
_LONGEST = 500
_DECIMAL = re.compile(r"\s*(\d+(,\d+)?)?\s*")
_DASHED = re.compile(r"\S+ [-\u2013] \S+ *")
_NUMBER_APART = re.compile(r"(?:^|\s)\d[\d.,:]*(?:\s|$)")


def read_text_table(text: str, hints: Hints) -> Sheet:
    """Split the text in whichever way makes the best header of one of its first rows."""
    check_size(text.count("\n") - text.count('"') * 4, 1)  # a quoted cell may have several lines
    delimiter, text = declared_delimiter(text)
    if delimiter:
        return read_delimited(text, delimiter)
    top = text[: 1000 * HEADER_ROWS]
    if ruled.is_ruled(top):
        return ruled.read_ruled(text)
    named = {*hints.columns.values(), *hints.variants}
    timed = lettered(hints, _WIDEST, "time")
    delimiter = max(_DELIMITERS, key=lambda each: _merit(_split(top, each), named, timed))
    rows = _split(top, delimiter)
    known, split = _known(rows, named), len(rows)
    lines = [line for line in top.split("\n")[:HEADER_ROWS] if line.strip()]
    if known < 2 and _is_spaced([line[:_LONGEST] for line in lines], split, named):
        return spaced.read_spaced(text)
    if lines and heading(lines[0]) and not known and all(map(_DECIMAL.fullmatch, lines[1:])):
        delimiter = ";"  # one column, with decimal commas
    return read_delimited(text, delimiter)


def _split(top: str, delimiter: str) -> list[list[str]]:
    """The first rows that the delimiter splits."""
    rows = islice(csv.reader(io.StringIO(top), delimiter=delimiter), HEADER_ROWS)
    return [list(map(str.strip, row)) for row in rows if len(row) > 1]


def _merit(rows: list[list[str]], named: set[str], timed: list[int]) -> tuple[int, ...]:
    """Times where the caller says that they are, then known headers, then rows that are split."""
    times = sum(any(amount_of(row[at]) for at in timed if at < len(row)) for row in rows)
    return 2 * times > len(rows) > 1, _known(rows, named, TELLING), len(rows)


def _known(rows: Iterable[list[str]], named: set[str], roles: Container[str] | None = None) -> int:
    """The most known headers in a row."""

    def meaning(cell: str) -> object:
        if cell in named:
            return cell
        known = heading(cell)
        return known if known and (roles is None or known.role in roles) else None

    return max((len(set(map(meaning, row)) - {None}) for row in rows if len(row) > 1), default=0)


def _is_spaced(lines: list[str], delimited: int, named: set[str]) -> bool:
    """Whether spaces make a table, while a delimiter splits `delimited` of the lines."""
    if not lines or all(
        ARROW.search(line) or _DASHED.fullmatch(line) for line in lines[1:] or lines
    ):
        return False
    known = _known(map(spaced.titles, lines), named)
    several = [line for line in lines if len(spaced.words(line)) > 1]
    numbered = sum(bool(_NUMBER_APART.search(line)) for line in several if "\t" not in line)
    if known > 1:
        return 2 * numbered >= len(lines) - 1 or 2 * delimited < len(lines) < 2 * len(several)
    unsplit = not any(delimiter in lines[0] for delimiter in _DELIMITERS)
    return unsplit and 2 * delimited < len(lines) < 2 * len(several)
