"""The balance that `evaluate` or --start names."""

from pathlib import Path
from typing import TYPE_CHECKING

from taktline import Balance, Problem
from taktline_cli.output.terminal import note

if TYPE_CHECKING:
    from taktline.readers.reading import Hints


def balance_in(path: Path, problem: Problem, hints: "Hints | None" = None) -> Balance:
    """Read a balance, and point out what had to be assumed."""
    from taktline.readers.balances import read_balance_file
    from taktline.readers.reading import Hints

    notices: list[str] = []
    balance = read_balance_file(path, problem, hints or Hints(), notices)
    for notice in notices:
        note(notice)
    return balance
