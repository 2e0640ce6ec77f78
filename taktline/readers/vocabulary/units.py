"""Units of time, and times as people write them: `.19`, `12 s`, `1:30`, `1 h 30 min`."""

import re
import unicodedata
from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from taktline.readers.vocabulary import wordings

SECONDS = {
    "ms": Fraction(1, 1000),
    "s": Fraction(1),
    "min": Fraction(60),
    "h": Fraction(3600),
    "cmin": Fraction(60, 100),
    "tmu": Fraction(36, 1000),
}

NUMBER = r"(?:\d{1,3}(?:[ '\u2019]\d{3})+|\d{0,30})(?:[.,]\d{0,30}){0,5}(?:[eE][+-]?\d{1,2})?"
_PLAIN = re.compile(r"(\d{1,30})(?:[.,](\d\d?))?")
_PART = re.compile(rf"(?=[.,]?\d)({NUMBER}) ?([^\W\d_]+\.?|\u2032\u2032|''|['\"\u2032])? ?")
_CLOCK = re.compile(r"(?:(\d{1,6}):)?(\d{1,6}):([0-5]\d(?:[.,]\d{1,9})?)(?: ?([^\W\d_]+))?")
_MARKS = {"'": "min", "\u2032": "min", '"': "s", "''": "s", "\u2032\u2032": "s"}
_GROUPED = {".": re.compile(r"\d{1,3}(\.\d{3})+"), ",": re.compile(r"\d{1,3}(,\d{3})+")}
_HUNDREDTHS = re.compile(
    r"1 ?/ ?100(?!\d)|0[.,]01(?!\d)|/ ?100(?!\d)|hundredth|hundertstel|cent[eié]"
)
_PER = re.compile(r" (?:per|pro|je|por|par) ")
_PRECISION = Context(prec=30)


class Amount(NamedTuple):
    """A time, and its unit if it was written with one."""

    value: Fraction
    unit: str | None = None

    def to(self, unit: str | None) -> Fraction:
        """The value in `unit`. Without a unit on either side it stays as it is."""
        if unit and self.unit and unit != self.unit:
            return self.value * SECONDS[self.unit] / SECONDS[unit]
        return self.value


def unit_named(word: str) -> str | None:
    """The unit that a word in any known language stands for."""
    folded = wordings.fold(word)
    return _MARKS.get(word) or next((u for u in SECONDS if folded in wordings.listed(u)), None)


def unit_stated(remark: str) -> str | None:
    """The unit in a remark such as "in s" or "min per piece". A scaled one is not its base unit."""
    remark = _PER.sub("/", remark.casefold())
    bare, hundredths = _HUNDREDTHS.subn(" ", remark)
    words = bare.split("/")[0].split()
    if not words or re.search(r"\d", bare):
        return None
    if hundredths:
        return "cmin" if "min" in map(unit_named, words) else None
    return unit_named(words[-1])


@lru_cache(maxsize=16_384)
def parse_amount(text: str, decimal: str | None = None, hours: bool = False) -> Amount | None:
    """Read a time. `decimal` is the decimal mark, if known. With `hours`, 1:30 is 90 minutes."""
    if plain := _PLAIN.fullmatch(text):
        decimals = plain[2] or ""
        return Amount(Fraction(int(plain[1] + decimals), 10 ** len(decimals)))
    if text[:1].isalpha():
        return None
    text = " ".join(unicodedata.normalize("NFKC", text).split()).removeprefix("+")
    if clock := _CLOCK.fullmatch(text):
        first, second, third, word = clock.groups()
        unit = unit_named(word) if word else None
        if word and unit not in ("h", "min"):
            return None
        value = (int(first or 0) * 60 + int(second)) * 60 + Fraction(third.replace(",", "."))
        in_hours = first is None and (unit == "h" if unit else hours)
        return Amount(value * 60 if in_hours else value, "s")
    parts, position = [], 0
    while position < len(text) and (part := _PART.match(text, position)):
        number, unit = _number(part[1], decimal), unit_named(part[2]) if part[2] else None
        if number is None or (part[2] and not unit):
            return None
        parts.append(Amount(number, unit))
        position = part.end()
    if position < len(text) or not parts:
        return None
    if len(parts) == 1:
        return parts[0]
    if not all(part.unit for part in parts):
        return None
    return Amount(sum((part.to("s") for part in parts), Fraction()), "s")


def to_decimal(value: Fraction) -> Decimal:
    """The value as a decimal: exact if it can be, else with more digits than are ever used."""
    return _PRECISION.divide(Decimal(value.numerator), Decimal(value.denominator))


def _number(text: str, decimal: str | None) -> Fraction | None:
    text = re.sub("[ '\u2019]", "", text)
    marks = re.findall("[.,]", text)
    if marks and (len(set(marks)) == 2 or not decimal):
        decimal = marks[-1] if marks.count(marks[-1]) == 1 else {".": ",", ",": "."}[marks[-1]]
    grouping = "," if decimal == "." else "."
    whole, _, rest = text.partition(decimal or ".")
    if _GROUPED[grouping].fullmatch(whole) and not whole.startswith("0"):
        text = whole.replace(grouping, "") + "." + rest
    try:
        return Fraction(text.replace(",", "."))
    except ValueError:
        return None
