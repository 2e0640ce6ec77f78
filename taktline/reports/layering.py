"""Lays a precedence graph out in layers, with few crossings and straight arcs."""

from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from taktline.line import Line

_MOST_BENDS = 1500
"""Past this, long arcs pass behind the tasks instead of being led between them."""
_BEND_HEIGHT = 0.3
_SWEEPS = 12
_MOST_SWEPT = 60_000


@dataclass(frozen=True)
class Layering:
    """Points are (layer, height), where tasks in a layer are at least 1 apart."""

    tasks: dict[str, tuple[int, float]]
    arcs: list[list[tuple[int, float]]]


def lay_out(line: Line, stations: dict[str, int]) -> Layering:
    """Place the tasks, and route the arcs that no other path implies."""
    ids = [task.id for task in line.in_order()]
    arcs = _essential_arcs(line, ids)
    layer = _layers(len(ids), arcs)
    routed = sum(layer[after] - layer[before] - 1 for before, after in arcs) <= _MOST_BENDS
    paths = []
    for before, after in arcs:
        between = range(layer[before] + 1, layer[after]) if routed else range(0)
        paths.append([before, *range(len(layer), len(layer) + len(between)), after])
        layer += between
    left: list[list[int]] = [[] for _ in layer]
    right: list[list[int]] = [[] for _ in layer]
    for path in paths:
        for before, after in pairwise(path):
            left[after].append(before)
            right[before].append(after)
    columns: list[list[int]] = [[] for _ in range(max(layer) + 1)]
    for node in sorted(range(len(ids)), key=lambda node: stations.get(ids[node], 0)):
        columns[layer[node]].append(node)
    for node in range(len(ids), len(layer)):
        columns[layer[node]].append(node)
    sizes = [1.0] * len(ids) + [_BEND_HEIGHT] * (len(layer) - len(ids))
    heights = _heights(columns, left, right, sizes)
    lowest = min(heights)
    points = [(x, y - lowest) for x, y in zip(layer, heights, strict=True)]
    return Layering(dict(zip(ids, points, strict=False)), [[points[n] for n in p] for p in paths])


def _essential_arcs(line: Line, ids: list[str]) -> list[tuple[int, int]]:
    position = {task: place for place, task in enumerate(ids)}
    ancestors: list[int] = []
    arcs = []
    for after, task in enumerate(ids):
        reached = 0
        for before in sorted((position[each] for each in line[task].predecessors), reverse=True):
            if not reached >> before & 1:
                arcs.append((before, after))
                reached |= ancestors[before] | 1 << before
        ancestors.append(reached)
    return arcs


def _layers(count: int, arcs: list[tuple[int, int]]) -> list[int]:
    """As early as possible; then later, wherever that makes the arcs no longer in all."""
    layer, inward = [0] * count, [0] * count
    successors: list[list[int]] = [[] for _ in range(count)]
    for before, after in arcs:
        layer[after] = max(layer[after], layer[before] + 1)
        successors[before].append(after)
        inward[after] += 1
    for task in reversed(range(count)):
        if successors[task] and len(successors[task]) >= inward[task]:
            layer[task] = min(layer[after] for after in successors[task]) - 1
    if not arcs:  # any layer will do, so make a block
        layer = [task % 8 for task in range(count)]
    return layer


def _heights(
    columns: list[list[int]], left: list[list[int]], right: list[list[int]], sizes: list[float]
) -> list[float]:
    """Sweep to and fro, moving each node towards its neighbours; at last, towards both sides."""
    heights = [0.0] * len(sizes)
    for column in columns:
        _spread(column, dict.fromkeys(column, 0.0), sizes, heights)
    both = [one + other for one, other in zip(left, right, strict=True)]
    sweeps = max(2, min(_SWEEPS, _MOST_SWEPT // (len(sizes) + sum(map(len, left)))))
    for sweep in range(2 * sweeps):
        neighbours = both if sweep >= sweeps else right if sweep % 2 else left
        for column in reversed(columns) if sweep % 2 else columns:
            wanted = {
                node: fmean([heights[n] for n in neighbours[node] or both[node] or [node]])
                for node in column
            }
            column.sort(key=wanted.__getitem__)
            _spread(column, wanted, sizes, heights)
    return heights


def _spread(
    column: list[int], wanted: dict[int, float], sizes: list[float], heights: list[float]
) -> None:
    """The heights nearest to those wanted that keep the order and the gaps: isotonic regression."""
    offsets, offset = [], 0.0
    pools: list[tuple[float, int]] = []
    for node in column:
        offsets.append(offset + sizes[node] / 2)
        offset += sizes[node]
        total, count = wanted[node] - offsets[-1], 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            earlier = pools.pop()
            total, count = total + earlier[0], count + earlier[1]
        pools.append((total, count))
    bases = [total / count for total, count in pools for _ in range(count)]
    for node, base, offset in zip(column, bases, offsets, strict=True):
        heights[node] = base + offset
