"""The reasons for having no balance that show without a search, in the planner's words."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from taktline.quantities import from_millionths, millionths, spell
from taktline_solvers.variants import phrases
from taktline_solvers.variants.additive.instance import Resource
from taktline_solvers.variants.additive.scaling import Scaling
from taktline_solvers.variants.blocks import blocks_of, joined
from taktline_solvers.variants.phrases import counted, listing

_MOST_GROUPS_TRIED_ALONE = 20
_ZERO = Decimal(0)


def evident_conflict(scaling: Scaling) -> str:
    """Why there is no balance; empty if that takes a search, or if there is one."""
    return next(_Conflicts(scaling).all(), "")


class _Conflicts:
    def __init__(self, scaling: Scaling) -> None:
        self._scaling = scaling
        self._problem = scaling.problem
        self._instance = scaling.instance

    @cached_property
    def _apart(self) -> list[set[int]]:
        return [set(group) for group in self._instance.apart]

    def all(self) -> Iterator[str]:
        yield from self._long_tasks()
        yield from self._too_few_stations()
        if self._instance.together:
            yield from self._blocks()
        if self._instance.allowed:
            yield from self._crowded_pins()
            if not self._instance.u_shaped:
                yield from self._pins_out_of_order()

    def _ids(self, tasks: Sequence[int]) -> list[str]:
        return [self._scaling.ids[task] for task in tasks]

    def _time(self, value: Decimal) -> str:
        return phrases.time(value, self._problem.line)

    def _allowed(self, task: int) -> str:
        name = self._scaling.ids[task]
        return phrases.allowed(name, self._problem.rules.allowed_stations[name])

    def _overload(self, tasks: Sequence[int]) -> str:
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

    def _long_tasks(self) -> Iterator[str]:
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
            advice = self._advice(max(range(instance.size), key=alone.__getitem__))
            yield f"task {name} fits no station: {self._overload(long[:1])}{others}{advice}"
        elif self._problem.line[name].times:
            yield f"task {name} fits no station: at best {self._overload(long[:1])}{others}"
        else:
            yield f"no equipment type can do task {name}{others}"

    def _advice(self, longest: int) -> str:
        """What would make room for the longest task, if time is what it lacks."""
        instance, operators = self._instance, max(1, self._instance.parallel)
        if not 0 < instance.cycle_time * operators < instance.station_time([longest]):
            return ""
        needed = instance.operators_for([longest], instance.cycle_time)
        least = from_millionths(-(-millionths(self._needed_time([longest])) // operators))
        return (
            f". With --parallel {needed}, a station may have {needed} operators who take "
            f"workpieces in turn; without that, the cycle time must be at least {self._time(least)}"
        )

    def _too_few_stations(self) -> Iterator[str]:
        instance = self._instance
        if not (instance.stations or instance.operators):
            return
        stations = counted(instance.stations, "station")
        if (
            instance.cycle_time
            and instance.total_time > instance.most_operators * instance.cycle_time
        ):
            staff = counted(instance.most_operators, "operator") if instance.parallel else stations
            work = self._time(self._scaling.time(instance.total_time))
            cycle_time = self._time(self._problem.cycle_time or Decimal(0))
            usable = self._scaling.time(instance.cycle_time)
            is_plain = instance.total_time >= instance.most_operators * (instance.cycle_time + 1)
            rest = (
                ""
                if is_plain or usable == self._problem.cycle_time
                else f", of which these times can fill only {self._time(usable)}"
            )
            yield f"the tasks take {work} in all, too much for {staff} of {cycle_time}{rest}"
        if not instance.stations:
            return
        types = len({machine for machines in instance.machines for machine in machines})
        if types > instance.stations * instance.max_machines:
            yield f"{types} machine types are too many for {stations} with {instance.max_machines}"
        for group in instance.apart:
            if len(group) > instance.stations:
                yield f"{phrases.apart(self._ids(group))}, but the line has only {stations}"
        for task, allowed in instance.allowed.items():
            if allowed[0] >= instance.stations:
                yield f"{self._allowed(task)}, but the line has only {stations}"

    def _blocks(self) -> Iterator[str]:
        """Tasks that must share a station and cannot. One group alone is the best reason."""
        groups = self._instance.together
        found = next(self._block_conflicts(groups), "")
        for group in groups[:_MOST_GROUPS_TRIED_ALONE] if found else ():
            yield from self._block_conflicts((group,))
        if found:
            yield found

    def _block_conflicts(self, groups: tuple[tuple[int, ...], ...]) -> Iterator[str]:
        instance = self._instance
        if instance.u_shaped:
            blocks = joined(instance.size, groups)
        else:
            blocks = blocks_of(instance.successors, groups)
        for block in (block for block in blocks if len(block) > 1):
            if not (clash := self._clash(block)):
                continue
            members = set(block)
            own = [group for group in groups if group[0] in members]
            reason = listing(phrases.together(self._ids(group)) for group in own)
            if between := sorted(members.difference(*own)):
                reason += f", so {listing(self._ids(between))} between them must too"
            yield reason + clash

    def _clash(self, tasks: Sequence[int]) -> str:
        """The end of a sentence that says why these tasks cannot be at one station."""
        instance, members = self._instance, set(tasks)
        if overload := self._overload(tasks):
            return f": {overload}"
        for group in self._apart if len(tasks) > 1 else ():
            if len(inside := sorted(members & group)) > 1:
                return f", but {phrases.apart(self._ids(inside))}"
        limited = [task for task in tasks if task in instance.allowed]
        if limited and not set.intersection(*(set(instance.allowed[t]) for t in limited)):
            return f", but {listing(map(self._allowed, limited))}"
        return ""

    def _crowded_pins(self) -> Iterator[str]:
        pinned: dict[int, list[int]] = {}
        for task, stations in self._instance.allowed.items():
            if len(stations) == 1:
                pinned.setdefault(stations[0], []).append(task)
        for station, tasks in pinned.items():
            if clash := self._clash(tasks):
                yield f"{listing(self._ids(tasks))} are pinned to station {station + 1}{clash}"

    def _pins_out_of_order(self) -> Iterator[str]:
        instance = self._instance
        # For each task, the latest of the first allowed stations so far, and whose that is.
        floors: list[tuple[int, int]] = []
        for task, predecessors in enumerate(instance.predecessors):
            floor, cause = max((floors[before] for before in predecessors), default=(0, task))
            if stations := instance.allowed.get(task):
                if stations[-1] < floor:
                    first, second = self._ids((cause, task))
                    rules = f"{self._allowed(cause)} and {self._allowed(task)}"
                    yield f"{rules}, but {first} must come before {second}"
                floor, cause = max((floor, cause), (stations[0], task))
            floors.append((floor, cause))
