"""What all formulations share: the range of the objective, and the stages open to each task."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from taktline import Objective
from taktline_solvers.variants.additive.features import Tie
from taktline_solvers.variants.additive.formulations.coarse import coarsened
from taktline_solvers.variants.additive.formulations.method import Method
from taktline_solvers.variants.additive.formulations.move_windows import move_windows
from taktline_solvers.variants.additive.instance import Instance, Resource
from taktline_solvers.variants.additive.plan import Plan
from taktline_solvers.variants.features import UnknownObjectiveError

# CP-SAT computes in integers, and multiplies two of them within 64 bits. HiGHS takes a value
# within a millionth of 1 for 1, which must not add up to a unit of time.
_LARGEST_IN_CP = 2**31
_LARGEST_IN_MILP = 2**18


def stations_needed(time: int, cycle_time: int) -> int:
    """How many stations some tasks of this total time take up, at the least."""
    return max(1, -(-time // max(1, cycle_time)))


@dataclass(frozen=True, kw_only=True)
class BoundedInstance:
    """An instance, cut down to the balances whose objective is from `lower` to `upper`.

    Tasks are assigned to stages, in Bukchin and Raviv's sense: the stops of a workpiece, from 0.
    On a straight line they are the stations. On a U-line they run up the front and down the back,
    and the last station, where the line turns, is one stage.
    """

    instance: Instance
    stations: int
    lower: int
    upper: int
    unit: int = 1
    """What 1 of this objective is in the original instance."""
    start: Plan | None = None
    windows: bool = True
    needed: tuple[int, ...] = ()
    """With operators as needed: how many each task needs alone, before any rounding."""
    staffing: tuple[int, ...] = ()
    """The parallel operators at each station of the `start`."""

    @property
    def cycle_time(self) -> int:
        """The most that a station may be loaded."""
        return (self.instance.cycle_time or self.upper) * max(1, self.instance.parallel)

    @property
    def stages(self) -> int:
        """The number of stages."""
        return 2 * self.stations - 1 if self.instance.u_shaped else self.stations

    def station(self, stage: int) -> int:
        """The station that a stage belongs to."""
        return stage if stage < self.stations else self.stages - 1 - stage

    @cached_property
    def earliest(self) -> list[int]:
        """Each task's first possible stage: Pastor and Ferrer's (1) and (3)."""
        return [stations_needed(head, self.cycle_time) - 1 for head, _ in self._work]

    @cached_property
    def latest(self) -> list[int]:
        """Each task's last possible stage: their (2) and (4)."""
        return [self.stages - stations_needed(tail, self.cycle_time) for _, tail in self._work]

    def least_cycle_time(self, task: int, stage: int) -> int:
        """The shortest cycle time at which the task's window holds the stage."""
        head, tail = self._work[task]
        return max(-(-head // (stage + 1)), -(-tail // (self.stages - stage)))

    @cached_property
    def domains(self) -> list[Sequence[int]]:
        """The stages, ascending, that each task may take. An empty one proves infeasibility."""
        instance = self.instance
        domains = [self._allowed(task) for task in range(instance.size)]
        if not self.windows:
            return domains
        first, last = list(self.earliest), list(self.latest)
        for task, window in enumerate(self._move_windows()):
            first[task], last[task] = (
                max(first[task], window.start),
                min(last[task], window.stop - 1),
            )
        for task, domain in enumerate(domains):
            domains[task] = domain = domain[bisect_left(domain, first[task]) :]
            for after in instance.successors[task] if domain else ():
                first[after] = max(first[after], domain[0])
        for task, domain in reversed(list(enumerate(domains))):
            domains[task] = domain = domain[: bisect_right(domain, last[task])]
            for before in instance.predecessors[task] if domain else ():
                last[before] = min(last[before], domain[-1])
        return domains

    @cached_property
    def current_tasks(self) -> dict[int, list[int]]:
        """The tasks of each of today's stations."""
        current_tasks: dict[int, list[int]] = {}
        for task, today in self.instance.current.items():
            current_tasks.setdefault(today, []).append(task)
        return current_tasks

    def most_staying(self, today: int) -> int:
        """How many of today's tasks a station can keep: as many of the shortest as fit."""
        instance = self.instance
        if today >= self.stations:
            return 0
        tasks = [t for t in self.current_tasks[today] if today in instance.allowed.get(t, (today,))]
        return min(
            bisect_right(
                list(accumulate(sorted(each.amounts[task] for task in tasks))),
                each.limit * (instance.parallel if each.per_operator else 1),
            )
            for each in (Resource(self.cycle_time, instance.times), *instance.resources)
        )

    def least_leaving(self, today: int) -> int:
        """How many of today's tasks must leave a station."""
        return len(self.current_tasks[today]) - self.most_staying(today)

    def _move_windows(self) -> list[range]:
        instance = self.instance
        limits = [self.upper] if instance.objective is Objective.MOVES else []
        limits += [] if instance.max_moves is None else [instance.max_moves]
        if instance.u_shaped or not limits:
            return []
        leaving = {today: self.least_leaving(today) for today in self.current_tasks}
        return move_windows(instance, self.stations, leaving, min(limits))

    def stages_of(self, plan: Plan) -> list[int]:
        """The stage of each task."""
        return [
            self.stages - 1 - station if task in plan.back else station
            for task, station in enumerate(plan.stations)
        ]

    def plan_of(self, stages: Sequence[int], equipment: Sequence[int] = ()) -> Plan:
        """The plan with each task at its stage."""
        back = frozenset(task for task, stage in enumerate(stages) if stage >= self.stations)
        plan = Plan(tuple(map(self.station, stages)), back, tuple(equipment))
        return _without_gaps(self.instance, plan)

    @cached_property
    def _work(self) -> list[tuple[int, int]]:
        """Each task's time with that of all its predecessors, and with all its successors."""
        graph = self.instance.graph
        triples = zip(self.instance.times, graph.time_before, graph.time_after, strict=True)
        return [(time + before, time + after) for time, before, after in triples]

    def _allowed(self, task: int) -> Sequence[int]:
        if task not in self.instance.allowed:
            return range(self.stages)
        front = {station for station in self.instance.allowed[task] if station < self.stations}
        back = {self.stages - 1 - station for station in front if self.instance.u_shaped}
        return sorted(front | back)


def bounded_instance(
    instance: Instance, method: Method, best: Plan | None, bound: int
) -> BoundedInstance:
    """The bounded instance that holds the incumbent, if there is one, and some best balance."""
    stations = instance.most_stations
    lower, upper = _objective_range(instance, loose=method.loose)
    if best:
        best = _without_gaps(instance, best)
        upper = instance.value(best)
    if instance.objective is Objective.STATIONS:
        stations = upper
    elif instance.parallel and not instance.positional:
        stations = min(
            stations,
            upper if instance.objective is Objective.OPERATORS else instance.most_operators,
        )
    elif cheapest := min((kind.cost for kind in instance.equipment), default=0):
        stations = min(stations, upper // cheapest)
    largest = _LARGEST_IN_CP if method.equations.is_cp else _LARGEST_IN_MILP
    coarse, unit = coarsened(instance, upper, largest)
    return BoundedInstance(
        instance=coarse,
        stations=stations,
        lower=min(max(lower, bound), upper) // unit,
        upper=-(-upper // unit) if instance.parallel or instance.variances else upper // unit,
        unit=unit,
        start=best if method.warm else None,
        windows=method.equations.has_windows,
        needed=tuple(
            instance.operators_for([task], instance.cycle_time)
            for task in range(instance.size * instance.as_needed)
        ),
        staffing=tuple(instance.staffing(best)) if best and instance.parallel else (),
    )


def _objective_range(instance: Instance, *, loose: bool) -> tuple[int, int]:
    """With `loose`, Pastor and Ferrer's upper bounds, which hold for the textbook problems."""
    total, most = instance.total_time, instance.most_stations
    match instance.objective:
        case Objective.STATIONS:
            lower = stations_needed(total, instance.cycle_time)
            return lower, min(2 * lower, most) if loose else most
        case Objective.CYCLE_TIME:
            longest = max(instance.times) // max(1, instance.parallel)
            lower = max(longest, -(-total // instance.most_operators))
            return lower, 2 * lower if loose else instance.station_time(range(instance.size))
        case Objective.OPERATORS | Tie.DUPLICATION:
            return 0, instance.most_operators
        case Objective.COST:
            return 0, most * max(kind.cost for kind in instance.equipment)
        case Objective.MOVES:
            return 0, len(instance.current)
    raise UnknownObjectiveError(instance.objective)


def _without_gaps(instance: Instance, plan: Plan) -> Plan:
    if instance.positional:
        return plan
    used = sorted(set(plan.stations))
    numbers = {station: number for number, station in enumerate(used)}
    equipment = tuple(plan.equipment[station] for station in used if plan.equipment)
    return Plan(tuple(numbers[station] for station in plan.stations), plan.back, equipment)
