"""What it costs a partial balance to use up a task, where stations must be nearly full.

A fee estimates by how much the task's use lowers the logarithm of the number of ways to finish the
line. Idle time lowers that number too, which gives the rate at which the two compare.
"""

import math
from collections.abc import Generator

from taktline_solvers import _native

_LEAST_SLACK = 0.3
_MOST_CELLS = 2_000_000
_WORK_PER_CELL = 3
_PYTHON_WORK_PER_TASK = 500
_FITTING_ROUNDS = 25
_DAMPING = 0.5
_MOST_MISFIT = 20.0


def idle_per_fee(cycle_time: int, stations: int, total_time: float) -> float:
    """The idle time that costs as much as a fee of 1, since the stations share what is left."""
    slack = max(stations * cycle_time - total_time, _LEAST_SLACK)
    return 1 / math.log1p(max(stations, 1) / slack)


def freedom_fees(graph: _native.Graph) -> list[float]:
    """Near 1 for a task that can fill a gap anywhere, and near 0 for one that is hemmed in."""
    before, after = graph.count_before, graph.count_after
    return [
        (1 - (one + other) / len(before)) ** 3 for one, other in zip(before, after, strict=True)
    ]


def fitted_fees(feasibility: _native.Feasibility) -> Generator[int, None, list[float] | None]:
    """The fees under which randomly drawn loads would use every task equally often.

    A task that completes many loads is dear, and one that is hard to place is cheap. None if the
    table would be too large, or no load is nearly full.
    """
    times, cycle_time, stations = feasibility.times, feasibility.cycle, feasibility.stations
    cells = len(times) * cycle_time
    if cells > _MOST_CELLS:
        return None
    idle_odds = math.exp(-1 / idle_per_fee(cycle_time, stations, sum(times)))
    odds = [1 / stations] * len(times)
    for _ in range(_FITTING_ROUNDS):
        shares = _native.load_shares(times, cycle_time, odds, idle_odds)
        yield _WORK_PER_CELL * cells + _PYTHON_WORK_PER_TASK * len(times)
        if not shares:
            return None
        misfits = [min(max(share * stations, 1 / _MOST_MISFIT), _MOST_MISFIT) for share in shares]
        odds = [each / misfit**_DAMPING for each, misfit in zip(odds, misfits, strict=True)]
    return [-math.log(each) for each in odds]
