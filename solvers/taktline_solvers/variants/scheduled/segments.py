"""Local search: a few consecutive stations are balanced again as a line of their own."""

from collections.abc import Generator, Sequence
from dataclasses import replace
from random import Random

from taktline import Objective
from taktline_solvers.portfolio.strategy import SLICE_WORK, Slices, Strategy
from taktline_solvers.variants.scheduled.features import MOVES, NUMBERED, SCHEDULED
from taktline_solvers.variants.scheduled.guidance import Guidance, Style
from taktline_solvers.variants.scheduled.instance import Context, Instance
from taktline_solvers.variants.scheduled.plan import Plan
from taktline_solvers.variants.scheduled.search_space import SearchSpace
from taktline_solvers.variants.station_rules import StationRules

_FIRST_TASKS = 20
_MOST_TASKS = 90
_PATIENCE = 10
"""The segments grow by one task, and the beams a little wider, after so many failures."""
_TASKS_PER_SEGMENT_HELD = 50
"""Checking a long line costs more than bettering a segment, so several are offered at once."""
_WORK_PER_SEGMENT = 500_000
_WORK_PER_TASK = 700
"""Of the whole line, for each segment."""


def run(context: Context) -> Slices:
    """Better one segment after another, or else change it, which moves its idle time to one end."""
    instance, goal, random = context.instance, context.goal, context.random
    plan: Plan | None = None
    failures = unoffered = 0
    while goal.value is None or goal.value > goal.bound:
        if goal.best and (plan is None or instance.value(goal.best) < instance.value(plan)):
            plan = goal.best
        if plan is None or plan.station_count < 2:
            yield SLICE_WORK
            continue
        effort = failures // _PATIENCE
        size = random.uniform(0.4, 1) * min(_FIRST_TASKS + effort, _MOST_TASKS)
        segment = _Segment(instance, plan, _stations(instance, plan, size, random))
        before = instance.value(plan)
        plan = (yield from segment.rebalanced(random, 2 + effort // 4)) or plan
        value = instance.value(plan)
        failures += value == before
        unoffered += 1
        if value <= goal.bound or unoffered > instance.size // _TASKS_PER_SEGMENT_HELD:
            unoffered = 0
            if goal.value is None or value < goal.value:
                goal.offer(plan)
        yield _WORK_PER_SEGMENT + _WORK_PER_TASK * instance.size


def _stations(instance: Instance, plan: Plan, tasks: float, random: Random) -> range:
    """Stations with about so many tasks. For a cycle time, one of them is a bottleneck."""
    count = plan.station_count
    length = min(count, max(2, round(tasks * count / instance.size)))
    inside = random.randrange(count)
    if instance.objective is Objective.CYCLE_TIME:
        ends = list(map(int.__add__, plan.starts, instance.times))
        latest = max(ends)
        critical = [s for s, end in zip(plan.stations, ends, strict=True) if end == latest]
        inside = random.choice(critical) if random.random() < 0.5 else inside
    first = min(max(0, inside - random.randrange(length)), count - length)
    return range(first, first + length)


class _Segment:
    """Some stations of a plan as an instance, which may use whatever the whole line has spare."""

    def __init__(self, whole: Instance, plan: Plan, stations: range) -> None:
        self._whole, self._plan, self._stations = whole, plan, stations
        self._tasks = tasks = [t for t, station in enumerate(plan.stations) if station in stations]
        numbers = {task: number for number, task in enumerate(tasks)}
        own = Plan(
            tuple(plan.stations[task] - stations.start for task in tasks),
            tuple(plan.operators[task] for task in tasks),
            tuple(plan.starts[task] for task in tasks),
        )
        spare_operators = whole.operators - plan.operator_count
        self._part = Instance(
            objective=whole.objective,
            times=tuple(whole.times[task] for task in tasks),
            predecessors=tuple(
                tuple([numbers[each] for each in whole.predecessors[task] if each in numbers])
                for task in tasks
            ),
            crew=whole.crew,
            sides=tuple(whole.sides[task] for task in tasks if whole.sides),
            cycle_time=whole.cycle_time,
            stations=whole.stations and len(stations) + whole.stations - plan.station_count,
            operators=whole.operators and own.operator_count + spare_operators,
            rules=_restricted(whole.rules, numbers),
        )
        self._value = self._part.value(own)

    def rebalanced(self, random: Random, width: int) -> Generator[int, None, Plan | None]:
        """The whole plan with this segment better, or else no worse; None if neither is found."""
        space = SearchSpace(self._part)
        if self._part.cycle_time:
            yield from space.relax(self._part.cycle_time)
        values = [self._value - 1, self._value]
        if self._part.objective is Objective.CYCLE_TIME:
            cycle_time = self._whole.value(self._plan)
            values = [cycle_time - 1, *[cycle_time] * (self._value == cycle_time)]
        for value in values:
            limits = space.limits(value)
            if value < 1 or space.question(limits).refuted:
                continue
            guidance = Guidance(space, limits, Style.drawn(random, random.random() < 0.5))
            beam = guidance.beam(width, random.getrandbits(30))
            yield guidance.work
            while not beam.finished:
                yield beam.run(SLICE_WORK)
            if found := beam.found:
                return self._spliced(self._part.plan(found))
        return None

    def _spliced(self, part: Plan) -> Plan:
        first, stop = self._stations.start, self._stations.stop
        shift = first + part.station_count - stop
        plan = self._plan
        stations = [station + shift * (station >= stop) for station in plan.stations]
        operators, starts = list(plan.operators), list(plan.starts)
        for number, station, operator, start in part.placements:
            task = self._tasks[number]
            stations[task], operators[task], starts[task] = first + station, operator, start
        return Plan(tuple(stations), tuple(operators), tuple(starts))


def _restricted(rules: StationRules, numbers: dict[int, int]) -> StationRules:
    """The rules among some tasks, by their new numbers. No station's number may matter."""

    def among(groups: Sequence[Sequence[int]]) -> tuple[tuple[int, ...], ...]:
        inside = (tuple(numbers[task] for task in group if task in numbers) for group in groups)
        return tuple(group for group in inside if len(group) > 1)

    return replace(
        rules,
        together=among(rules.together),
        apart=among(rules.apart),
        limits=tuple(
            replace(each, amounts=tuple(each.amounts[task] for task in numbers))
            for each in rules.limits
        ),
        machines=tuple(rules.machines[task] for task in numbers if rules.machines),
    )


SEGMENTS = Strategy(
    "beam:windows",
    "Beam search on a few consecutive stations at a time",
    run,
    SCHEDULED - NUMBERED - MOVES,
)
