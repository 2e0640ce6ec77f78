"""Why a problem has no balance, in the planner's words."""

from taktline_solvers.scaling import Scaling


def evident_conflict(scaling: Scaling) -> str:
    instance = scaling.instance
    for task, time in enumerate(instance.times):
        if instance.cycle_time and time > instance.cycle_time:
            return f"task {scaling.ids[task]} takes {scaling.time(time)}, longer than the cycle time of {scaling.problem.cycle_time}"
    return ""


def explain(scaling: Scaling, time_left: object) -> str:
    return "the rules cannot all hold"
