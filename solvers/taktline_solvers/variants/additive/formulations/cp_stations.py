"""What one station may hold in the constraint program: time, amounts, machines and operators."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr
from ortools.sat.python.cp_model_helper import Literal

from taktline import Objective
from taktline_solvers.variants.additive.features import Tie
from taktline_solvers.variants.additive.formulations.bounded_instance import BoundedInstance

_LARGEST_SQUARE = 2**56

_Present = Mapping[int, Sequence[IntVar]]
"""By task, the variables that put it at one station."""


def add_station_limits(
    model: CpModel, bounded: BoundedInstance, at: Sequence[_Present], cycle_time: IntVar | int
) -> None:
    """Add every station's limits and, with parallel operators, their total or objective."""
    instance = bounded.instance
    sizes = [_add_station(model, bounded, *each, cycle_time) for each in enumerate(at)]
    if not instance.parallel:
        return
    operators = LinearExpr.sum([count * y for each in sizes for count, y in each.items()])
    model.add(operators <= instance.most_operators)
    if isinstance(cycle_time, int):
        model.add(operators >= -(-instance.total_time // cycle_time))
    if instance.objective in (Objective.OPERATORS, Tie.DUPLICATION):
        objective = operators
        if instance.objective is Tie.DUPLICATION:
            staffed = LinearExpr.sum([y for each in sizes for y in each.values()])
            objective = (instance.operators if instance.counts_spare else operators) - staffed
        model.add_linear_constraint(objective, bounded.lower, bounded.upper)
        model.minimize(objective)
    if not instance.positional:
        # Empty stations come last.
        for earlier, later in pairwise(sizes):
            model.add(LinearExpr.sum([*earlier.values()]) >= LinearExpr.sum([*later.values()]))


def _add_station(
    model: CpModel,
    bounded: BoundedInstance,
    station: int,
    present: _Present,
    cycle_time: IntVar | int,
) -> dict[int, IntVar]:
    """Returns, for each number of parallel operators, whether the station has so many."""
    instance = bounded.instance
    time = _total(present, instance.times) + _add_margin(model, bounded, present)
    sizes = _add_operators(model, bounded, station, present) if instance.parallel else {}
    operators = LinearExpr.weighted_sum([*sizes.values()], [*sizes]) if sizes else 1
    if isinstance(cycle_time, int):
        model.add(time <= cycle_time * operators)  # (2)
    else:
        model.add(time <= cycle_time * max(sizes, default=1))  # (12)
        for count, y in sizes.items():
            model.add(time <= cycle_time * count).only_enforce_if(y)
    for each in instance.resources:
        model.add(
            _total(present, each.amounts) <= each.limit * (operators if each.per_operator else 1)
        )
    machines: dict[int, IntVar] = {}
    for task, sides in present.items() if instance.machines else ():
        for machine in instance.machines[task]:
            if machine not in machines:
                machines[machine] = model.new_bool_var("")
            for x in sides:
                model.add_implication(x, machines[machine])
    if machines:
        model.add(LinearExpr.sum([*machines.values()]) <= instance.max_machines)
    return sizes


def _total(present: _Present, amounts: Sequence[int]) -> LinearExpr:
    terms = [(x, amounts[task]) for task, sides in present.items() for x in sides]
    return LinearExpr.weighted_sum([x for x, _ in terms], [amount for _, amount in terms])


def _add_operators(
    model: CpModel, bounded: BoundedInstance, station: int, present: _Present
) -> dict[int, IntVar]:
    """A station has operators exactly if it has a task."""
    sizes = {count: model.new_bool_var("") for count in range(1, bounded.instance.parallel + 1)}
    is_empty = model.new_bool_var("")
    model.add_exactly_one(is_empty, *sizes.values())
    tasks: list[Literal] = [x for sides in present.values() for x in sides]
    model.add_bool_and([~x for x in tasks]).only_enforce_if(is_empty)
    model.add_bool_or(is_empty, *tasks)
    for count, y in sizes.items():
        if bounded.needed and count > 1:
            long = [x for t, sides in present.items() if bounded.needed[t] >= count for x in sides]
            model.add_bool_or(~y, *long)
        if bounded.start:
            model.add_hint(y, bounded.staffing[station : station + 1] == (count,))
    return sizes


def _add_margin(model: CpModel, bounded: BoundedInstance, present: _Present) -> IntVar | int:
    """A whole margin whose square covers the variances, which are rounded down a hair."""
    instance = bounded.instance
    if not instance.variances:
        return 0
    scale = instance.margin_scale**2
    largest = min(bounded.cycle_time, math.isqrt(sum(instance.variances) // scale) + 1)
    limit = _LARGEST_SQUARE // instance.size
    unit = largest // math.isqrt(limit) + 1
    fineness = max(1, limit // (largest // unit + 1) ** 2)
    too_much = fineness * (largest // unit + 1) ** 2 + 1
    variances = [min(each * fineness // (scale * unit**2), too_much) for each in instance.variances]
    # With a `unit` above 1, the margin is rounded up to that unit for the square alone.
    margin, steps = model.new_int_var(0, largest, ""), model.new_int_var(0, largest // unit + 1, "")
    model.add(steps * unit <= margin + unit - 1)
    square = model.new_int_var(0, (largest // unit + 1) ** 2, "")
    model.add_multiplication_equality(square, [steps, steps])
    model.add(_total(present, variances) <= fineness * square)
    return margin
