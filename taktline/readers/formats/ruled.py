"""Tables drawn with bars and rules: Markdown, and the boxes that programs print."""

import re
from itertools import pairwise

from taktline.readers.sheet import Cell, Sheet, check_size, to_cell

_BARS = "|│┃║"
_BAR = re.compile(rf"(?<!\\)[{_BARS}]")
_RULE = re.compile(r"[-=:+|\s\u2013\u2014\u2500-\u257f]+")
_STROKE = re.compile(r"[-=\u2013\u2014─━═]{3}|- *\||\| *:?-")
_EMPHASIS = re.compile(r"(\*{1,3}|_{1,2}|`)(.+)\1")
_ESCAPED = re.compile(r"\\([|*_#.\-\[\]()])")
_BREAK = re.compile(r"<br ?/?>|&nbsp;")


def is_ruled(text: str) -> bool:
    """Whether a line with bars has a rule under it."""
    lines = text.split("\n", 200)[:200]
    return any(
        _BAR.search(line) and not _is_rule(line) and _is_rule(below)
        for line, below in pairwise(lines)
    )


def read_ruled(text: str) -> Sheet:
    """The cells between the bars. Rules stay as blank rows, so that rows count as lines do."""
    rows: list[list[Cell]] = []
    width = 0
    for line in map(str.strip, text.split("\n")):
        width = max(width, line.count("|"))
        check_size(len(rows), width)
        cells = [] if _is_rule(line) or line.startswith("```") else _BAR.split(line)
        if cells and line[:1] in _BARS:
            cells = cells[1:]
        if cells and not cells[-1]:
            cells.pop()
        rows.append([_cell(cell.strip()) for cell in cells])
    return Sheet(rows)


def _is_rule(line: str) -> bool:
    return bool(_RULE.fullmatch(line) and _STROKE.search(line))


def _cell(spelt: str) -> Cell:
    if emphasised := _EMPHASIS.fullmatch(spelt):
        spelt = emphasised[2]
    return to_cell(_ESCAPED.sub(r"\1", _BREAK.sub("\n", spelt)))
