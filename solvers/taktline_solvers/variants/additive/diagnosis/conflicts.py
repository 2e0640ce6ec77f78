"""The reasons for having no balance that show without a search, in the planner's words."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from taktline.quantities import from_millionths, millionths
from taktline_solvers.variants import phrases
from taktline_solvers.variants.additive import merging
from taktline_solvers.variants.additive.scaling import Scaling
from taktline_solvers.variants.phrases import counted, listing

_MOST_GROUPS_TRIED_ALONE = 20


def evident_conflict(scaling: Scaling) -> str:
    """Why there is no balance; empty if that takes a search, or if there is one."""
    return next(_Conflicts(scaling).all(), "")


class _Conflicts:
    def __init__(self, scaling: Scaling) -> None:
        self._scaling = scaling
        self._problem = scaling.problem
        self._instance = scaling.instance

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
        time = sum(instance.times[task] for task in tasks)
        if problem.cycle_time is not None and time > instance.cycle_time:
            taken = self._time(self._scaling.time(time))
            return f"{taken} against a cycle time of {self._time(problem.cycle_time)}"
        for model in problem.models:
            times = (problem.line[t].times.get(model.name, Decimal(0)) for t in self._ids(tasks))
            if model.ceiling is not None:
                load = sum(map(millionths, times))
                if load > millionths(model.ceiling):
                    taken, limit = self._time(from_millionths(load)), self._time(model.ceiling)
                    return f"{taken} for model {model.name} against its ceiling of {limit}"
        return ""

    def _long_tasks(self) -> Iterator[str]:
        instance = self._instance
        if not instance.resources and not 0 < instance.cycle_time < max(instance.times):
            return
        long = [task for task in range(instance.size) if self._overload([task])]
        if long:
            name = self._scaling.ids[long[0]]
            others = (
                f"; nor does any station fit {listing(self._ids(long[1:]))}" if long[1:] else ""
            )
            if not instance.equipment:
                yield f"task {name} fits no station: {self._overload(long[:1])}{others}"
            elif self._problem.line[name].times:
                overload = self._overload(long[:1])
                yield f"task {name} fits no station: at best {overload}{others}"
            else:
                yield f"no equipment type can do task {name}{others}"

    def _too_few_stations(self) -> Iterator[str]:
        instance = self._instance
        if not instance.stations:
            return
        stations = counted(instance.stations, "station")
        if instance.cycle_time and instance.total_time > instance.stations * instance.cycle_time:
            work = self._time(self._scaling.time(instance.total_time))
            cycle_time = self._time(self._problem.cycle_time or Decimal(0))
            yield f"the tasks take {work} in all, too much for {stations} of {cycle_time}"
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
            blocks = merging.joined(instance.size, groups)
        else:
            blocks = merging.blocks(replace(instance, together=groups))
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
        for group in instance.apart:
            if len(inside := [task for task in group if task in members]) > 1:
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
