"""Tables whose cells are separated by spaces, as they are pasted from a page."""

import re
import unicodedata
from typing import NamedTuple

from taktline.errors import InputError
from taktline.readers.cells.times import amount_of
from taktline.readers.columns.headings import TIME_LIKE, heading
from taktline.readers.sheet import Cell, Sheet, check_size, to_cell
from taktline.readers.table import NAMING
from taktline.readers.vocabulary import wordings
from taktline.readers.vocabulary.units import SECONDS

_HEADER_LINES = 100
_MOST_TITLES = 100
_PIECE = re.compile(r"\S+(?:[ \xa0]\S+)*")
# A list goes on after a comma, a remark in brackets and a unit belong to the word before them.
_WORD = re.compile(
    r'"[^"]*"|\S+(?:(?<=[,;]) \S+| [(\[][^()\[\]]*[)\]]'
    r"|(?<=\d) (?:s|sec|min)(?!\S)| (?:and|&) \S+)*"
)
_LONG_LINE = re.compile(r"^.{50000}", re.MULTILINE)
_RULE = re.compile(r"[-=_\s\u2500-\u257f]+")
_JOINS = {"filler", "digits", *SECONDS}


class _Piece(NamedTuple):
    """Words with single spaces between them, and where they stand on the screen."""

    text: str
    start: int
    end: int


def words(line: str) -> list[str]:
    """The line's words, with lists such as `B, C` in one piece."""
    return [word.strip('"') for word in _WORD.findall(line)]


def titles(line: str) -> list[str]:
    """The line as a header: cut at wide gaps or, if it has none, between known headers."""
    if len(pieces := _PIECE.findall(line)) > 1:
        return [title for piece in pieces for title in _parted(piece)]
    found: list[str] = []
    for word in words(line)[:_MOST_TITLES]:
        if found and _continues(found, word):
            found[-1] += f" {word}"
        else:
            found.append(word)
    return found


def read_spaced(text: str) -> Sheet:
    """Cut each line into as many cells as the header has."""
    check_size(text.count("\n"), 1)
    if long := _LONG_LINE.search(text):
        row = text.count("\n", 0, long.start()) + 1
        raise InputError(f"row {row} is too long for cells that are separated by spaces")
    lines = ["" if _RULE.fullmatch(line) else line.expandtabs() for line in text.split("\n")]
    top = [titles(line) for line in lines[:_HEADER_LINES]]
    at = _header_line(top)
    if at is None:
        rows = [_PIECE.findall(line) for line in lines]
        if not all(len(row) > 1 for row in rows if row):
            rows = list(map(words, lines))
    else:
        header = top[at]
        check_size(len(lines), len(header))
        spans = _spans(lines[at], header)
        roles = [known.role if (known := heading(title)) else "" for title in header]
        rows = [[line] for line in lines[:at]] + [header]
        for number, line in enumerate(lines[at + 1 :], at + 2):
            rows.append(_cells(line, roles, spans, number))
    check_size(len(rows), max(map(len, rows)))
    cells: list[list[Cell]] = [[to_cell(cell) for cell in row] for row in rows]
    return Sheet(cells)


def _header_line(top: list[list[str]]) -> int | None:
    """The line with the most known headers, and then the fewest other words."""
    known = [len({heading(title) for title in each} - {None}) for each in top]
    best = max(range(len(top)), key=lambda at: (known[at], -sum(not heading(t) for t in top[at])))
    wordy = not any(map(amount_of, top[best])) and len(top[best]) > 1
    return best if known[best] > 1 or (known[best] and wordy) else None


def _parted(piece: str) -> list[str]:
    """In an aligned header, one space may separate two titles that fill their columns."""
    parts = titles(piece) if " " in piece and not heading(piece) else [piece]
    return parts if all(map(heading, parts)) else [piece]


def _continues(found: list[str], word: str) -> bool:
    """Whether the word belongs to the last title. "Task Time" is two, unless a task came before."""
    *earlier, last = (known.role if (known := heading(title)) else "" for title in found)
    own, kinds = heading(word), wordings.kinds_of(word)
    if not heading(f"{found[-1]} {word}"):
        numbered = word.isdecimal() and not last and not found[-1].isdecimal()
        return numbered or (bool(kinds) and wordings.kinds_of(found[-1]) == {"filler"})
    if not last or not own or kinds <= _JOINS:
        return True
    if last in NAMING:
        return kinds == {"id"} or (last == "task" and "task" in earlier)
    if own.role in NAMING:  # "Preceding tasks"
        return not NAMING.isdisjoint(earlier)
    return own.role == "time" and last in ("mean", "cycle")


def _spans(line: str, header: list[str]) -> list[_Piece]:
    spans, end = [], 0
    for title in header:
        start = max(line.find(title, end), end)
        end = start + len(title)
        spans.append(_Piece(title, _width(line[:start]), _width(line[:end])))
    return spans


def _cells(line: str, roles: list[str], spans: list[_Piece], number: int) -> list[str]:
    found = list(_PIECE.finditer(line))
    if len(found) in (0, len(roles)):
        return [piece[0] for piece in found]
    timed = next((at for at, role in enumerate(roles) if role in TIME_LIKE), None)
    pieces = (_Piece(p[0], _width(line[: p.start()]), _width(line[: p.end()])) for p in found)
    cells = _aligned(list(pieces), spans) if len(found) > 1 else None
    if cells and (timed is None or not cells[timed] or amount_of(cells[timed])):
        return cells
    return _counted(words(line), roles, timed, number) or [line.strip()]


def _aligned(pieces: list[_Piece], spans: list[_Piece]) -> list[str] | None:
    """Each piece under the title that it overlaps, if every piece has a title of its own."""
    cells = [""] * len(spans)
    for piece in pieces:
        under = [at for at, s in enumerate(spans) if s.start < piece.end and piece.start < s.end]
        if len(under) != 1 or cells[under[0]]:
            return None
        cells[under[0]] = piece.text
    return cells


def _counted(parts: list[str], roles: list[str], timed: int | None, number: int) -> list[str]:
    """Cut a line by counting its words. Spare ones belong to the name, or to the last cell."""
    if timed is None:
        return parts
    after = len(roles) - timed - 1
    numbers = [at for at in range(len(parts)) if amount_of(parts[at])]
    places = [at for at in numbers if at >= timed] or numbers[-1:] * (len(parts) > 1)
    if not places:
        return []
    at = next((at for at in places if len(parts) - at - 1 <= after), places[0])
    left, right = parts[:at], parts[at + 1 :]
    blank_list = len(left) == timed - 1 and roles[timed - 1] in ("predecessors", "successors")
    lost = (len(left) < timed and not blank_list) or 0 < len(right) < after - (
        roles[-1] == "predecessors"
    )
    if lost and "total" not in wordings.kinds_of(parts[0]):
        raise InputError(
            f"row {number}: spaces separate {len(parts)} cells under {len(roles)} headers, so it "
            "is not clear which is blank; write - in a blank cell"
        )
    wide = next((roles.index(r) for r in ("name", "task") if r in roles[:timed]), max(timed - 1, 0))
    if len(left) > timed:
        end = wide + len(left) - timed + 1
        left[wide:end] = [" ".join(left[wide:end])]
    if len(right) > after > 0:
        right[after - 1 :] = [" ".join(right[after - 1 :])]
    return [*left, *[""] * (timed - len(left)), parts[at], *right]


def _width(text: str) -> int:
    """Chinese, Japanese and Korean letters take two places."""
    if text.isascii():
        return len(text)
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in text)
