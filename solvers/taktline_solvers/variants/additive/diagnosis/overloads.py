"""Why a task, or a few that must share a station, fit no station."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

from taktline.quantities import from_millionths, millionths, spell
from taktline_solvers.variants import phrases
from taktline_solvers.variants.additive.instance import Resource
from taktline_solvers.variants.additive.scaling import MOST_PARALLEL, Scaling
from taktline_solvers.variants.phrases import counted, listing

_ZERO = Decimal(0)


class Overloads:
    """Each answer is in the planner's words."""

    def __init__(self, scaling: Scaling) -> None:
        self._scaling = scaling
        self._problem = scaling.problem
        self._instance = scaling.instance

    def of(self, tasks: Sequence[int]) -> str:
        """How these tasks are too much for one station, if they are."""
        instance, problem = self._instance, self._problem
        operators = instance.allowed_operators(tasks)
        each = f"{operators} times " if operators > 1 else ""
        time = instance.station_time(tasks)
        if problem.cycle_time is not None and time > operators * instance.cycle_time:
            cycle_time = self._time(problem.cycle_time)
            return f"{self._station_time(tasks)} against {each}a cycle time of {cycle_time}"
        own = [problem.line[name] for name in self._ids(tasks)]
        for model in (model for model in problem.models if model.ceiling is not None):
            load = sum(millionths(task.times.get(model.name, _ZERO)) for task in own)
            if load > operators * millionths(ceiling := model.ceiling or _ZERO):
                taken, limit = self._time(from_millionths(load)), self._time(ceiling)
                return f"{taken} for model {model.name} against {each}its ceiling of {limit}"
        for name, most in problem.limits.items():
            amount = sum(millionths(task.amounts.get(name, _ZERO)) for task in own)
            if amount > millionths(most):
                return (
                    f"{spell(from_millionths(amount))} of {name} against a limit of {spell(most)}"
                )
        machines = sorted({task.machine for task in own} - {""})
        if 0 < instance.max_machines < len(machines):
            most_types = counted(instance.max_machines, "type")
            return f"the machines {listing(machines)} against a limit of {most_types}"
        return ""

    def _needed_time(self, tasks: Sequence[int]) -> Decimal:
        """The load of some tasks with its margin, rounded up at the sixth decimal."""
        instance = self._instance
        root = math.sqrt(sum(instance.variances[task] for task in tasks if instance.variances))
        units = sum(instance.times[task] for task in tasks) + Fraction(root) / instance.margin_scale
        return from_millionths(math.ceil(units * self._scaling.time_unit))

    def _station_time(self, tasks: Sequence[int]) -> str:
        if self._instance.variances:
            return f"{self._time(self._needed_time(tasks))} with its safety margin"
        return self._time(self._scaling.time(self._instance.station_time(tasks)))

    def long_tasks(self) -> Iterator[str]:
        """The tasks that fit no station even alone, if there are any."""
        instance = self._instance
        operators = max(1, instance.parallel)
        alone: Sequence[int] = instance.times
        if instance.variances:
            alone = [instance.station_time([task]) for task in range(instance.size)]
        limits = [Resource(instance.cycle_time, tuple(alone), True)] if instance.cycle_time else []
        found: set[int] = set()
        for each in (*limits, *instance.resources):
            most = each.limit * (operators if each.per_operator else 1)
            if max(each.amounts) > most:
                found.update(task for task, amount in enumerate(each.amounts) if amount > most)
        if not (long := sorted(found)):
            return
        name = self._scaling.ids[long[0]]
        others = f"; nor does any station fit {listing(self._ids(long[1:]))}" if long[1:] else ""
        if not instance.equipment:
            advice = self._advice(long)
            yield f"task {name} fits no station: {self.of(long[:1])}{others}{advice}"
        elif self._problem.line[name].times:
            yield f"task {name} fits no station: at best {self.of(long[:1])}{others}"
        else:
            yield f"no equipment type can do task {name}{others}"

    def _advice(self, long: Sequence[int]) -> str:
        """What would make room for these tasks, if time is all that they lack."""
        instance, operators = self._instance, max(1, self._instance.parallel)
        if not instance.cycle_time or not all(map(self._lacks_only_time, long)):
            return ""
        needed = max(self._operators_alone(task) for task in long)
        if needed > MOST_PARALLEL:
            return ""
        advice = (
            f". With --parallel {needed}, a station may have {needed} operators who take "
            "workpieces in turn"
        )
        if max(map(self._operators_for_ceilings, long)) > operators:
            return advice
        longest = max(millionths(self._needed_time([task])) for task in long)
        least = self._time(from_millionths(-(-longest // operators)))
        return f"{advice}; without that, the cycle time must be at least {least}"

    def _lacks_only_time(self, task: int) -> bool:
        amounts = self._problem.line[self._scaling.ids[task]].amounts
        limits = self._problem.limits.items()
        return all(
            millionths(amounts.get(name, _ZERO)) <= millionths(most) for name, most in limits
        )

    def _operators_alone(self, task: int) -> int:
        cycle_time = millionths(self._problem.cycle_time or _ZERO)
        by_time = -(-millionths(self._needed_time([task])) // cycle_time)
        return max(by_time, self._operators_for_ceilings(task))

    def _operators_for_ceilings(self, task: int) -> int:
        times = self._problem.line[self._scaling.ids[task]].times
        counts = (
            -(-millionths(times.get(model.name, _ZERO)) // max(1, millionths(model.ceiling)))
            for model in self._problem.models
            if model.ceiling is not None
        )
        return max(counts, default=1)

    def _ids(self, tasks: Sequence[int]) -> list[str]:
        return [self._scaling.ids[task] for task in tasks]

    def _time(self, value: Decimal) -> str:
        return phrases.time(value, self._problem.line)
