"""Why a line has no balance, in the planner's words."""

from collections.abc import Iterator, Sequence

from taktline import Layout, Objective, Problem
from taktline_solvers.portfolio.strategy import SLICE_WORK, WORK_PER_SECOND, TimeLeft
from taktline_solvers.variants import phrases
from taktline_solvers.variants.additive.variant import AdditiveProblem
from taktline_solvers.variants.blocks import blocks_of
from taktline_solvers.variants.conflicting_rules import conflict_in_words, with_fewest_rules
from taktline_solvers.variants.phrases import counted, listing
from taktline_solvers.variants.scheduled.guidance import Guidance, Style
from taktline_solvers.variants.scheduled.instance import LEFT, RIGHT
from taktline_solvers.variants.scheduled.scaling import Scaling
from taktline_solvers.variants.scheduled.search_space import SearchSpace

_SIDE_NAMES = {LEFT: "left", RIGHT: "right"}
_SLICES_PER_TRIAL = 25
_MEMORY = 2**25
_SECONDS_KEPT = 0.2
"""For publishing the verdict, which matters more than the smallest set of rules."""
_SETUP_WORK_PER_TASK = 20_000


def evident_conflict(scaling: Scaling) -> str:
    """Why there is no balance; empty if that takes a search, or if there is one."""
    if scaling.instance.cycle_time and (reason := next(_TimeConflicts(scaling).all(), "")):
        return reason
    if not scaling.instance.rules.features:
        return ""
    # Rules that conflict whatever the cycle time do so with any number of operators per station.
    timeless = scaling.problem.replace(
        layout=Layout.STRAIGHT, crew=None, operators=None, cycle_time=None, minimize=None
    )
    return AdditiveProblem(timeless, Objective.CYCLE_TIME).evident_conflict()


def explain(scaling: Scaling, time_left: TimeLeft) -> str:
    """A small set of rules that cannot all hold, once a search has shown that there is one."""
    objective, work = scaling.instance.objective, 0

    def may_go_on() -> bool:
        return work < WORK_PER_SECOND and time_left() > _SECONDS_KEPT

    def refute(problem: Problem) -> bool:
        nonlocal work
        space = SearchSpace(Scaling(problem, objective).instance)
        work += _SETUP_WORK_PER_TASK * space.instance.size
        search = Guidance(space, space.limits(space.worst), Style()).exact(_MEMORY)
        for _ in range(_SLICES_PER_TRIAL):
            work += search.run(SLICE_WORK)
            if search.found or search.exhausted or not may_go_on():
                break
        return search.exhausted

    problem = with_fewest_rules(scaling.problem, refute, may_go_on)
    givens = [f"crews of at most {problem.crew}" if problem.crew else "the tasks' sides"]
    if problem.operators:
        givens.append(f"at most {counted(problem.operators, 'operator')}")
    return evident_conflict(Scaling(problem, objective)) or conflict_in_words(problem, givens)


class _TimeConflicts:
    """The tasks that cannot keep to a given cycle time."""

    def __init__(self, scaling: Scaling) -> None:
        self._scaling = scaling
        self._instance = scaling.instance
        problem = scaling.problem
        self._cycle_time = phrases.time(problem.cycle_time or scaling.time(0), problem.line)

    def all(self) -> Iterator[str]:
        yield from self._long_tasks()
        yield from self._too_much_work()
        yield from self._long_blocks()
        yield from self._crowded_pins()

    def _names(self, tasks: Sequence[int]) -> list[str]:
        return [self._scaling.ids[task] for task in tasks]

    def _time(self, units: int) -> str:
        return phrases.time(self._scaling.time(units), self._scaling.problem.line)

    def _exceeds(self, work: int, cycles: int) -> bool:
        """In the caller's numbers, where a reader can check it. The instance's are rounded down."""
        return self._scaling.time(work) > cycles * (self._scaling.problem.cycle_time or 0)

    def _long_tasks(self) -> Iterator[str]:
        instance = self._instance
        long = [task for task, time in enumerate(instance.times) if time > instance.cycle_time]
        if long:
            name, *others = self._names(long)
            taken = self._time(instance.times[long[0]])
            more = f"; nor does any station fit {listing(others)}" if others else ""
            against = f"{taken} against a cycle time of {self._cycle_time}"
            yield f"task {name} fits no station: {against}{more}"

    def _too_much_work(self) -> Iterator[str]:
        instance, tasks = self._instance, range(self._instance.size)
        if instance.operators and self._exceeds(instance.total_time, instance.operators):
            operators = f"{counted(instance.operators, 'operator')} with {self._cycle_time} each"
            work = self._time(instance.total_time)
            yield f"the tasks take {work} in all, too much for {operators}"
        if instance.stations and (overload := self._overload(tasks, instance.stations)):
            yield overload

    def _overload(self, tasks: Sequence[int], stations: int) -> str:
        """How these tasks are too much for so many stations, if they plainly are."""
        instance, times, sides = self._instance, self._instance.times, self._instance.sides
        room = f"{counted(stations, 'station')} of {self._cycle_time}"
        if self._exceeds(work := sum(times[task] for task in tasks), instance.crew * stations):
            crew = f"{counted(instance.crew, 'operator')}{' each' * (stations > 1)}"
            return f"the tasks take {self._time(work)} in all, too much for {room} with {crew}"
        for side, name in _SIDE_NAMES.items() if sides else ():
            if self._exceeds(work := sum(times[t] for t in tasks if sides[t] == side), stations):
                return f"the tasks on the {name} side take {self._time(work)}, too much for {room}"
        chain = self._longest_chain(tasks)
        if self._exceeds(work := sum(times[task] for task in chain), stations):
            names = listing(self._names(chain))
            return f"{names} follow one another and take {self._time(work)}, too much for {room}"
        return ""

    def _longest_chain(self, tasks: Sequence[int]) -> list[int]:
        instance = self._instance
        ends: dict[int, tuple[int, int | None]] = {}
        for task in sorted(tasks):
            earlier = [
                (ends[each][0], each) for each in instance.predecessors[task] if each in ends
            ]
            start, before = max(earlier, default=(0, None))
            ends[task] = start + instance.times[task], before
        chain = [max(ends, key=lambda task: ends[task][0])]
        while (before := ends[chain[-1]][1]) is not None:
            chain.append(before)
        return chain[::-1]

    def _long_blocks(self) -> Iterator[str]:
        instance, groups = self._instance, self._instance.rules.together
        successors: list[list[int]] = [[] for _ in range(instance.size if groups else 0)]
        for task in range(len(successors)):
            for before in instance.predecessors[task]:
                successors[before].append(task)
        for block in blocks_of(successors, groups):
            if len(block) > 1 and (overload := self._overload(block, 1)):
                members = set(block)
                own = [group for group in groups if group[0] in members]
                reason = listing(phrases.together(self._names(group)) for group in own)
                if between := sorted(members.difference(*own)):
                    reason += f", so {listing(self._names(between))} between them must too"
                yield f"{reason}, but {overload}"

    def _crowded_pins(self) -> Iterator[str]:
        pinned: dict[int, list[int]] = {}
        for task, (station, *others) in self._instance.rules.allowed.items():
            if not others:
                pinned.setdefault(station, []).append(task)
        for station, tasks in pinned.items():
            if overload := self._overload(tasks, 1):
                names = listing(self._names(tasks))
                yield f"{names} are pinned to station {station + 1}, but {overload}"
