"""Reads lines and balances from files, rows and data frames."""

import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from taktline.balance import Balance
from taktline.problem import Problem
from taktline.readers.files import read_file
from taktline.readers.findings import Findings
from taktline.readers.reading import Hints, Reading


class InputWarning(UserWarning):
    """Something in a file was left out or guessed."""


def read(
    path: str | os.PathLike[str],
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    arcs: str | os.PathLike[str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    unit: str | None = None,
    clock: str | None = None,
    in_order: bool = False,
    matrix: str | None = None,
) -> Problem:
    """Read a line, with whatever limits and rules its file has.

    The keywords settle an ambiguous table, as the command's flags of the same names do. Whatever
    is left out or guessed gives an `InputWarning`.

    Args:
        path: A table (CSV, TSV, Markdown, xlsx, xls, ods), a benchmark file or a request's JSON.
            `-` is standard input.
        sheet: The name or number of the sheet with the tasks.
        columns: Each role's header or letter, as in `{"time": "TA", "amount:area": "F"}`.
        arcs: The sheet or file with a list or a matrix of precedences.
        encoding: The code page of a text file.
        decimal: The decimal mark, `.` or `,`.
        unit: The line's unit: `s`, `min`, `h`, `ms`, `cmin` or `tmu`.
        clock: What 1:30 means: `m:ss` or `h:mm`.
        in_order: Whether each row follows the row above it.
        matrix: The direction of a precedence matrix: `row-first` or `column-first`.

    Returns:
        The problem. A table gives no cycle time or number of stations: add one with `replace`.

    Raises:
        InputError: The file cannot be read. The message names the place and the cause.
    """
    hints = Hints(
        sheet=sheet,
        columns=columns or {},
        arcs=None if arcs is None else os.fspath(arcs),
        encoding=encoding,
        decimal=decimal,
        unit=unit,
        clock=clock,
        in_order=in_order,
        matrix=matrix,
    )
    return _warned(read_file(Path(path), hints))


def from_rows(
    rows: Any,
    *,
    name: str = "",
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    unit: str | None = None,
    clock: str | None = None,
    in_order: bool = False,
    matrix: str | None = None,
) -> Problem:
    """Read a line from a data frame, dicts, or lists under a header, as `read` does a table.

    Args:
        rows: A pandas, Polars or Arrow table, dicts, or lists with the header first.
        name: The line's name.
        columns: As for `read`.
        decimal: As for `read`.
        unit: As for `read`.
        clock: As for `read`.
        in_order: As for `read`.
        matrix: As for `read`.

    Returns:
        The problem, without a cycle time or a number of stations.

    Raises:
        InputError: The rows are not a table of tasks.
    """
    from taktline.readers.formats.data_frames import rows_sheet
    from taktline.readers.pipeline import read_sheets

    hints = Hints(
        columns=columns or {},
        decimal=decimal,
        unit=unit,
        clock=clock,
        in_order=in_order,
        matrix=matrix,
    )
    return _warned(read_sheets([rows_sheet(rows)], name, hints, Findings()))


def read_balance(
    path: str | os.PathLike[str], problem: Problem, *, sheet: str | None = None
) -> Balance:
    """Read a balance from a file that Taktline wrote, or a table with `task` and `station`.

    Args:
        path: The file.
        problem: The problem that it is a balance of.
        sheet: The name or number of the sheet with the balance.

    Returns:
        The balance. Whether it is valid is for `evaluate` to say.

    Raises:
        InputError: The file holds no balance.
    """
    from taktline.readers.balances import read_balance_file

    notices: list[str] = []
    balance = read_balance_file(Path(path), problem, Hints(sheet=sheet), notices)
    for notice in notices:
        warnings.warn(notice, InputWarning, stacklevel=2)
    return balance


def _warned(reading: Reading) -> Problem:
    for notice in reading.notices:
        warnings.warn(notice, InputWarning, stacklevel=3)
    return reading.problem
