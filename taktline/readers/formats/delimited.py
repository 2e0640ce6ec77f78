"""CSV, TSV and their relatives."""

import csv
import io
import re

from taktline.errors import InputError
from taktline.readers.sheet import Cell, Sheet, check_size, to_cell

_DECLARED = re.compile(r'"?sep=(.)"?[ \t]*(?=\n)', re.IGNORECASE)
_GUARDED = re.compile(r"'+[=+\-@]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


def declared_delimiter(text: str) -> tuple[str | None, str]:
    """The delimiter in a first line such as `sep=;`, and the text after that."""
    declared = _DECLARED.match(text)
    return (declared[1], text[declared.end() :]) if declared else (None, text)


def read_delimited(text: str, delimiter: str) -> Sheet:
    """Split the text into rows and cells."""
    check_size(1, text.count(delimiter) // (text.count("\n") + 1) // 4)  # before a row is built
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
    if value.isalnum() or not value:
        return value
    if _GUARDED.match(value):
        value = value[1:]
    elif formula := _TEXT_FORMULA.fullmatch(value):
        value = formula[1]
    return to_cell(value)
