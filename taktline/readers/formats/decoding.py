"""Gets a file's bytes, and turns them into text."""

import codecs
import re
import sys
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple, TextIO

from taktline.errors import InputError

MOST_BYTES = 20 * 2**20
STDIN = Path("-")

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_CODE_PAGES = ("cp1250", "cp1251", "cp1253", "mac_roman")
_SAMPLE = 8192
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(256)}
_WESTERN_SIGNS = set("°ºªµ±²³½¼¾·€§®©™«»\xa0\xd7\u2013\u2014\u2018\u2019\u201c\u201d\u201e\u2026")


class Text(NamedTuple):
    """Decoded text whose lines end in a line feed."""

    text: str
    guess: str | None = None
    """The code page, where the file does not say."""
    marked: bool = False


def file_bytes(path: Path) -> bytes:
    """The file's content, or enough of it to show that it is too large."""
    try:
        if path == STDIN:
            data = _standard_input(sys.stdin)
        else:
            with path.open("rb") as file:
                data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}") from None
    return data


def decode(data: bytes, encoding: str | None = None) -> Text:
    """Go by the byte-order mark, else by `encoding`, else try UTF-8, else guess a code page."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(data)
    guess = None
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"there is no encoding called {encoding}") from None
    except UnicodeError:
        if encoding and marked != "utf-8":
            raise InputError(f"the file is not valid {encoding} text") from None
        guess = marked or _code_page(data)
        text = data.decode(guess, "surrogateescape").translate(_STRAY_BYTES)
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            f"line {line} has a zero byte, so this is neither text nor a workbook (xlsx, xls, ods)"
        )
    return Text(
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), guess, bool(marked)
    )


@lru_cache(maxsize=1)
def _standard_input(stream: TextIO | None) -> bytes:
    """It is kept, since a command may read its file a second time, for today's balance."""
    return stream.buffer.read(MOST_BYTES + 1) if stream else b""


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and separators give UTF-16 away: every other byte is zero."""
    even, odd = data[0:_SAMPLE:2].count(0), data[1:_SAMPLE:2].count(0)
    if len(data) % 2 or 10 * max(even, odd) <= min(len(data), _SAMPLE):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _code_page(data: bytes) -> str:
    """The code page in which the top of the file has the most known words, in their language."""
    from taktline.readers.vocabulary import wordings

    loose = data.decode("utf-8", "replace")
    if 5 * loose.count("\ufffd") <= len(loose) - len(loose.encode("ascii", "ignore")):
        return "utf-8"  # with a few stray bytes

    scores: dict[str, int] = {}
    for kinds in wordings.languages().values():
        own = {
            word.casefold()
            for kind in ("task", "id", "name", "time", "predecessors", "successors")
            for word in kinds.get(kind, ())
            if not word.isascii()
        }
        for page in kinds["code_pages"]:
            try:
                top = data.decode(page)[:_SAMPLE].casefold()
            except UnicodeError:
                continue
            scores[page] = max(scores.get(page, 0), sum(word in top for word in own))
    if any(scores.values()):
        return max(scores, key=scores.__getitem__)
    foreign = b"\n".join(line for line in data.splitlines() if not line.isascii())[: 8 * _SAMPLE]
    if _looks_western(foreign):
        return "cp1252"

    from charset_normalizer import from_bytes

    best = from_bytes(foreign, cp_isolation=[*scores, *_OTHER_CODE_PAGES]).best()
    return best.encoding if best else "cp1252"


def _looks_western(data: bytes) -> bool:
    """Western text has its accents in ones and twos. Statistics cannot tell from a few words."""
    runs = re.findall(r"[^\0-\x7f]+", data.decode("cp1252", "replace"))
    return all(
        len(run) <= 3 and all(c in _WESTERN_SIGNS or (c.isalpha() and c <= "ÿ") for c in run)
        for run in runs
    )
