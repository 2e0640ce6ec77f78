"""Reads lines from files."""

import os
from pathlib import Path

from taktline.problem import Problem
from taktline.readers import numbered
from taktline.readers.reading import at


def read(path: str | os.PathLike[str]) -> Problem:
    """Read a line, with whatever limits and rules its file has."""
    path = Path(path)
    text = path.read_text("latin-1")
    with at(path):
        reader = numbered.read_alb if numbered.is_alb(text) else numbered.read_in2
        return reader(text, path.stem).problem
