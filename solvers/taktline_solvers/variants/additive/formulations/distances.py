"""Bukchin and Raviv's least distances, in stages, between tasks that are bound to an order."""

import numpy as np

from taktline_solvers.variants.additive.formulations.bounded_instance import BoundedInstance

_MOST_TASKS = 1_500
"""Distances take cubic time."""


def distances(bounded: BoundedInstance) -> list[tuple[int, int, int]]:
    """The triples (earlier, later, distance) of (10) that (4'') keeps.

    Those left out follow from two others, by way of a task in between. For an instance without
    windows, or a very long line, these are the plain precedences.
    """
    instance = bounded.instance
    if not bounded.windows or instance.size > _MOST_TASKS:
        return [(task, j, 0) for task, later in enumerate(instance.successors) for j in later]
    reaches = np.eye(instance.size, dtype=bool)
    for task in reversed(range(instance.size)):
        for after in instance.successors[task]:
            reaches[task] |= reaches[after]
    # A bounded instance's times are small enough for these sums to be exact.
    spans = ((reaches * np.array(instance.times, dtype=float)) @ reaches).astype(np.int64)
    least = (np.maximum(0, spans - 1) // max(1, bounded.cycle_time)).astype(np.int32)
    np.fill_diagonal(reaches, val=False)
    least[~reaches] = -instance.size - 1

    triples = []
    for task in range(instance.size):
        later = np.flatnonzero(reaches[task])
        if later.size:
            direct = least[task, later]
            by_detour = (direct[:, None] + least[np.ix_(later, later)]).max(axis=0)
            triples += [(task, int(j), int(least[task, j])) for j in later[direct > by_detour]]
    return triples
