"""Makes sense of the words in a table, from the lists in wordings.toml."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from itertools import accumulate
from pathlib import Path

_LONGEST_PHRASE = 80
_SHORTEST_STEM = 4
"""Shorter Latin words must stand alone, or "Notes" would be "no", "te" and "s"."""
_ENDINGS = {"id", "no", "nr", "num", "sec", "min", "typ", "art"}
"""The short words that may close a compound all the same, as in "taskid"."""

_NOT_IN_HEADERS = {
    *("none", "and", "any", "cannot", "left", "right", "either", "va", "nva", "partly", "yes"),
    *("minutes", "rated", "code_pages"),
}

_ACCENTS = re.compile("[\u0300-\u036f]")
_WORDS = re.compile(r"[a-z]+|\d+|[^\W\da-z_]+")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_SIGNS = str.maketrans({"\N{LATIN SMALL LETTER DOTLESS I}": "i", "#": " no ", "±": " sd "})


@cache
def languages() -> dict[str, dict[str, list[str]]]:
    """The words by language and kind."""
    data = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
    return {
        language: {kind: listed.split(", ") for kind, listed in kinds.items()}
        for language, kinds in data.items()
    }


@cache
def listed(kind: str) -> frozenset[str]:
    """The words of one kind in every language, folded."""
    return frozenset(fold(word) for kinds in languages().values() for word in kinds.get(kind, ()))


def header_kinds() -> set[str]:
    """The kinds of word that headers and labels are made of."""
    kinds = {kind for language in languages().values() for kind in language}
    return kinds - _NOT_IN_HEADERS


def fold(text: str) -> str:
    """The text without case, accents, spaces and punctuation."""
    return "".join(_words(text))


def mentions(text: str, *kinds: str) -> bool:
    """Whether the text has a word of one of these kinds, whatever else it has."""
    words = _words(_HUMP.sub(" ", text[:_LONGEST_PHRASE]))
    phrase = "".join(words)
    return any(
        word in (phrase, *words)
        or ((len(word) > _SHORTEST_STEM or not word.isascii()) and word in phrase)
        for kind in kinds
        for word in listed(kind)
    )


def kinds_of(text: str) -> set[str]:
    """The kinds of word that make up the text; none if it has an unknown word."""
    return {kind for kind, _ in parse(text)}


@lru_cache(maxsize=1024)
def parse(text: str) -> tuple[tuple[str, str], ...]:
    """The fewest known words that make up the text, as (kind, word); none if it has others."""
    if len(text) > _LONGEST_PHRASE:
        return ()
    if text.isascii() and text.isdigit():
        return (("digits", text),)
    words = _words(_HUMP.sub(" ", text))
    phrase, breaks = "".join(words), {0, *accumulate(map(len, words))}
    best: dict[int, tuple[tuple[str, str], ...]] = {0: ()}
    for start in range(len(phrase)):
        if start not in best:
            continue
        for end in range(start + 1, len(phrase) + 1):
            word = phrase[start:end]
            if word not in _beginnings() and not word.isdigit():
                break
            kind = "digits" if word.isdigit() else _kinds().get(word)
            alone = end in breaks and (start in breaks or word in _ENDINGS)
            if kind and (alone or len(word) >= _SHORTEST_STEM or not word.isascii()):
                parts = (*best[start], (kind, word))
                best[end] = min(best.get(end, parts), parts, key=len)
    return best.get(len(phrase), ())


@cache
def _kinds() -> dict[str, str]:
    return {word: kind for kind in header_kinds() for word in listed(kind)}


@cache
def _beginnings() -> frozenset[str]:
    return frozenset(word[:end] for word in _kinds() for end in range(1, len(word) + 1))


def _words(text: str) -> list[str]:
    if text.isascii():
        return _WORDS.findall(text.lower().replace("#", " no "))
    bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold().translate(_SIGNS))
    return _WORDS.findall(unicodedata.normalize("NFC", bare))
