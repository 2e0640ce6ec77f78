"""Numbers, times and NAME=VALUE pairs as a planner types them."""

import math
import re
from decimal import Decimal
from fractions import Fraction

from taktline.errors import InputError
from taktline.quantities import MILLION, from_millionths

HAS_UNIT = re.compile(r"[^\d.,\s+eE-]")


def amount(spelt: str, what: str, unit: str | None) -> Fraction:
    """A time from the command line, in `unit`. A plain number is in that unit already."""
    from taktline.readers.vocabulary.units import parse_amount

    _refuse_thousands(spelt, what, what == "--available" and not HAS_UNIT.search(spelt))
    # 7:30 is a shift of seven and a half hours, and 1:30 a cycle of a minute and a half.
    found = parse_amount(spelt.strip(), hours=what == "--available")
    if found is None:
        raise InputError(f"{what} takes a time such as 60, 0.75, 90s or 7.5h, not {spelt!r}")
    return found.to(unit)


def plain(spelt: str, what: str, often_large: bool = False) -> Decimal:
    """A number without a unit. `often_large` refuses a spelling that could mean thousands."""
    _refuse_thousands(spelt, what, often_large)
    if not re.fullmatch(r"\d{1,15}([.,]\d{0,15})?|[.,]\d{1,15}", spelt.strip()):
        raise InputError(f"{what} must be a number, not {spelt!r}")
    return Decimal(spelt.replace(",", "."))


def _refuse_thousands(spelt: str, what: str, often_large: bool) -> None:
    """1,200 may mean 1200 anywhere, and so may 1.200 where such amounts are usual."""
    found = re.match(r"\s*([1-9]\d{0,2})([.,])(\d{3})(?![\d.,])", spelt)
    if found and (found[2] == "," or often_large):
        whole, _, rest = found.groups()
        raise InputError(
            f"{what}: write {whole}{rest} or {whole}.{rest}{'0' * often_large}, not {spelt}"
        )


def floored(limit: Fraction) -> Decimal:
    """Rounding a limit up could give a line that just misses the demand."""
    return from_millionths(math.floor(limit * MILLION))


def pairs(given: list[str] | None, form: str) -> dict[str, str]:
    """The values of a repeatable NAME=VALUE flag."""
    found: dict[str, str] = {}
    for each in given or ():
        name, equals, value = (part.strip() for part in each.partition("="))
        if not name or not equals:
            raise InputError(f"write {form}, not {each!r}")
        if found.setdefault(name, value) != value:
            raise InputError(f"{form.split()[0]} is given twice for {name}")
    return found
