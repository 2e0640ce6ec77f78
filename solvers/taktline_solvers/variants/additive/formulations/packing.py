"""What the native bounds know about an instance, for a model to state as redundant constraints."""

from dataclasses import dataclass

from taktline_solvers.variants.additive.bounds.root import root_bounds
from taktline_solvers.variants.additive.formulations.bounded_instance import BoundedInstance
from taktline_solvers.variants.additive.search_space import ANY_COST, SearchLimits, SearchSpace


@dataclass(frozen=True)
class Packing:
    """In every balance of the instance, no station's `weights` sum to more than `capacity`."""

    weights: list[int]
    capacity: int
    windows: list[range]
    """The stations that each task can take."""


def packing(bounded: BoundedInstance) -> Packing | None:
    """None where the bin-packing relaxation tells no more than the total time."""
    space = SearchSpace(bounded.instance)
    root = root_bounds(space, SearchLimits(bounded.cycle_time, bounded.stations, ANY_COST))
    for _ in root.solve():
        pass
    if root.prices is None:
        return None
    weights = [0] * bounded.instance.size
    windows = [range(0)] * bounded.instance.size
    for tasks, weight, before, after in zip(
        space.members,
        root.prices.weights,
        root.feasibility.stations_before,
        root.feasibility.stations_after,
        strict=True,
    ):
        weights[tasks[0]] = weight
        for task in tasks:
            windows[task] = range(before, bounded.stations - after)
    return Packing(weights, root.prices.capacity, windows)
