"""How a lane divides its time at the start, from the line's size, order strength and times."""

from dataclasses import dataclass

from taktline import Objective
from taktline_solvers.bounds import ceil_div
from taktline_solvers.guides import pairs_up
from taktline_solvers.instance import Instance

_MOST_TASKS_PROVABLE = 350
"""Beyond this, proofs come from the bounds at the root or hardly at all."""
_HIGH_ORDER_STRENGTH = 0.8
_LONG_LINE_STATIONS = 20


@dataclass(frozen=True)
class Share:
    """A strategy's place in the default race."""

    weight: float
    delay: float = 0.0
    """The seconds of work that pass before it joins: most lines are proven sooner."""
    memory: float = 0.05
    """Its part of the lane's memory."""


def shares(instance: Instance, lane: int) -> dict[str, Share]:
    """The default race. Every lane can finish the job alone; odd ones lean on the heuristics."""
    cycle_time = instance.cycle_time or max(1, ceil_div(instance.total_time, instance.stations))
    is_long = instance.total_time >= _LONG_LINE_STATIONS * cycle_time
    paired = pairs_up(instance.times, cycle_time)
    free_cycle = instance.objective is Objective.CYCLE_TIME
    exact = 0.6 if lane % 2 else 1.0

    chosen: dict[str, Share] = {}
    if instance.size > _MOST_TASKS_PROVABLE:
        narrow = instance.order_strength > _HIGH_ORDER_STRENGTH
        chosen["beam"] = Share(1 if paired else 5, memory=0.2)
        chosen["bbr"] = Share(exact * (0.4 if paired else 2) * (1 + narrow), memory=0.6)
        chosen["beam:windows"] = Share(12 if paired else 3, 0.01)
        if free_cycle:
            chosen["tabu"] = Share(0.5, 0.1)
    else:
        chosen["beam"] = Share(3)
        chosen["bbr"] = Share(exact * (2 if instance.tools else 6), memory=0.45)
        if is_long or instance.tools:
            chosen["beam:windows"] = Share(3 if instance.tools else 1, 0.05)
        chosen["tabu"] = Share(1.5 if free_cycle else 0.3, 0.1)
        # The general solvers seldom win a textbook line, but they are good at rules and moves.
        if instance.homes:
            chosen["cpsat"] = Share(30, 0.1, 0.3)
            chosen["milp"] = Share(1, 3, 0.2)
        elif instance.restricted:
            chosen["cpsat"] = Share(3, 0.5, 0.3)
            chosen["milp"] = Share(0.5, 3, 0.2)
        else:
            chosen["cpsat"] = Share(0.5, 2, 0.3)
            chosen["milp"] = Share(0.3, 4, 0.2)
    if lane == 0:
        chosen["priority"] = Share(0.3, 0.05)
    return chosen
