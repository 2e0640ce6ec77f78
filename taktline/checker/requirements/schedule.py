"""Each task of a scheduled station has one operator, who does one task at a time."""

from collections import Counter
from collections.abc import Iterator

from taktline.balance import Violation
from taktline.balance import ViolationKind as Kind
from taktline.checker.measurement import Interval, Measurement

_SIDES = 2


def violations(measured: Measurement) -> Iterator[Violation]:
    problem = measured.problem
    for number, station in enumerate(measured.balance.stations, 1):
        if problem.scheduled:
            schedule = measured.schedules[number - 1]
            yield from _mismatches(station.tasks, schedule, number)
            yield from _overlaps(schedule, number)
            most = problem.crew or _SIDES
            for operator in sorted({each.operator for each in schedule if each.operator > most}):
                message = f"station {number} has an operator {operator}, but the limit is {most}"
                yield Violation(Kind.OPERATORS, message, (), number)
        elif station.schedule:
            message = f"station {number} has a schedule, but the line has no sides or crews"
            yield Violation(Kind.SCHEDULE, message, (), number)


def _mismatches(
    tasks: tuple[str, ...], schedule: list[Interval], number: int
) -> Iterator[Violation]:
    entries = Counter(each.task for each in schedule)
    for task in dict.fromkeys(tasks):
        if (count := entries.pop(task, 0)) != 1:
            fault = "is scheduled more than once" if count else "has no operator and start"
            message = f"task {task} at station {number} {fault}"
            yield Violation(Kind.SCHEDULE, message, (task,), number)
    for task in entries:
        message = f"the schedule of station {number} has {task}, which is not among its tasks"
        yield Violation(Kind.SCHEDULE, message, (task,), number)


def _overlaps(schedule: list[Interval], number: int) -> Iterator[Violation]:
    """Even a task that takes no time cannot be done in the middle of another."""
    latest: dict[int, Interval] = {}
    for each in schedule:
        before = latest.get(each.operator)
        if before and each.start < before.end:
            message = (
                f"operator {each.operator} at station {number} starts task {each.task} "
                f"before finishing task {before.task}"
            )
            yield Violation(Kind.SCHEDULE, message, (before.task, each.task), number)
        if not before or each.end > before.end:
            latest[each.operator] = each
