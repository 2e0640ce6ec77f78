"""Rounding an instance down to numbers that a general solver can be trusted with.

Times that sum to at most a limit still do when each of them, and the limit, is divided by a unit
and rounded down. So every balance survives, and a bound on the coarse instance, multiplied by the
unit of its objective, is a true one. A coarse balance, though, may overload a station by a hair.
"""

from dataclasses import replace

from taktline import Objective
from taktline_solvers.variants.additive.instance import EquipmentType, Instance, Resource


def coarsened(instance: Instance, upper: int, largest: int) -> tuple[Instance, int]:
    """The instance with no limit above `largest`, and the unit of its objective.

    `upper` is the largest objective that matters.
    """

    def unit_for(limit: int) -> int:
        return limit // largest + 1

    def divided(times: tuple[int, ...], limit: int) -> tuple[int, ...]:
        unit = unit_for(limit)
        most = limit * max(1, instance.parallel)
        return tuple(
            time // unit if time <= most else (limit // unit + 1) * max(1, instance.parallel) + 1
            for time in times
        )

    cycle_time = instance.cycle_time or upper
    time_unit, cost_unit = unit_for(cycle_time), unit_for(upper)
    # A unit that is lost in rounding one cycle time down would be lost to each parallel operator.
    is_raised = bool(instance.parallel or instance.variances)
    coarse = replace(
        instance,
        times=divided(instance.times, cycle_time),
        cycle_time=-(-instance.cycle_time // time_unit)
        if is_raised
        else instance.cycle_time // time_unit,
        margin_scale=instance.margin_scale * time_unit if instance.variances else 1,
        equipment=tuple(
            EquipmentType(
                min(kind.cost // cost_unit, largest),
                tuple(None if time is None else time // time_unit for time in kind.times),
            )
            for kind in instance.equipment
        ),
        resources=tuple(_coarse_resource(each, instance, largest) for each in instance.resources),
    )
    units: dict[str, int] = {Objective.CYCLE_TIME: time_unit, Objective.COST: cost_unit}
    return coarse, units.get(instance.objective, 1)


def _coarse_resource(resource: Resource, instance: Instance, largest: int) -> Resource:
    unit = resource.limit // largest + 1
    limit = -(-resource.limit // unit) if resource.per_operator else resource.limit // unit
    operators = instance.parallel if resource.per_operator else 1
    amounts = (
        amount // unit if amount <= resource.limit * operators else limit * operators + 1
        for amount in resource.amounts
    )
    return Resource(limit, tuple(amounts), resource.per_operator)
