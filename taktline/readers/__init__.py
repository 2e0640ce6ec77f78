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

    The file may be CSV, TSV, xlsx, xls, ods, .alb, .IN2 or a request's JSON. The keywords settle
    an ambiguous table, as the command's flags of the same names do; `columns` maps a role to a
    header, as in `{"time": "TA"}`. Raises `InputError`, and warns with `InputWarning`.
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
    """Read a line from a data frame, dicts, or lists under a header, as `read` does a table."""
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
    """Read a balance from a file that Taktline wrote, or a table with `task` and `station`."""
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
