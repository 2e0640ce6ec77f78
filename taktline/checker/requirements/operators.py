"""Each station, and the whole line, has an allowed number of operators."""

from collections.abc import Iterator

from taktline.balance import Violation
from taktline.balance import ViolationKind as Kind
from taktline.checker.measurement import Measurement
from taktline.checker.variation import time_with_margin
from taktline.quantities import millionths


def violations(measured: Measurement) -> Iterator[Violation]:
    problem = measured.problem
    for number, station in enumerate(measured.balance.stations, 1):
        tasks, count = station.tasks + station.back_tasks, station.operators
        if not tasks or count == 1 or problem.scheduled or station.schedule:
            continue
        if not count:
            message = f"station {number} has tasks but no operator"
            yield Violation(Kind.OPERATORS, message, (), number)
            continue
        if isinstance(problem.parallel, str):
            most = max(_needed_alone(measured, task) for task in tasks)
            reason = f"none of its tasks needs more than {most}"
        else:
            most = problem.parallel or 1
            reason = f"the limit is {most}"
        if count > most:
            message = f"station {number} has {count} operators, but {reason}"
            yield Violation(Kind.OPERATORS, message, (), number)
    total = sum(measured.operators)
    if problem.operators is not None and total > problem.operators:
        message = f"there are {total} operators, but the limit is {problem.operators}"
        yield Violation(Kind.OPERATORS, message)


def _needed_alone(measured: Measurement, task: str) -> int:
    """The fewest operators with whom a station could have this task and no other."""
    problem, times = measured.problem, measured.times
    by_model = [times.by_model.get(task, {}).get(model.name, 0) for model in problem.models]
    time = times.weighted(by_model) if by_model else times.plain.get(task, 0)
    factor = millionths(problem.safety_factor) if problem.safety_factor else 0
    counts = [
        -(-time_with_margin(time, times.variances.get(task, 0), factor) // measured.cycle_time)
    ]
    for model, own in zip(problem.models, by_model, strict=True):
        if model.ceiling and (ceiling := millionths(model.ceiling)):
            counts.append(-(-own // ceiling))
    return max(1, *counts)
