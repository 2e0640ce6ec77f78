"""What the native bounds know about a frame, for a model to state as redundant constraints."""

from dataclasses import dataclass

from taktline_solvers.core import ANY_COST, Core, Limits
from taktline_solvers.models.frame import Frame
from taktline_solvers.relaxed import relaxed


@dataclass(frozen=True)
class Packing:
    """In every balance of the frame, no station's `weights` sum to more than `capacity`."""

    weights: list[int]
    capacity: int
    windows: list[range]
    """The stations that each task can take."""


def packing(frame: Frame) -> Packing | None:
    """None where the bin-packing relaxation tells no more than the total time."""
    core = Core(frame.instance)
    root = relaxed(core, Limits(frame.cycle_time, frame.stations, ANY_COST))
    for _ in root.solve():
        pass
    if root.prices is None:
        return None
    weights = [0] * frame.instance.size
    windows = [range(0)] * frame.instance.size
    for tasks, weight, before, after in zip(
        core.members,
        root.prices.weights,
        root.takt.stations_before,
        root.takt.stations_after,
        strict=True,
    ):
        weights[tasks[0]] = weight
        for task in tasks:
            windows[task] = range(before, frame.stations - after)
    return Packing(weights, root.prices.capacity, windows)
