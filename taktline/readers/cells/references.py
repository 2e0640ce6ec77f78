"""Reads cells that name tasks: `A,B`, `4;6`, `T2 T3`, `[4, 5]`, `A and B`."""

import datetime
import difflib
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property, lru_cache

from taktline.errors import InputError
from taktline.readers.reading import quoted
from taktline.readers.sheet import Cell, text
from taktline.readers.vocabulary import wordings

LISTING = re.compile(r"\s*[,;\n]\s*")
_ATOM = re.compile(r"""[^\s,;|/&+、・·()\[\]{}'"]+""")
_WHOLE = re.compile(r"0*(\d+)(?:\.0*)?")
_BLANK = re.compile(r"""[-\u2010-\u2015\u2212\u2500\u2501\s_/\\.,;~∅()\[\]{}]*|\[['"]{2}\]""")
_TWO_NUMBERS = re.compile(r"(\d+)\.(\d+)")
_LONGEST_NONE = 20
_MOST_COMPARED = 20_000


class UnknownTaskError(InputError):
    """A cell names a task that the table does not have. The message is that name alone."""


@lru_cache(maxsize=4096)
def means_none(cell: str, also: str = "none") -> bool:
    """Whether the text says "nothing": a dash, 0, a word such as "none", or one of `also`."""
    if len(cell) > _LONGEST_NONE or "?" in cell or "#" in cell:
        return False
    folded = wordings.fold(cell)
    if not folded and also == "none":  # a ditto mark, an arrow or a tick says something
        return bool(_BLANK.fullmatch(unicodedata.normalize("NFKC", cell)))
    return (
        not folded.strip("0ー")
        or folded == "ø"
        or any(folded in wordings.listed(kind) for kind in ("none", also))
    )


