"""The tasks that must share a station."""

from collections.abc import Iterable, Sequence
from itertools import pairwise


def joined(size: int, groups: Iterable[Sequence[int]]) -> list[list[int]]:
    """The groups after joining those that share a task."""
    links: list[list[int]] = [[] for _ in range(size)]
    _link_both_ways(links, groups)
    return [group for group in _components(links) if len(group) > 1]


def blocks_of(
    successors: Sequence[Sequence[int]], together: Iterable[Sequence[int]]
) -> list[list[int]]:
    """All tasks, in the blocks that must share a station of a straight line, in working order.

    A block takes in whatever lies between two of its tasks, which can fuse it with others.
    """
    links = [list(after) for after in successors]
    _link_both_ways(links, together)
    return _components(links)


def _link_both_ways(links: list[list[int]], groups: Iterable[Sequence[int]]) -> None:
    for group in groups:
        for one, other in pairwise(group):
            links[one].append(other)
            links[other].append(one)


def _components(links: list[list[int]]) -> list[list[int]]:
    """The strongly connected components, each after those with an arc into it (Kosaraju)."""
    seen = [False] * len(links)
    finished: list[int] = []
    for root in reversed(range(len(links))):
        stack = [] if seen[root] else [(root, iter(links[root]))]
        seen[root] = True
        while stack:
            node, onward = stack[-1]
            unseen = next((other for other in onward if not seen[other]), None)
            if unseen is None:
                finished.append(node)
                stack.pop()
            else:
                seen[unseen] = True
                stack.append((unseen, iter(links[unseen])))
    reverse: list[list[int]] = [[] for _ in links]
    for node, others in enumerate(links):
        for other in others:
            reverse[other].append(node)
    components = []
    for root in reversed(finished):
        if seen[root]:
            seen[root] = False
            component = [root]
            for node in component:
                for other in reverse[node]:
                    if seen[other]:
                        seen[other] = False
                        component.append(other)
            components.append(sorted(component))
    return components
