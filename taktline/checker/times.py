"""The tasks' times, variances and amounts, and their sums. All numbers are in millionths."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from taktline.balance import Balance, Station
from taktline.problem import Problem, check_times
from taktline.quantities import millionths


class TaskTimes:
    """The times of a problem's tasks, by equipment type, team member or product model."""

    def __init__(self, problem: Problem) -> None:
        check_times(problem)
        self._problem = problem
        tasks = problem.line.tasks
        names = [entry.name for entry in problem.equipment or problem.models] or problem.team
        self._times: dict[str | None, dict[str, int]] = {name: {} for name in (*names, None)}
        for task in tasks:
            if task.times:
                for name, time in task.times.items():
                    if name in self._times:
                        self._times[name][task.id] = millionths(time)
            elif task.time is not None:
                self._times[None][task.id] = millionths(task.time)
        self._shares = [millionths(model.share) for model in problem.models]
        self.variances = {
            task.id: millionths(task.deviation) ** 2 for task in tasks if task.deviation is not None
        }
        """In millionths squared, for the tasks that have a deviation."""
        self.amounts: dict[str, dict[str, int]] = {name: {} for name in problem.limits}
        """By limit and task."""
        for task in tasks if problem.limits else ():
            for name, amount in task.amounts.items():
                if name in self.amounts:
                    self.amounts[name][task.id] = millionths(amount)

    def can_do(self, name: str, task: str) -> bool:
        """Whether an equipment type or a team member of the problem has a time for the task."""
        return task in self._times[name]

    def of(self, name: str | None) -> Mapping[str, int]:
        """By task, the times of one equipment type, member or model; of None, the plain times."""
        return self._times.get(name, {})

    def at(self, station: Station) -> Mapping[str, int]:
        """By task, the times at one station of a line without product models."""
        if self._problem.equipment:
            return self.of(station.equipment)
        return self.of(station.staffed_by if self._problem.team else None)

    def weighted(self, by_model: Sequence[int]) -> Fraction:
        """The mean of one value for each product model, weighted by share."""
        total = sum(share * value for share, value in zip(self._shares, by_model, strict=True))
        return Fraction(total, sum(self._shares))


def station_sum(station: Station, values: Mapping[str, int]) -> int:
    """The sum over a station's tasks. A task without a value counts as zero."""
    return sum([values.get(task, 0) for task in station.tasks + station.back_tasks])


def station_sums(balance: Balance, values: Mapping[str, int]) -> list[int]:
    """The sum over each station's tasks."""
    return [station_sum(station, values) for station in balance.stations]
