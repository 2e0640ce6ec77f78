"""Tasks and rules in the planner's words."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import groupby

from taktline import Line
from taktline.quantities import spell

_MOST_LISTED = 8


def listing(names: Iterable[str]) -> str:
    """`a`, `a and b`, `a, b and c`; a long list is cut short."""
    shown = list(names)
    if len(shown) > _MOST_LISTED:
        shown[_MOST_LISTED - 1 :] = [f"{len(shown) - _MOST_LISTED + 1} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def counted(count: int, noun: str) -> str:
    """`1 station`, `2 stations`."""
    return f"{count} {noun}{'s' * (count != 1)}"


def time(value: Decimal, line: Line) -> str:
    """`74`, or `74 s` if the line has a unit."""
    return f"{spell(value)} {line.unit}".rstrip()


def together(tasks: Iterable[str]) -> str:
    """The rule that the tasks share a station."""
    return f"{listing(tasks)} share a station"


def apart(tasks: Iterable[str]) -> str:
    """The rule that no two of the tasks share a station."""
    return f"{listing(tasks)} must be apart"


def allowed(task: str, stations: Sequence[int]) -> str:
    """The rule that the task keeps to these stations, counted from 1 and ascending."""
    if len(stations) == 1:
        return f"{task} is pinned to station {stations[0]}"
    runs = [[s for _, s in run] for _, run in groupby(enumerate(stations), lambda p: p[1] - p[0])]
    spans = (str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)
    return f"{task} is limited to stations {listing(spans)}"
