"""The work in each category of task, such as value-adding and non-value-adding."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from taktline.reports import svg
from taktline.reports.stations import Loaded

_USUAL_COLOURS = {
    "VA": "#3aab6c",
    "BVA": "#e0b63e",
    "NNVA": "#e0b63e",
    "NVA": "#db5a52",
    "": svg.ARC,
}
_OTHER_COLOURS = ("#4479c4", "#a56bbd", "#35a3c4", "#ea8b48", "#8a6d4b", "#d879b0")


class Category(NamedTuple):
    """The tasks with one `Task.category`."""

    name: str
    time: Decimal
    share: float
    colour: str

    @property
    def label(self) -> str:
        """The name, as a legend shows it."""
        return self.name or "no category"


def categories(stations: Sequence[Loaded]) -> list[Category]:
    """Each category, value-adding first. Empty if no task has one."""
    times: dict[str, Decimal] = {}
    for placed in (each for station in stations for each in station.tasks):
        times[placed.task.category] = times.get(placed.task.category, Decimal()) + placed.time
    if not any(times):
        return []
    total, others = sum(times.values()), sorted(times.keys() - {"", *_USUAL_COLOURS})
    colours = dict(_USUAL_COLOURS)
    colours |= {name: _OTHER_COLOURS[n % len(_OTHER_COLOURS)] for n, name in enumerate(others)}
    colours[""] = svg.ARC
    return [
        Category(name, times[name], float(times[name] / total) if total else 0.0, colour)
        for name, colour in colours.items()
        if name in times
    ]
