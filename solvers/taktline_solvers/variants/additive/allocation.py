"""How a lane divides its time at the start, from the line's size, order strength and times."""

from taktline import Objective
from taktline_solvers.portfolio.strategy import Allocation
from taktline_solvers.variants.additive.bounds.quick import ceil_div
from taktline_solvers.variants.additive.instance import Instance
from taktline_solvers.variants.additive.search import annealing, priced_beam
from taktline_solvers.variants.additive.search.restarts import MANY_TASKS_PER_STATION
from taktline_solvers.variants.additive.search.task_weights import is_coarse, pairs_up

_MOST_TASKS_PROVABLE = 350
"""Beyond this, proofs come from the bounds at the root or hardly at all."""
_MOST_TASKS_RESTARTED = 2000
_HIGH_ORDER_STRENGTH = 0.8
_LONG_LINE_STATIONS = 20
_LARGE_LOAD = 9
"""In tasks per station."""


def allocations(instance: Instance, lane: int) -> dict[str, Allocation]:
    """The default race. Every lane can finish the job alone; odd ones lean on the heuristics."""
    cycle_time = instance.cycle_time or max(
        1, ceil_div(instance.total_time, instance.most_operators)
    )
    exact = 0.6 if lane % 2 else 1.0
    is_large = instance.size > _MOST_TASKS_PROVABLE
    if is_large:
        chosen = _large(instance, cycle_time, exact)
        # Another lane repeats this only in case the first has died.
        chosen["relaxation"] = Allocation(12, 5 if lane else 0.02)
    elif instance.restricted or instance.equipment:
        chosen = _with_features(instance, cycle_time, exact)
    else:
        chosen = _plain(instance, cycle_time, exact)
    if priced_beam.suits(instance):
        chosen["bbr"] = Allocation(exact, memory=0.1)
        chosen["beam:priced"] = Allocation(exact * 50, memory=0.35)
        # Large loads are slow to price, and the plain beam is better at saving a station.
        if instance.size * cycle_time >= _LARGE_LOAD * instance.total_time:
            chosen["beam"] = Allocation(20)
            chosen["beam:windows"] = Allocation(10, 0.05)
    if instance.positional:
        chosen["repair"] = Allocation((10 if instance.current else 3) * (1 + 2 * is_large))
    elif instance.restricted:
        chosen["repair"] = Allocation(1.5, 0.02)
    if lane == 0:
        chosen["priority"] = Allocation(0.3, 0.05)
    return chosen


def _large(instance: Instance, cycle_time: int, exact: float) -> dict[str, Allocation]:
    paired, coarse = pairs_up(instance.times, cycle_time), is_coarse(instance.times, cycle_time)
    narrow = instance.order_strength > _HIGH_ORDER_STRENGTH
    chosen = {
        "beam": Allocation(1 if paired else 5, memory=0.2),
        "bbr": Allocation(exact * (0.4 if paired else 2) * (1 + narrow), memory=0.6),
        "beam:windows": Allocation(12 if paired else 3, 0.01),
    }
    if instance.features <= annealing.FEATURES and coarse:
        chosen["annealing"] = Allocation(24) if paired else Allocation(12, 0.1)
        chosen["beam:windows"] = Allocation(1, 0.01)
    elif instance.cycle_time:
        chosen["annealing"] = Allocation(5, 0.1)
    if not paired and instance.size <= _MOST_TASKS_RESTARTED:
        chosen["beam:restarts"] = Allocation(12 if coarse else 30, 0.5)
    return chosen


def _plain(instance: Instance, cycle_time: int, exact: float) -> dict[str, Allocation]:
    """The heuristics find most balances early, and then leave the lane to the proof."""
    free_cycle = instance.objective is Objective.CYCLE_TIME
    chosen = {
        "beam": Allocation(10, patience=0.2),
        "bbr": Allocation(exact * 6, memory=0.45),
        "tabu": Allocation(1.5 if free_cycle else 0.3, 0.1, patience=0.2),
        "cpsat": Allocation(0.5, 2, 0.3, patience=2),
        "milp": Allocation(0.3, 4, 0.2, patience=2),
    }
    if _is_long(instance, cycle_time):
        chosen["beam:windows"] = Allocation(1, 0.05, patience=0.3)
    if is_coarse(instance.times, cycle_time):
        chosen["annealing"] = Allocation(4, 0.1, patience=0.3)
    if not pairs_up(instance.times, cycle_time):
        has_few_loads = instance.size * cycle_time <= MANY_TASKS_PER_STATION * instance.total_time
        if instance.u_shaped or has_few_loads:
            chosen["beam:restarts"] = Allocation(15 if instance.u_shaped else 6, 0.1)
        else:
            chosen["beam:restarts"] = Allocation(1, 0.1, patience=0.3)
    return chosen


def _with_features(instance: Instance, cycle_time: int, exact: float) -> dict[str, Allocation]:
    """The general solvers seldom win a textbook line, but they are good at rules and moves."""
    free_cycle = instance.objective is Objective.CYCLE_TIME
    is_long = _is_long(instance, cycle_time)
    chosen = {
        "beam": Allocation(3),
        "bbr": Allocation(exact * (2 if instance.equipment else 6), memory=0.45),
    }
    if is_long or instance.equipment:
        chosen["beam:windows"] = Allocation(3 if instance.equipment else 1, 0.05)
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
    return chosen


def _is_long(instance: Instance, cycle_time: int) -> bool:
    return instance.total_time >= _LONG_LINE_STATIONS * cycle_time
