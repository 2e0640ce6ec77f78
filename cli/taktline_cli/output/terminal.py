"""Prints tables and messages: in colour on a terminal, as plain text anywhere else.

A caller's text is never taken for markup, and Rich is not loaded unless it is needed.
"""

import os
import sys
import unicodedata
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, TextIO

from taktline.reports.words import printable

if TYPE_CHECKING:
    from rich.console import Console
    from rich.table import Table

_BAR = 16
_EIGHTHS = " ▏▎▍▌▋▊▉"


class Bar(NamedTuple):
    """A share from 0 to 1, which only a terminal shows. Above 1 it is red."""

    share: float


Row = Sequence[str | Bar]


def is_terminal(stream: TextIO | None = None) -> bool:
    """Whether a person is watching."""
    return (stream or sys.stdout).isatty() and os.environ.get("TERM") != "dumb"


def console() -> "Console":
    """Standard output, for Rich."""
    from rich.console import Console

    return Console(markup=False, highlight=False, emoji=False)


def say(words: str) -> None:
    """Tell the person, on standard error, so that standard output holds the result alone."""
    print(printable(words), file=sys.stderr, flush=True)


def note(words: str) -> None:
    """Point out something that was left out or guessed."""
    say(f"note: {words}")


def show(words: str = "", style: str = "") -> None:
    """Print one line of the result."""
    if style and is_terminal():
        console().print(printable(words), style=style)
    else:
        print(printable(words), flush=True)


def show_table(titles: Sequence[str], rows: Sequence[Row]) -> None:
    """Print a table. A title that starts with `>` is aligned right. The last column may wrap."""
    if is_terminal():
        console().print(_rich_table(titles, rows))
        return
    kept = [n for n in range(len(titles)) if not any(isinstance(row[n], Bar) for row in rows)]
    lines = [[title.lstrip(">") for title in titles], *rows]
    grid = [[printable(str(line[n])) for n in kept] for line in lines]
    widths = [max(map(_width, column)) for column in zip(*grid, strict=True)]
    for line in grid:
        cells = []
        for n, cell, width in zip(kept, line, widths, strict=True):
            padding = " " * (width - _width(cell))
            cells.append(padding + cell if titles[n].startswith(">") else cell + padding)
        print("  ".join(cells).rstrip())
    sys.stdout.flush()


def _rich_table(titles: Sequence[str], rows: Sequence[Row]) -> "Table":
    from rich import box
    from rich.table import Table
    from rich.text import Text

    def rendered(cell: str | Bar) -> Text:
        if isinstance(cell, str):
            return Text(printable(cell))
        whole, part = divmod(round(min(cell.share, 1) * _BAR * 8), 8)
        blocks = ("█" * whole + _EIGHTHS[part]).ljust(_BAR)[:_BAR]
        return Text(blocks, style="red" if cell.share > 1 else "cyan")

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for place, title in enumerate(titles):
        table.add_column(
            Text(printable(title.lstrip(">"))),
            justify="right" if title.startswith(">") else "left",
            no_wrap=not title or (title.startswith(">") and place < len(titles) - 1),
            overflow="fold",
        )
    for row in rows:
        table.add_row(*map(rendered, row))
    return table


def _width(cell: str) -> int:
    wide = 0 if cell.isascii() else sum(unicodedata.east_asian_width(c) in "WF" for c in cell)
    return len(cell) + wide
