"""How a lane divides its time at the start, from the line's size, order strength and times."""

from taktline import Objective
from taktline_solvers.portfolio.strategy import Allocation
from taktline_solvers.variants.additive.bounds.quick import ceil_div
from taktline_solvers.variants.additive.instance import Instance
from taktline_solvers.variants.additive.search import priced_beam
from taktline_solvers.variants.additive.search.task_weights import pairs_up

_MOST_TASKS_PROVABLE = 350
"""Beyond this, proofs come from the bounds at the root or hardly at all."""
_HIGH_ORDER_STRENGTH = 0.8
_LONG_LINE_STATIONS = 20


def allocations(instance: Instance, lane: int) -> dict[str, Allocation]:
    """The default race. Every lane can finish the job alone; odd ones lean on the heuristics."""
    cycle_time = instance.cycle_time or max(
        1, ceil_div(instance.total_time, instance.most_operators)
    )
    is_long = instance.total_time >= _LONG_LINE_STATIONS * cycle_time
    paired = pairs_up(instance.times, cycle_time)
    free_cycle = instance.objective is Objective.CYCLE_TIME
    exact = 0.6 if lane % 2 else 1.0

    chosen: dict[str, Allocation] = {}
    if instance.size > _MOST_TASKS_PROVABLE:
        narrow = instance.order_strength > _HIGH_ORDER_STRENGTH
        chosen["beam"] = Allocation(1 if paired else 5, memory=0.2)
        chosen["bbr"] = Allocation(exact * (0.4 if paired else 2) * (1 + narrow), memory=0.6)
        chosen["beam:windows"] = Allocation(12 if paired else 3, 0.01)
        if free_cycle:
            chosen["tabu"] = Allocation(0.5, 0.1)
    else:
        chosen["beam"] = Allocation(3)
        chosen["bbr"] = Allocation(exact * (2 if instance.equipment else 6), memory=0.45)
        if is_long or instance.equipment:
            chosen["beam:windows"] = Allocation(3 if instance.equipment else 1, 0.05)
        chosen["tabu"] = Allocation(1.5 if free_cycle else 0.3, 0.1)
        # The general solvers seldom win a textbook line, but they are good at rules and moves.
        if instance.current:
            chosen["beam"] = Allocation(1)
            chosen["bbr"] = Allocation(exact * 6, memory=0.25)
            chosen["cpsat"] = Allocation(60, 0.15, 0.5)
            chosen["milp"] = Allocation(1, 4, 0.2)
        elif instance.parallel or instance.variances:
            chosen["beam"] = Allocation(6)
            chosen["beam:windows"] = Allocation(3 if is_long else 0.5, 0.05)
            chosen["cpsat"] = Allocation(0.3, 3, 0.3)
        elif instance.restricted:
            chosen["beam"] = Allocation(9 if instance.allowed and free_cycle else 3)
            chosen["bbr"] = Allocation(exact * (6 if free_cycle else 9), memory=0.3)
            chosen["cpsat"] = Allocation(3, 1, 0.45)
            chosen["milp"] = Allocation(0.5, 3, 0.2)
        else:
            chosen["cpsat"] = Allocation(0.5, 2, 0.3)
            chosen["milp"] = Allocation(0.3, 4, 0.2)
    if priced_beam.suits(instance):
        chosen["bbr"] = Allocation(exact, memory=0.1)
        chosen["beam:priced"] = Allocation(exact * 50, memory=0.35)
    if instance.positional:
        is_large = instance.size > _MOST_TASKS_PROVABLE
        chosen["repair"] = Allocation((10 if instance.current else 3) * (1 + 2 * is_large))
    elif instance.restricted:
        chosen["repair"] = Allocation(1.5, 0.02)
    if lane == 0:
        chosen["priority"] = Allocation(0.3, 0.05)
    return chosen
