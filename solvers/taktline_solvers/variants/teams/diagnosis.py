"""Why a team has no balance, in the planner's words."""

from collections.abc import Iterator, Sequence

from taktline import Objective, Problem
from taktline_solvers._native import CANNOT
from taktline_solvers.portfolio.strategy import SLICE_WORK, WORK_PER_SECOND, TimeLeft
from taktline_solvers.variants import phrases
from taktline_solvers.variants.additive.variant import AdditiveProblem
from taktline_solvers.variants.conflicting_rules import conflict_in_words, with_fewest_rules
from taktline_solvers.variants.phrases import counted, listing
from taktline_solvers.variants.teams.bbr import Probe
from taktline_solvers.variants.teams.scaling import Scaling
from taktline_solvers.variants.teams.search_space import SearchSpace, search_space

_TRIAL_WORK = 25 * SLICE_WORK
_MEMORY = 2**25
_SECONDS_KEPT = 0.2
"""For publishing the verdict, which matters more than the smallest set of rules."""
_COMPILING_WORK_PER_TIME = 1_000


def evident_conflict(scaling: Scaling) -> str:
    """Why there is no balance; empty if that takes a search, or if there is one."""
    return next(filter(None, _Conflicts(scaling).all()), "")


def explain(scaling: Scaling, time_left: TimeLeft) -> str:
    """A small set of rules that cannot all hold, once a search has shown that there is one."""
    instance, spent = scaling.instance, [0]

    def may_go_on() -> bool:
        return sum(spent) < WORK_PER_SECOND and time_left() > _SECONDS_KEPT

    def refute(problem: Problem) -> bool:
        trial = Scaling(problem, instance.objective).instance
        probe = Probe(SearchSpace(trial), trial.worst)
        spent.append(_COMPILING_WORK_PER_TIME * instance.size * len(problem.team))
        while not (probe.found or probe.refuted) and probe.work < _TRIAL_WORK and may_go_on():
            spent.append(probe.step(_MEMORY))
        return probe.refuted

    problem = with_fewest_rules(scaling.problem, refute, may_go_on)
    team = f"the skills of a team of {sum(problem.team.values())}"
    return evident_conflict(Scaling(problem, instance.objective)) or conflict_in_words(
        problem, [team]
    )


class _Conflicts:
    def __init__(self, scaling: Scaling) -> None:
        self._scaling = scaling
        self._problem = scaling.problem
        self._instance = scaling.instance
        self._limit = scaling.instance.cycle_time or CANNOT - 1

    def all(self) -> Iterator[str]:
        yield from self._impossible_tasks()
        yield from self._long_tasks()
        yield from self._sole_members()
        yield from self._unfit_groups()
        yield from self._with_quickest_members()

    def _ids(self, tasks: Sequence[int]) -> list[str]:
        return [self._scaling.ids[task] for task in tasks]

    def _time(self, units: int) -> str:
        return phrases.time(self._scaling.time(units), self._problem.line)

    def _against(self, units: int) -> str:
        assert self._problem.cycle_time is not None
        cycle_time = phrases.time(self._problem.cycle_time, self._problem.line)
        return f"{self._time(units)} against a cycle time of {cycle_time}"

    def _impossible_tasks(self) -> Iterator[str]:
        times = self._instance.shortest_times
        if tasks := self._ids([task for task, time in enumerate(times) if time == CANNOT]):
            able = sorted({name for task in tasks for name in self._problem.line[task].times})
            absent = f"; {listing(able)} could, but {'are' if able[1:] else 'is'} not in it"
            noun = "tasks" if tasks[1:] else "task"
            yield f"nobody in the team can do {noun} {listing(tasks)}{absent if able else ''}"

    def _long_tasks(self) -> Iterator[str]:
        times = self._instance.shortest_times
        if long := [task for task, time in enumerate(times) if time > self._limit]:
            name, *others = self._ids(long)
            more = f"; nor is anybody quick enough for {listing(others)}" if others else ""
            best = self._against(times[long[0]])
            yield f"nobody in the team is quick enough for task {name}: at best {best}{more}"

    def _sole_members(self) -> Iterator[str]:
        """A member has one station, and so must do all between the tasks that only they can do."""
        instance = self._instance
        by_task = zip(*instance.times, strict=True)
        sole = [t for t, times in enumerate(by_task) if sorted([*times, CANNOT])[1] > self._limit]
        for member, times in enumerate(instance.times if sole else ()):
            tasks = [task for task in sole if times[task] <= self._limit]
            if instance.counts[member] > 1 or len(tasks) < 2 or instance.stations == 1:
                continue
            name, between = self._scaling.names[member][0], self._between(tasks)
            in_time = " within the cycle time" if instance.cycle_time else ""
            reason = f"only {name} can do {listing(self._ids(tasks))}{in_time}"
            if unable := self._ids([task for task in between if times[task] == CANNOT]):
                yield f"{reason}, but {name} cannot do {listing(unable)} between them"
            elif (load := sum(times[task] for task in tasks + between)) > self._limit:
                also = f" with {listing(self._ids(between))} between them" if between else ""
                yield f"{reason}, and{also} they take {self._against(load)}"

    def _between(self, tasks: Sequence[int]) -> list[int]:
        predecessors = self._instance.predecessors
        after, before = {*tasks}, {*tasks}
        for task in range(tasks[0], tasks[-1]):
            if not after.isdisjoint(predecessors[task]):
                after.add(task)
        for task in range(tasks[-1], tasks[0], -1):
            if task in before:
                before.update(predecessors[task])
        return sorted((after & before).difference(tasks))

    def _unfit_groups(self) -> Iterator[str]:
        instance = self._instance
        groups = [(block, "must share a station") for block in search_space(instance).blocks]
        pinned: dict[int, list[int]] = {}
        for task, (station, *others) in instance.rules.allowed.items():
            if not others:
                pinned.setdefault(station, []).append(task)
        groups += [(tasks, f"are pinned to station {s + 1}") for s, tasks in pinned.items()]
        for tasks, why in (group for group in groups if len(group[0]) > 1):
            load = min(sum(map(times.__getitem__, tasks)) for times in instance.times)
            reason = f"{listing(self._ids(tasks))} {why}, but"
            if load >= CANNOT:
                yield f"{reason} nobody in the team can do them all"
            elif load > self._limit:
                yield f"{reason} take at best {self._against(load)}"

    def _with_quickest_members(self) -> Iterator[str]:
        instance, problem = self._instance, self._problem
        size = sum(problem.team.values())
        staffed = "" if problem.stations and problem.stations <= size else " (one per member)"
        if instance.cycle_time and (
            (work := sum(instance.shortest_times)) > instance.stations * instance.cycle_time
        ):
            cycle_time = phrases.time(problem.cycle_time or self._scaling.time(0), problem.line)
            room = f"{counted(instance.stations, 'station')}{staffed} of {cycle_time}"
            if self._scaling.time(work) > instance.stations * (problem.cycle_time or 0):
                taken = f"the tasks take {self._time(work)} in all"
                yield f"even with the quickest member at each, {taken}, too much for {room}"
        if instance.rules.features:
            timeless = self._scaling.quickest.replace(cycle_time=None, minimize=None)
            reason = AdditiveProblem(timeless, Objective.CYCLE_TIME).evident_conflict()
            yield reason + staffed * reason.endswith(("station", "stations"))
