"""How far each task can get from today's station when few tasks may move."""

from collections.abc import Mapping, Sequence

from taktline_solvers.variants.additive.instance import Instance


def move_windows(
    instance: Instance, stations: int, leaving: Mapping[int, int], most_moves: int
) -> list[range]:
    """Each task's possible stations on a straight line, with at most `most_moves` moves.

    A task that goes down the line takes along all its successors that it passes, and one that goes
    up its predecessors. Those are moves, beyond the fewest that are `leaving` each of today's
    stations in any case.
    """
    spare = most_moves - sum(leaving.values())
    at = [0] * stations
    for task, today in instance.current.items():
        if today < stations:
            at[today] |= 1 << task

    def reach(dragged: int, order: Sequence[int]) -> int:
        """The furthest station in this order that a task with these in tow can be at."""
        moves = 0
        for station in order:
            moves += max(0, (dragged & at[station]).bit_count() - leaving.get(station, 0))
            if moves > spare:
                return station
        return order[-1]

    before = _closure(instance.predecessors, range(instance.size))
    after = _closure(instance.successors, range(instance.size - 1, -1, -1))
    down, up = range(stations), range(stations - 1, -1, -1)
    return [
        range(reach(early, up), reach(late, down) + 1)
        for early, late in zip(before, after, strict=True)
    ]


def _closure(neighbours: Sequence[Sequence[int]], order: range) -> list[int]:
    """For each task, as bits: itself and all that its neighbours lead to."""
    sets = [1 << task for task in range(len(neighbours))]
    for task in order:
        for other in neighbours[task]:
            sets[task] |= sets[other]
    return sets
