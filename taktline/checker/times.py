"""Task times, and the loads that they add up to. All amounts are in millionths."""

from fractions import Fraction

from taktline.balance import Balance
from taktline.problem import Problem, check_times
from taktline.quantities import millionths


class TaskTimes:
    """The times of a problem's tasks, by equipment type or product model."""

    def __init__(self, problem: Problem) -> None:
        check_times(problem)
        self._problem = problem
        self._times: dict[str | None, dict[str, int]] = {
            entry.name: {} for entry in problem.equipment or problem.models
        }
        self._times[None] = {}
        for task in problem.line.tasks:
            if task.times:
                for name, time in task.times.items():
                    self._times[name][task.id] = millionths(time)
            elif task.time is not None:
                self._times[None][task.id] = millionths(task.time)

    def can_do(self, equipment: str, task: str) -> bool:
        """Whether an equipment type of the problem has a time for the task."""
        return task in self._times[equipment]

    def loads(self, balance: Balance, model: str | None) -> list[int]:
        """Each station's load, for one product model if there are any."""
        loads = []
        for station in balance.stations:
            times = self._times.get(station.equipment if self._problem.equipment else model, {})
            loads.append(sum([times.get(task, 0) for task in station.tasks + station.back_tasks]))
        return loads

    def weighted(self, model_loads: dict[str, list[int]]) -> list[Fraction]:
        """Each station's mean load over the product models, weighted by share."""
        shares = [millionths(model.share) for model in self._problem.models]
        return [
            Fraction(sum(s * load for s, load in zip(shares, loads, strict=True)), sum(shares))
            for loads in zip(*model_loads.values(), strict=True)
        ]
