"""The suites of two-sided lines and crews."""

from collections.abc import Iterator
from pathlib import Path

import taktline
from taktline import Problem

NAMES = ("two-sided/stations", "two-sided/cycle-time")
CREW = 3


def two_sided(folder: Path) -> Iterator[tuple[str, Problem]]:
    """The lines of a folder with their names, by rising size and then by rising limit."""
    files = sorted(folder.glob("P*.txt"), key=lambda f: [int(n) for n in f.stem[1:].split("_")])
    for file in files:
        yield file.stem, taktline.read(file).replace(layout="two-sided")
