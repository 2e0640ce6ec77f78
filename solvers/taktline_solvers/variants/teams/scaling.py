"""Between the caller's ids and decimals and the solvers' numbers, exactly."""

import math
from dataclasses import replace
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cached_property
from itertools import repeat

from taktline import Balance, Objective, Problem, Station
from taktline.problem import check_times
from taktline.quantities import MILLION, from_millionths, millionths
from taktline_solvers._native import CANNOT
from taktline_solvers.variants.station_rules import check_total, station_rules
from taktline_solvers.variants.teams.instance import Instance, longest_load
from taktline_solvers.variants.teams.plan import Plan

_BLANK = Decimal(-1)
_EXACT = Context(prec=60, rounding=ROUND_HALF_UP)
_MILLIONTH = from_millionths(1)


class Scaling:
    """A problem as an `Instance`. Times count in the largest unit that divides them all."""

    def __init__(self, problem: Problem, objective: Objective) -> None:
        check_times(problem)
        self.problem = problem
        tasks = problem.line.in_order()
        self.ids = [task.id for task in tasks]
        self._numbers = {task: number for number, task in enumerate(self.ids)}

        amounts = {
            name: self._in_millionths([task.times.get(name, _BLANK) for task in tasks])
            for name in problem.team
        }
        cycle_time = millionths(problem.cycle_time or Decimal(0))
        unit = math.gcd(*[amount for row in amounts.values() for amount in row if amount > 0])
        if cycle_time and not 0 < unit <= cycle_time:
            unit = math.gcd(unit, cycle_time)
        self.time_unit = unit or 1
        """In millionths."""
        unit = self.time_unit
        alike: dict[tuple[int, ...], list[str]] = {}
        for name, row in amounts.items():
            times = tuple([CANNOT if amount < 0 else amount // unit for amount in row])
            alike.setdefault(times, []).append(name)
        self.names = list(alike.values())
        """For each member of the instance, the names of all with those times."""
        longest = longest_load(alike)
        check_total(longest, "the task times")

        rules = station_rules(problem, objective, tasks)
        enough = len(tasks) + rules.last_named_station + 1
        stations = min(problem.stations or enough, sum(problem.team.values()), enough)
        self.instance = Instance(
            objective=objective,
            times=tuple(alike),
            counts=tuple(min(stations, sum(map(problem.team.__getitem__, n))) for n in self.names),
            predecessors=tuple(
                tuple([self._numbers[before] for before in task.predecessors]) for task in tasks
            ),
            cycle_time=min(cycle_time // self.time_unit, max(1, longest)),
            stations=stations,
            rules=rules,
        )

    def _in_millionths(self, times: list[Decimal]) -> list[int]:
        """As `millionths`, without a Python call for each of the many cells of a skills matrix."""
        rounded = map(_EXACT.quantize, times, repeat(_MILLIONTH))
        return list(map(int, map(_EXACT.multiply, rounded, repeat(Decimal(MILLION)))))

    def time(self, units: int) -> Decimal:
        """A time in the caller's unit."""
        return from_millionths(units * self.time_unit)

    @cached_property
    def quickest(self) -> Problem:
        """The line without a team, if every task took its shortest time. It is a relaxation."""
        shortest = dict(zip(self.ids, self.instance.shortest_times, strict=True))
        times = {task: self.time(time * (time < CANNOT)) for task, time in shortest.items()}
        problem = self.problem
        tasks = tuple(replace(task, time=times[task.id], times={}) for task in problem.line)
        stations = min(problem.stations or math.inf, sum(problem.team.values()))
        return problem.replace(line=replace(problem.line, tasks=tasks), team={}, stations=stations)

    def balance(self, plan: Plan) -> Balance:
        """The plan in the caller's terms."""
        tasks: list[list[str]] = [[] for _ in plan.members]
        for task, station in enumerate(plan.stations):
            tasks[station].append(self.ids[task])
        team = self.problem.team
        free = [(name for name in names for _ in range(team[name])) for names in self.names]
        return Balance(
            Station(own, staffed_by=next(free[member]))
            for own, member in zip(tasks, plan.members, strict=True)
        )

    def plan(self, balance: Balance) -> Plan:
        """A valid balance in the solvers' terms."""
        stations = [0] * len(self.ids)
        for number, station in enumerate(balance.stations):
            for task in station.tasks:
                stations[self._numbers[task]] = number
        members = {name: member for member, names in enumerate(self.names) for name in names}
        return self.instance.plan(stations, [members[s.staffed_by or ""] for s in balance.stations])
