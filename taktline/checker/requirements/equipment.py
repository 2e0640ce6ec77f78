"""A station's equipment type is on offer, and can do all of the station's tasks."""

from collections.abc import Iterator

from taktline.balance import Violation
from taktline.balance import ViolationKind as Kind
from taktline.checker.measurement import Measurement


def violations(measured: Measurement) -> Iterator[Violation]:
    problem, balance = measured.problem, measured.balance
    offered = {entry.name for entry in problem.equipment}
    for number, station in enumerate(balance.stations, 1):
        tasks, name = station.tasks + station.back_tasks, station.equipment
        if name is None:
            if offered and tasks:
                message = f"station {number} has tasks but no equipment"
                yield Violation(Kind.EQUIPMENT, message, tasks, number)
        elif name not in offered:
            message = f"station {number} has {name}, which is not among the equipment types"
            yield Violation(Kind.EQUIPMENT, message, (), number)
        else:
            for task in tasks:
                if task in problem.line and not measured.times.can_do(name, task):
                    message = f"{name} at station {number} cannot do task {task}"
                    yield Violation(Kind.EQUIPMENT, message, (task,), number)
