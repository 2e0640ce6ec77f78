"""Every station is staffed by an available member who can do all of its tasks."""

from collections import Counter
from collections.abc import Iterator

from taktline.balance import Violation
from taktline.balance import ViolationKind as Kind
from taktline.checker.measurement import Measurement


def violations(measured: Measurement) -> Iterator[Violation]:
    problem = measured.problem
    used: Counter[str] = Counter()
    for number, station in enumerate(measured.balance.stations, 1):
        member = station.staffed_by
        if member is None:
            if problem.team:
                yield Violation(Kind.TEAM, f"no member staffs station {number}", (), number)
        elif member not in problem.team:
            message = f"station {number} is staffed by {member}, who is not in the team"
            yield Violation(Kind.TEAM, message, (), number)
        else:
            used[member] += 1
            if used[member] > problem.team[member]:
                message = (
                    f"with station {number}, {member} staffs {used[member]} stations, "
                    f"but may staff only {problem.team[member]}"
                )
                yield Violation(Kind.TEAM, message, (), number)
            for task in station.tasks + station.back_tasks:
                if task in problem.line and not measured.times.can_do(member, task):
                    message = f"{member} at station {number} cannot do task {task}"
                    yield Violation(Kind.TEAM, message, (task,), number)
