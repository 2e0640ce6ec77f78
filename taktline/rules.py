"""Shop-floor rules on where tasks may go."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from taktline.errors import InputError
from taktline.line import task_ids

MOST_STATIONS = 100_000


def station_number(value: int, what: str, path: str) -> int:
    """Check a station's number, or a count of stations."""
    if isinstance(value, bool) or not isinstance(value, int) or not 1 <= value <= MOST_STATIONS:
        raise InputError(
            f"{what} must be a whole number from 1 to {MOST_STATIONS:,}, not {value!r}", path
        )
    return value


@dataclass(frozen=True, init=False)
class Rules:
    """Rules beyond precedence and cycle time. Stations count from 1.

    All tasks of a `together` group share a station; no two tasks of an `apart` group do. On a
    U-line, both sides of a station are that station.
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
    numbers = {station_number(s, f"an allowed station of task {task}", path) for s in stations}
    if not numbers:
        raise InputError(f"the list of allowed stations of task {task} is empty", path)
    return tuple(sorted(numbers))
