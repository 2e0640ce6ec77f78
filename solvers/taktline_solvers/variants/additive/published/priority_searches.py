"""Scholl and Voß's searches for the shortest cycle time at which a heuristic succeeds."""

from collections.abc import Callable, Generator
from typing import TypeAlias

from taktline_solvers.variants.additive.instance import Instance

Trials: TypeAlias = Generator[int, int | None, None]
"""Yields cycle times to try. Each is answered with the largest load of a balance that keeps to
the number of stations, or with None."""

CycleSearch: TypeAlias = Callable[[Instance, int], Trials]
"""Takes the line and the number of stations."""


def cycle_time_range(instance: Instance, stations: int) -> tuple[int, int]:
    """A lower bound, and a cycle time at which every priority rule succeeds.

    A rule leaves no two neighbouring stations that could be one. So, if it needs a station too
    many, the stations pair off into loads above the cycle time: Hackman et al.'s bound.
    """
    total = instance.total_time
    lower = max(1, max(instance.times), -(-total // stations))
    upper = 2 * total // (stations + 1) if stations % 2 else 2 * (total - 1) // stations
    return lower, max(lower, min(upper, total))


def lower_bound_method(instance: Instance, stations: int) -> Trials:
    """LBM: every cycle time from the lower bound up."""
    cycle_time, _ = cycle_time_range(instance, stations)
    while (yield cycle_time) is None:
        cycle_time += 1


def binary_search(instance: Instance, stations: int) -> Trials:
    """BS."""
    return _bisect(*cycle_time_range(instance, stations))


def fibonacci_binary_search(instance: Instance, stations: int) -> Trials:
    """FBS: steps of 1, 2, 3, 5, ... up to the first success, then a binary search."""
    lower, upper = cycle_time_range(instance, stations)
    cycle_time, step, next_step = lower, 1, 2
    while (load := (yield cycle_time)) is None:
        lower, cycle_time = cycle_time + 1, min(upper, cycle_time + step)
        step, next_step = next_step, step + next_step
    yield from _bisect(lower, load, reached=True)


def entry_binary_search(instance: Instance, stations: int) -> Trials:
    """EBS: a binary search that enters at the longest cycle time that needs every station."""
    lower, upper = cycle_time_range(instance, stations)
    entry = max(lower, min(upper, (instance.total_time - 1) // max(1, stations - 1)))
    if (load := (yield entry)) is None:
        yield from _bisect(entry + 1, upper)
    else:
        yield from _bisect(lower, load, reached=True)


def coarse_binary_search(instance: Instance, stations: int) -> Trials:
    """A binary search of a dozen trials at most, however many digits the times have."""
    lower, upper = cycle_time_range(instance, stations)
    return _bisect(lower, upper, precision=(upper - lower) >> 11)


def _bisect(lower: int, upper: int, *, reached: bool = False, precision: int = 0) -> Trials:
    while lower + precision < upper:
        middle = (lower + upper) // 2
        if (load := (yield middle)) is None:
            lower = middle + 1
        else:
            upper, reached = load, True
    if not reached:
        yield upper
