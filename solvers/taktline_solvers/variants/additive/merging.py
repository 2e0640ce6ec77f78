"""Tasks that must share a station, as one task."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from taktline_solvers.variants.additive.instance import Instance, Resource


def joined(size: int, groups: Iterable[Sequence[int]]) -> list[list[int]]:
    """The groups after joining those that share a task."""
    links: list[list[int]] = [[] for _ in range(size)]
    _link_both_ways(links, groups)
    return [group for group in _components(links) if len(group) > 1]


def blocks(instance: Instance) -> list[list[int]]:
    """All tasks, in the blocks that must share a station of a straight line, in working order.

    A block takes in whatever lies between two of its tasks, which can fuse it with others.
    """
    links = [list(successors) for successors in instance.successors]
    _link_both_ways(links, instance.together)
    return _components(links)


def merged(instance: Instance, members: Sequence[Sequence[int]]) -> Instance:
    """The instance with one task for each of its `blocks`. Current stations are left to the caller.

    Rules that contradict each other show as a task with no allowed station.
    """
    block_of = {task: block for block, tasks in enumerate(members) for task in tasks}
    allowed: dict[int, tuple[int, ...]] = {}
    for task, stations in instance.allowed.items():
        block = block_of[task]
        allowed[block] = tuple(sorted({*stations} & {*allowed.get(block, stations)}))
    apart = []
    for group in instance.apart:
        seen: set[int] = set()
        for block in map(block_of.__getitem__, group):
            if block in seen:
                allowed[block] = ()
            seen.add(block)
        apart.append(tuple(sorted(seen)))

    def summed(times: Sequence[int]) -> tuple[int, ...]:
        return tuple(sum(times[task] for task in tasks) for tasks in members)

    return replace(
        instance,
        times=summed(instance.times),
        predecessors=tuple(
            tuple(sorted({block_of[p] for t in tasks for p in instance.predecessors[t]} - {block}))
            for block, tasks in enumerate(members)
        ),
        resources=tuple(Resource(each.limit, summed(each.amounts)) for each in instance.resources),
        together=(),
        apart=tuple(apart),
        allowed=allowed,
        current={},
        max_moves=None,
    )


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
