"""Shop-floor rules on where tasks may go."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from taktline.errors import InputError, shortened
from taktline.line import task_ids
from taktline.quantities import as_integer

MOST_STATIONS = 100_000


def station_number(value: object, what: str, path: str, least: int = 1) -> int:
    """Check a station's number, or a count of stations, operators or machines."""
    number = as_integer(value)
    if number is None or not least <= number <= MOST_STATIONS:
        raise InputError(
            f"{what} must be a whole number from {least} to {MOST_STATIONS:,}, "
            f"not {shortened(repr(value))}",
            path,
        )
    return number


@dataclass(frozen=True, init=False)
class Rules:
    """Rules beyond precedence and cycle time. Stations count from 1.

    On a U-line or a two-sided line, both sides of a station count as that station.

    Args:
        together: Groups of task ids. All tasks of a group share a station.
        apart: Groups of task ids. No two tasks of a group share a station.
        allowed_stations: By task id, the only stations where that task may be.

    Raises:
        InputError: A group is not a list of ids, or a list of stations is empty or out of range.
    """

    together: tuple[tuple[str, ...], ...]
    apart: tuple[tuple[str, ...], ...]
    allowed_stations: Mapping[str, tuple[int, ...]] = field(hash=False)

    def __init__(
        self,
        together: Iterable[Iterable[str]] = (),
        apart: Iterable[Iterable[str]] = (),
        allowed_stations: Mapping[str, Iterable[int]] | None = None,
    ) -> None:
        vars(self).update(
            together=_groups(together, "together"),
            apart=_groups(apart, "apart"),
            allowed_stations={
                str(task): _allowed(task, stations)
                for task, stations in (allowed_stations or {}).items()
            },
        )

    def __bool__(self) -> bool:
        return bool(self.together or self.apart or self.allowed_stations)


def _groups(groups: Iterable[Iterable[str]], kind: str) -> tuple[tuple[str, ...], ...]:
    return tuple(
        tuple(dict.fromkeys(task_ids(group, f"each `{kind}` group", f"rules.{kind}[{index}]")))
        for index, group in enumerate(groups)
    )


def _allowed(task: str, stations: Iterable[int]) -> tuple[int, ...]:
    path = "rules.allowed_stations"
    if not isinstance(stations, Iterable):
        raise InputError(f"the allowed stations of task {task} must be a list of numbers", path)
    what = f"an allowed station of task {task}"
    numbers = {
        s if type(s) is int and 1 <= s <= MOST_STATIONS else station_number(s, what, path)
        for s in stations
    }
    if not numbers:
        raise InputError(f"the list of allowed stations of task {task} is empty", path)
    return tuple(sorted(numbers))
