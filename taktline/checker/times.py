"""The tasks' times, variances and amounts, and their sums. All numbers are in millionths."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from operator import add, mul

from taktline.balance import Balance, Station
from taktline.line import millionths_by_name, named_times, plain_times
from taktline.problem import Problem, check_times
from taktline.quantities import millionths


class TaskTimes:
    """The times of a problem's tasks, by equipment type, team member or product model."""

    def __init__(self, problem: Problem) -> None:
        check_times(problem)
        self._problem = problem
        tasks = problem.line.tasks
        self.ids = {task.id for task in tasks}
        self._names = {entry.name for entry in problem.equipment} | set(problem.team)
        self.plain = plain_times(problem.line)
        self.by_model = named_times(problem.line) if problem.models else {}
        """By task and product model."""
        self._shares = [millionths(model.share) for model in problem.models]
        self.denominator = sum(self._shares) or 1
        """Every load is a whole number once it is multiplied by this."""
        self.variances = {
            task.id: millionths(task.deviation) ** 2 for task in tasks if task.deviation is not None
        }
        """In millionths squared, for the tasks that have a deviation."""
        self.amounts = (
            {task.id: millionths_by_name(task.amounts) for task in tasks} if problem.limits else {}
        )
        """By task and name."""

    def can_do(self, name: str, task: str) -> bool:
        """Whether an equipment type or a team member of the problem has a time for the task."""
        return name in self._problem.line[task].times

    def at(self, station: Station) -> Mapping[str, int]:
        """By task, the times at one station of a line without product models."""
        if not self._names:
            return self.plain
        problem, line = self._problem, self._problem.line
        name = station.equipment if problem.equipment else station.staffed_by
        if name is None or name not in self._names:
            return {}
        # A balance uses one of each task's many times, so only that one is converted.
        tasks = (line[task] for task in station.tasks + station.back_tasks if task in line)
        return {task.id: millionths(task.times[name]) for task in tasks if name in task.times}

    def weighted(self, by_model: Sequence[int]) -> Fraction:
        """The mean of one value for each product model, weighted by share."""
        return Fraction(sum(map(mul, self._shares, by_model)), self.denominator)


def station_sum(station: Station, values: Mapping[str, int]) -> int:
    """The sum over a station's tasks. A task without a value counts as zero."""
    total = 0
    for task in station.tasks + station.back_tasks:
        total += values.get(task, 0)
    return total


def station_sums(
    balance: Balance, names: Sequence[str], values: Mapping[str, Mapping[str, int]]
) -> dict[str, Sequence[int]]:
    """By name, the sum over each station's tasks. A task without a value counts as zero."""
    if not names:
        return {}
    rows, zeros = [], [0] * len(names)
    for station in balance.stations:
        row = zeros
        for task in station.tasks + station.back_tasks:
            if task in values:
                own = map(values[task].get, names, zeros)
                row = list(own if row is zeros else map(add, row, own))
        rows.append(row)
    columns = zip(*rows, strict=True) if rows else [()] * len(names)
    return dict(zip(names, columns, strict=True))
