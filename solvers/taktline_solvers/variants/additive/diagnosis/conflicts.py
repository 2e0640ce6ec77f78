"""The reasons for having no balance that show without a search, in the planner's words."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cached_property

from taktline_solvers.variants import phrases
from taktline_solvers.variants.additive.diagnosis.overloads import Overloads
from taktline_solvers.variants.additive.scaling import Scaling
from taktline_solvers.variants.blocks import blocks_of, joined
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
        self._overloads = Overloads(scaling)

    @cached_property
    def _apart(self) -> list[set[int]]:
        return [set(group) for group in self._instance.apart]

    def all(self) -> Iterator[str]:
        yield from self._overloads.long_tasks()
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
        if overload := self._overloads.of(tasks):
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
