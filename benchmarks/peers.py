"""Other solvers of the fewest stations on a straight line, run on the same cases."""

import math
import re
import subprocess
import tempfile
import time
from pathlib import Path

from benchmarks.results import Result
from benchmarks.suites import Case
from taktline import InputError, Objective
from taktline_solvers.variants.additive.instance import Instance
from taktline_solvers.variants.additive.scaling import Scaling

_GRACE = 0.5
"""A peer's proof counts if it comes within this many seconds after the deadline."""
_MOST_OVERRUN = 60


def _instance(case: Case) -> Instance:
    instance = Scaling(case.problem, Objective.STATIONS).instance
    if case.problem.objective is not Objective.STATIONS or not instance.simple:
        raise InputError(f"{case.name}: the peers solve only the fewest stations, straight")
    return instance


def run_bbr(executable: Path, case: Case, deadline: float) -> Result:
    """Branch, bound and remember, built elsewhere. It overruns its limit and keeps the result."""
    instance = _instance(case)
    lines = ["<number of tasks>", str(instance.size), "", "<cycle time>"]
    # It misreads a one-digit cycle time unless a space follows.
    lines += [f"{instance.cycle_time} ", "", "<order strength>", "0,5", "", "", "<task times>"]
    lines += [f"{task + 1} {taken}" for task, taken in enumerate(instance.times)]
    lines += ["", "<precedence relations>"]
    lines += [f"{a + 1},{b + 1}" for a, later in enumerate(instance.successors) for b in later]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "line.alb"
        path.write_text("\r\n".join([*lines, "", "<end>"]))
        command = [str(executable.resolve()), "-b", "1", "-t", f"{deadline:g}", str(path)]
        started = time.perf_counter()
        try:
            output = subprocess.run(
                command, capture_output=True, text=True, timeout=deadline + _MOST_OVERRUN
            ).stdout
        except subprocess.TimeoutExpired:
            output = ""
        seconds = time.perf_counter() - started
    verdict = re.search(r"UB: (\d+) verified_optimality (\d)", output)
    if verdict is None:
        return Result("BB&R", case.name, None, None, False, seconds, remarks=["no result"])
    proven = verdict[2] == "1" and seconds <= deadline + _GRACE
    return Result("BB&R", case.name, int(verdict[1]), None, proven, seconds)


def run_cabs(case: Case, deadline: float) -> Result:
    """DIDP's complete anytime beam search, on the model that Kuroiwa and Beck describe.

    A state is the unassigned tasks and the room in the open station. A station is opened only
    when nothing fits, and the bounds are those of capacity, halves and thirds.
    """
    import didppy

    instance = _instance(case)
    times, cycle = instance.times, instance.cycle_time
    started = time.perf_counter()
    model = didppy.Model()
    kind = model.add_object_type(number=instance.size)
    left = model.add_set_var(object_type=kind, target=list(range(instance.size)))
    room = model.add_int_resource_var(target=0, less_is_better=False)
    before = model.add_set_table([list(each) for each in instance.predecessors], object_type=kind)
    cost = didppy.IntExpr.state_cost()
    model.add_base_case([left.is_empty()])
    stuck = []
    for task, taken in enumerate(times):
        needs = [left.contains(task), room >= taken, left.isdisjoint(before[task])]
        effects = [(left, left.remove(task)), (room, room - taken)]
        model.add_transition(didppy.Transition(f"assign {task}", cost, needs, effects))
        stuck.append(~needs[0] | ~needs[1] | ~needs[2])
    model.add_transition(didppy.Transition("open", cost + 1, stuck, [(room, cycle)]), forced=True)

    def total(weights: list[int]) -> didppy.IntExpr:
        return model.add_int_table(weights)[left]

    halves = [2 if 2 * t > cycle else int(2 * t == cycle) for t in times]
    thirds = [(3 * t // cycle) * (3 if 3 * t % cycle else 2) for t in times]
    model.add_dual_bound(math.ceil((total(list(times)) - room) / cycle))
    model.add_dual_bound(math.ceil(total(halves) / 2) - (2 * room >= cycle).if_then_else(1, 0))
    model.add_dual_bound(math.ceil(total(thirds) / 6) - (3 * room >= cycle).if_then_else(1, 0))
    solution = didppy.CABS(model, time_limit=deadline, quiet=True).search()
    seconds = time.perf_counter() - started
    proven = solution.is_optimal and seconds <= deadline + _GRACE
    return Result("DIDP CABS", case.name, solution.cost, solution.best_bound, proven, seconds)
