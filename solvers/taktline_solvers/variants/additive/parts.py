"""Instances made from another: with tasks merged, or with only some of them."""

from collections.abc import Sequence
from dataclasses import replace

from taktline_solvers.variants.additive.instance import EquipmentType, Instance


def merged(instance: Instance, members: Sequence[Sequence[int]]) -> Instance:
    """The instance with one task for each list of `members`, which must be in working order.

    Tasks that are in no list are left out. Current stations are left to the caller. Rules that
    contradict each other show as a task with no allowed station.
    """
    block_of = {task: block for block, tasks in enumerate(members) for task in tasks}
    allowed: dict[int, tuple[int, ...]] = {}
    for task, stations in instance.allowed.items():
        if (block := block_of.get(task)) is not None:
            allowed[block] = tuple(sorted({*stations} & {*allowed.get(block, stations)}))
    apart = []
    for group in instance.apart:
        seen: set[int] = set()
        for block in [block_of[task] for task in group if task in block_of]:
            if block in seen:
                allowed[block] = ()
            seen.add(block)
        apart.append(tuple(sorted(seen)))
    singles = [tasks[0] for tasks in members] if len(block_of) == len(members) else None

    def summed(values: Sequence[int]) -> tuple[int, ...]:
        if singles and values:
            return tuple([values[task] for task in singles])
        return tuple([sum([values[task] for task in tasks]) for tasks in members if values])

    def before(block: int, tasks: Sequence[int]) -> tuple[int, ...]:
        earlier = {block_of.get(p, block) for task in tasks for p in instance.predecessors[task]}
        return tuple(earlier - {block})

    return replace(
        instance,
        times=summed(instance.times),
        predecessors=tuple([before(*each) for each in enumerate(members)]),
        equipment=tuple(
            EquipmentType(each.cost, tuple(each.times[task] for (task,) in members))
            for each in instance.equipment
        ),
        resources=tuple(replace(each, amounts=summed(each.amounts)) for each in instance.resources),
        machines=tuple(
            tuple(sorted({machine for task in tasks for machine in instance.machines[task]}))
            for tasks in (members if instance.machines else ())
        ),
        variances=summed(instance.variances),
        together=(),
        apart=tuple(group for group in apart if len(group) > 1),
        allowed=allowed,
        current={},
        max_moves=None,
        today={},
    )
