"""The values of the flags that say how stations are staffed and what they may hold."""

import re
from collections.abc import Collection
from decimal import Decimal

from taktline.errors import InputError
from taktline.line import Line, Side
from taktline.problem import Layout, Problem
from taktline.question.values import pairs, plain

LIMIT_FORM = "--limit NAME=AMOUNT"
_WHOLE = re.compile(r"[0-9]{1,9}")


def column_name(spelt: str, known: Collection[str], kind: str) -> str:
    """The file's own spelling of NAME in a column `kind:NAME`."""
    if spelt in known:
        return spelt
    for name in sorted(known):
        if name.casefold() == spelt.casefold():
            return name
    has = f"{kind}s were found for {', '.join(sorted(known))}" if known else "none was found"
    raise InputError(f"the file has no column {kind}:{spelt}, and none headed {spelt}; {has}")


def parallel(spelt: str) -> int | str:
    """The value of --parallel."""
    if (word := spelt.strip().lower()) == "needed":
        return word
    if not _WHOLE.fullmatch(word):
        raise InputError(f"--parallel takes a number of operators or `needed`, not {spelt!r}")
    return int(word)


def team_entries(spelt: str) -> list[tuple[str, int]]:
    """Each name in --team, with its count."""
    entries = []
    for entry in spelt.split(","):
        name, equals, count = (part.strip() for part in entry.partition("="))
        if not name or (equals and not _WHOLE.fullmatch(count)):
            raise InputError(f"--team takes `all` or names, as in A,B,C=2, not {spelt!r}")
        entries.append((name, int(count) if equals else 1))
    return entries


def team(spelt: str, line: Line) -> dict[str, int]:
    """The members that --team names. A name beside `all` sets that member's count; 0 is absent."""
    known = dict.fromkeys(name for task in line for name in task.times)
    if not known:
        raise InputError("--team needs a column time:NAME for each member, and the file has none")
    everyone: dict[str, int] = {}
    named: dict[str, int] = {}
    for name, count in team_entries(spelt):
        if name.lower() == "all" and name not in known:
            everyone = dict.fromkeys(known, count)
        elif (member := column_name(name, known, "time")) in named:
            raise InputError(f"--team names {member} twice; for two such members write {member}=2")
        else:
            named[member] = count
    if not (members := {name: count for name, count in (everyone | named).items() if count}):
        raise InputError("--team leaves no member")
    return members


def max_machines(count: int, line: Line) -> int:
    """The value of --max-machines, if the line has machines."""
    if not any(task.machine for task in line):
        raise InputError(
            "--max-machines needs a column `machine`, and no task has one; "
            "name it with --column machine=HEADER"
        )
    return count


def limits(given: list[str] | None, line: Line) -> dict[str, Decimal]:
    """The values of --limit, by the names that the line's amounts have."""
    known = {name for task in line for name in task.amounts}
    return {
        column_name(name, known, "amount"): plain(value, f"the limit on {name}")
        for name, value in pairs(given, LIMIT_FORM).items()
    }


def safety_factor(spelt: str, line: Line) -> Decimal:
    """z, to six decimals, for a confidence such as 95%, 95 or 0.95."""
    from statistics import NormalDist

    try:
        value = float(spelt.strip().removesuffix("%").replace(",", "."))
    except ValueError:
        value = 0
    share = value / 100 if "%" in spelt or value > 1 else value
    if not 0.5 <= share < 1:
        raise InputError(f"--confidence must be at least 50% and below 100%, not {spelt!r}")
    if all(task.deviation is None for task in line):
        raise InputError(
            "--confidence needs a column `deviation` or several readings of each task, and the "
            "file has neither; name the column with --column deviation=HEADER"
        )
    return Decimal(f"{NormalDist().inv_cdf(share):.6f}")


def sides_note(problem: Problem) -> str:
    """A note on sides that are not used, or on a two-sided line that has none."""
    sided = any(task.side is not Side.EITHER for task in problem.line)
    if sided and problem.layout is not Layout.TWO_SIDED:
        return "the tasks have sides, which are ignored here; --layout two-sided uses them"
    if not sided and problem.layout is Layout.TWO_SIDED:
        return "no task has a side, so each may be done from either; a column `side` sets L or R"
    return ""
