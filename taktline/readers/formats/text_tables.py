"""Tells how a text separates its cells: by delimiters, as a Markdown table, or by spaces."""

import csv
import io
import re
from collections.abc import Iterable
from itertools import islice

from taktline.readers.cells.links import ARROW
from taktline.readers.columns.headings import heading
from taktline.readers.formats import ruled, spaced
from taktline.readers.formats.delimited import declared_delimiter, read_delimited
from taktline.readers.reading import Hints
from taktline.readers.sheet import Sheet, check_size
from taktline.readers.tables.header import HEADER_ROWS

_DELIMITERS = ",;\t|"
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
    merits = {each: _merit(_split(top, each), named) for each in _DELIMITERS}
    delimiter = max(merits, key=merits.__getitem__)
    known, split = merits[delimiter]
    lines = [line for line in top.split("\n")[:HEADER_ROWS] if line.strip()]
    if known < 2 and _is_spaced(lines, split, named):
        return spaced.read_spaced(text)
    if lines and heading(lines[0]) and not known and all(map(_DECIMAL.fullmatch, lines[1:])):
        delimiter = ";"  # one column, with decimal commas
    return read_delimited(text, delimiter)


def _split(top: str, delimiter: str) -> Iterable[list[str]]:
    return islice(csv.reader(io.StringIO(top), delimiter=delimiter), HEADER_ROWS)


def _merit(rows: Iterable[list[str]], named: set[str]) -> tuple[int, int]:
    """The most known headers in a row, and the number of rows that have several cells."""
    split = [row for row in rows if len(row) > 1]
    known = (
        len({cell if cell in named else heading(cell) for cell in map(str.strip, row)} - {None})
        for row in split
    )
    return max(known, default=0), len(split)


def _is_spaced(lines: list[str], delimited: int, named: set[str]) -> bool:
    """Whether spaces make a table, while a delimiter splits `delimited` of the lines."""
    if not lines or all(
        ARROW.search(line) or _DASHED.fullmatch(line) for line in lines[1:] or lines
    ):
        return False
    known, _ = _merit(map(spaced.titles, lines), named)
    several = [line for line in lines if len(spaced.words(line)) > 1]
    numbered = sum(bool(_NUMBER_APART.search(line)) for line in several if "\t" not in line)
    if known > 1:
        return 2 * numbered >= len(lines) - 1 or 2 * delimited < len(lines) < 2 * len(several)
    unsplit = not any(delimiter in lines[0] for delimiter in _DELIMITERS)
    return unsplit and 2 * delimited < len(lines) < 2 * len(several)
