"""CSV, TSV and their relatives."""

import csv
import io
import re
from itertools import islice

from taktline.errors import InputError
from taktline.readers.columns.roles import HEADER_ROWS, heading
from taktline.readers.reading import Hints
from taktline.readers.sheet import Cell, Sheet, check_size, to_cell

DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}

_DECLARED = re.compile(r'"?sep=(.)"?[ \t]*(?=\n)', re.IGNORECASE)
_GUARDED = re.compile(r"'+[=+\-@]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


def read_delimited(text: str, hints: Hints) -> Sheet:
    """Split the text at whichever delimiter makes the best header of one of its first rows."""
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        top = text[: 1000 * HEADER_ROWS]
        delimiter = max(DELIMITERS, key=lambda delimiter: _merit(top, delimiter, hints))
    rows: list[list[Cell]] = []
    width = 0
    try:
        # The marker shows whether a quote that is never closed has swallowed the rest.
        lines = io.StringIO(text.rstrip("\n") + "\n\0")
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
            width = max(width, len(row))
            check_size(len(rows), width)
            rows.append([_cell(value) for value in row])
    except (csv.Error, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"row {len(rows) + 1}: a quote is not closed, or {error}") from None
    if rows.pop() != ["\0"]:
        raise InputError(f"row {len(rows) + 1}: a quote is opened and never closed")
    return Sheet(rows, delimiter=delimiter)


def _cell(value: str) -> Cell:
    """Undo the two ways in which writers keep a spreadsheet from interpreting a cell."""
    if _GUARDED.match(value):
        value = value[1:]
    elif formula := _TEXT_FORMULA.fullmatch(value):
        value = formula[1]
    return to_cell(value)


def _merit(top: str, delimiter: str, hints: Hints) -> tuple[int, int]:
    rows = list(islice(csv.reader(io.StringIO(top), delimiter=delimiter), HEADER_ROWS))
    named = set(hints.columns.values())
    split = [row for row in rows if len(row) > 1]
    known = (
        len({cell if cell in named else heading(cell) for cell in map(str.strip, row)} - {None})
        for row in split
    )
    return max(known, default=0), len(split)