class Ids:
    """The ids of a line, found again however they are spelt and listed."""

    def __init__(self, ids: Iterable[str]) -> None:
        self._ids = dict.fromkeys(ids)
        self._plain = not any(map(LISTING.search, self._ids))

    def __contains__(self, task: str) -> bool:
        return task in self._ids

    def find(self, cell: Cell) -> str | None:
        """The one task that the whole cell names."""
        spelt = text(cell)
        found = [spelt] if spelt in self._ids else self._by_atoms.get(_atoms(spelt), [])
        return found[0] if len(found) == 1 else None

    def readings(self, cell: Cell) -> list[tuple[str, ...]]:
        """The tasks that a cell lists. There are several readings of 4.1 if both 1 and 10 exist."""
        if isinstance(cell, datetime.date | datetime.timedelta):
            raise InputError(
                f"the list of tasks has become the date or time {cell}; format the column as "
                "text and type it again"
            )
        spelt = text(cell)
        if spelt in self._ids:
            return [(spelt,)]
        pieces = tuple(LISTING.split(spelt))
        if self._plain and all(piece in self._ids for piece in pieces):
            return [pieces]
        if task := self.find(spelt):
            return [(task,)]
        if means_none(spelt):
            return [()]
        if isinstance(cell, Decimal) and (task := self._by_value.get(cell)):
            return [(task,)]
        if (pair := _TWO_NUMBERS.fullmatch(spelt)) and (first := self.find(pair[1])):
            seconds = filter(None, (self.find(pair[2] + "0" * zeros) for zeros in range(5)))
            if found := dict.fromkeys(seconds):
                return [(first, second) for second in found]
        return [self._segment(spelt)]

    def attempt(self, cell: Cell) -> list[tuple[str, ...]]:
        """The readings of a cell; none if it cannot be read."""
        try:
            return self.readings(cell)
        except InputError:
            return []

    def suggestion(self, unknown: str) -> str:
        """The end of a message that offers the nearest id, if one is near."""
        known = {task.casefold(): task for task in list(self._ids)[:_MOST_COMPARED]}
        close = difflib.get_close_matches(unknown.casefold()[:100], known, n=1, cutoff=0.5)
        return f"; did you mean {quoted(known[close[0]])}?" if close else ""

    @cached_property
    def _by_atoms(self) -> dict[tuple[str, ...], list[str]]:
        index: dict[tuple[str, ...], list[str]] = {}
        for task in self._ids:
            if atoms := _atoms(task):
                index.setdefault(atoms, []).append(task)
        return index

    @cached_property
    def _by_value(self) -> dict[Decimal, str]:
        """Ids such as 2.10, which a number cell holds as 2.1."""
        return {Decimal(task): task for task in self._ids if _TWO_NUMBERS.fullmatch(task)}

    @cached_property
    def _lengths(self) -> list[int]:
        return sorted({len(atoms) for atoms in self._by_atoms})

    def _segment(self, spelt: str) -> tuple[str, ...]:
        """Cut the text into ids, which may themselves hold spaces and commas."""
        pieces = [piece for piece in LISTING.split(spelt) if piece]
        if self._plain and len(pieces) > 1:
            return tuple(task for piece in pieces for task in self._cut(piece))
        return self._cut(spelt)

    def _cut(self, spelt: str) -> tuple[str, ...]:
        if spelt in self._ids:
            return (spelt,)
        atoms = _atoms(spelt)
        joiners = wordings.listed("and")
        if not spelt.isascii() and not all((atom,) in self._by_atoms for atom in atoms):
            atoms = self._parted(atoms, [word for word in joiners if not word.isascii()])
        joining = self._joining(spelt, len(atoms))
        # For each number of atoms consumed, the ways to do it with the fewest ids; two suffice.
        ways: dict[int, list[tuple[str, ...]]] = {0: [()]}
        for start, atom in enumerate(atoms):
            steps = [
                (start + length, (task,))
                for length in self._lengths
                if start in ways and start + length <= len(atoms)
                if length > 1 or start not in joining
                for task in self._by_atoms.get(atoms[start : start + length], ())
            ]
            skips = [(start + 1, ())] if start in ways and not steps and atom in joiners else []
            for end, tasks in (*steps, *skips):
                found = sorted([*ways.get(end, ()), *(way + tasks for way in ways[start])], key=len)
                ways[end] = [way for way in found[:2] if len(way) == len(found[0])]
        if not atoms or not any(ways.get(len(atoms), ())):
            raise self._unknown(spelt, max(ways))
        if len(found := ways[len(atoms)]) > 1:
            either = " or ".join(quoted("; ".join(way)) for way in found)
            raise InputError(f"{quoted(spelt)} could be {either}; write it as one of those")
        return found[0]

    def _joining(self, spelt: str, atoms: int) -> set[int]:
        """Where a word is an "and" by its case: the e of "A e B" is not the task E."""
        words = _ATOM.findall(spelt)
        if spelt.islower() or len(words) != atoms:
            return set()
        inner = enumerate(words[1:-1], 1)
        return {at for at, word in inner if word in wordings.listed("and") and word not in self}

    def _parted(self, atoms: tuple[str, ...], joiners: list[str]) -> tuple[str, ...]:
        """Chinese, Japanese and Korean put no spaces around their "and"."""
        parted: list[str] = []
        for atom in atoms:
            parts = [_canonical(part) for part in re.split("|".join(joiners), atom) if part]
            known = (atom,) not in self._by_atoms and all((p,) in self._by_atoms for p in parts)
            parted += parts if known else [atom]
        return tuple(parted)

    def _unknown(self, spelt: str, understood: int) -> UnknownTaskError:
        words = _ATOM.findall(spelt)[understood:]
        single = self._lengths == [1]
        unknown = (words[0] if single else " ".join(words)) if words else spelt
        return UnknownTaskError(unknown)


def _atoms(spelt: str) -> tuple[str, ...]:
    return tuple(map(_canonical, _ATOM.findall(unicodedata.normalize("NFKC", spelt).casefold())))


def _canonical(atom: str) -> str:
    whole = _WHOLE.fullmatch(atom)
    return whole[1] if whole else atom
