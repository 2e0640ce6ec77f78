"""What a header says that its column is for."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from taktline.readers.table import NAMING, ROLES
from taktline.readers.vocabulary import wordings
from taktline.readers.vocabulary.units import SECONDS, unit_stated

TIME_LIKE = frozenset({"time", "cycle", "mean", "reading"})
TELLING = frozenset({*NAMING, *ROLES.values(), "cycle"}) - {
    *("reading", "deviation", "variance", "arcs", "machine", "category")
}
"""The roles that show a row to be a header. Words for the others often name tasks: Run, Sample."""

_REMARK = re.compile(r"[(\[{【]([^()\[\]{}【】]*)[)\]}】]")
_ORDINAL = re.compile(r"(?<=\d)(?:st|nd|rd|th|er|ère|ème|e|o|a)\b")
_SPREADS = ("deviation", "variance")


class Heading(NamedTuple):
    """What a header says."""

    role: str
    unit: str | None = None
    variant: str | None = None
    """The NAME of a column `time:NAME` or `amount:NAME`."""


@lru_cache(maxsize=4096)
def heading(title: str) -> Heading | None:
    """Understand one header."""
    title = unicodedata.normalize("NFKC", title)
    unit = _bracketed_unit(title)
    first, _, variant = without_remarks(title).partition(":")
    if variant.strip():
        if wordings.kinds_of(first.strip()) == {"amount"}:
            return Heading("amount", None, variant.strip())
        plain = heading(first)
        if not plain or plain.role != "time":
            return None
        if not unit:  # the brackets are part of the name
            variant = title.partition(":")[2]
        return Heading("time", unit or plain.unit, variant.strip())
    parts = wordings.parse(_ORDINAL.sub("", first).strip())
    kinds = {kind for kind, _ in parts}
    if stated := [kind for kind, _ in parts if kind in SECONDS]:
        unit = stated[-1]
    if role := _role(kinds):
        timed = role in (*TIME_LIKE, *_SPREADS)
        return Heading(role, (unit or _closing_unit(first)) if timed else None)
    if not kinds or kinds - NAMING - {"filler", *SECONDS}:
        return None
    if "id" in kinds or "name" in kinds:
        return Heading("name" if "name" in kinds else "id")
    if stated and (len(parts[-1][1]) > 1 or not parts[-1][1].isascii()):
        return Heading("cycle", unit)  # a bare "Seconds"
    return Heading("task") if "task" in kinds else None


def unit_in(title: str) -> str | None:
    """The unit in a header whose other words need not be known."""
    return _bracketed_unit(title) or _closing_unit(title)


def without_remarks(title: str) -> str:
    """A header without what it has in brackets."""
    return _REMARK.sub(" ", title).strip()


def _role(kinds: set[str]) -> str | None:
    """The role that these kinds of word make, other than naming the task."""
    main = kinds - NAMING - {"filler", "digits", *SECONDS}
    if main & {"machine", "category"}:
        main -= {"type"}
    if spread := main.intersection(_SPREADS):
        main = spread if main - spread <= TIME_LIKE else set()
    elif main and main <= TIME_LIKE:
        if "digits" in kinds:
            return None if main & {"mean"} or "name" in kinds else "reading"
        if kinds & {"id", "name"}:
            return None
        if main == {"reading", "time"}:
            return "mean"  # "Observed time"
        main = main & {"mean"} or main
    return main.pop() if len(main) == 1 and main <= {*ROLES.values(), *TIME_LIKE} else None


def _bracketed_unit(title: str) -> str | None:
    return next(filter(None, map(unit_stated, _REMARK.findall(title))), None)


def _closing_unit(title: str) -> str | None:
    """The unit at the end of a header, as in "time_s", "t / min" or "TA 1/100 min"."""
    closing = re.fullmatch(r"[^\W_]+[\W_]+(.+)", without_remarks(title), re.DOTALL)
    return unit_stated(closing[1].replace("_", " ")) if closing else None
