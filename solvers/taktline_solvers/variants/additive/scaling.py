"""Between the caller's ids and decimals and the solvers' numbers, exactly."""

import math
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from taktline import Balance, InputError, Layout, Objective, Problem, Station
from taktline.problem import check_times
from taktline.quantities import from_millionths, is_rounded, millionths
from taktline_solvers.variants.additive.instance import EquipmentType, Instance, Resource
from taktline_solvers.variants.additive.plan import Plan

_LARGEST_TOTAL = 2**59


class Scaling:
    """A problem as an `Instance`. Times count in the largest unit that divides them all."""

    def __init__(self, problem: Problem, objective: Objective) -> None:
        check_times(problem)
        self.problem = problem
        self.objective = objective
        self._tasks = problem.line.in_order()
        self.ids = [task.id for task in self._tasks]
        self._numbers = {task: number for number, task in enumerate(self.ids)}

        self.time_unit = Fraction(1)
        """In millionths."""
        self._cost_unit = 1
        equipment: tuple[EquipmentType, ...] = ()
        if problem.equipment:
            times, equipment = self._equipment_times()
        else:
            times = self._plain_times()
        _check_total(sum(times), "the task times")
        cycle_time = self._cycle_time()
        if not equipment:
            cycle_time = min(cycle_time, max(1, sum(times)))

        numbers, rules = self._numbers, problem.rules
        counts_moves = objective is Objective.MOVES or problem.max_moves is not None
        self.instance = Instance(
            objective=Objective.CYCLE_TIME if objective is Objective.CAPACITY else objective,
            times=tuple(times),
            predecessors=tuple(
                tuple([numbers[before] for before in task.predecessors]) for task in self._tasks
            ),
            cycle_time=cycle_time,
            stations=problem.stations or 0,
            u_shaped=problem.layout is Layout.U,
            equipment=equipment,
            resources=tuple(self._ceilings()),
            together=tuple(tuple(numbers[t] for t in g) for g in rules.together if len(g) > 1),
            apart=tuple(tuple(numbers[t] for t in g) for g in rules.apart if len(g) > 1),
            allowed={
                numbers[task]: tuple(station - 1 for station in stations)
                for task, stations in rules.allowed_stations.items()
            },
            current={numbers[t]: s - 1 for t, s in problem.current.items() if counts_moves},
            max_moves=problem.max_moves,
        )

    def _cycle_time(self) -> int:
        return millionths(self.problem.cycle_time or Decimal(0)) // self.time_unit

    def _divide(self, amounts: list[int], denominator: int = 1) -> int:
        """Choose a time unit within the cycle time, and return what to divide `amounts` by."""
        divisor = math.gcd(*amounts)
        if self.problem.cycle_time is not None:
            limit = millionths(self.problem.cycle_time) * denominator
            if not 0 < divisor <= limit:
                divisor = math.gcd(divisor, limit)
        divisor = divisor or 1
        self.time_unit = Fraction(divisor, denominator)
        return divisor

    def _times_for(self, name: str) -> list[int | None]:
        return [millionths(t.times[name]) if name in t.times else None for t in self._tasks]

    def _plain_times(self) -> list[int]:
        shares = [millionths(model.share) for model in self.problem.models]
        if shares:
            columns = [self._times_for(model.name) for model in self.problem.models]
            amounts = [
                sum(share * (time or 0) for share, time in zip(shares, row, strict=True))
                for row in zip(*columns, strict=True)
            ]
        else:
            amounts = [millionths(task.time or Decimal(0)) for task in self._tasks]
        divisor = self._divide(amounts, sum(shares) or 1)
        return [amount // divisor for amount in amounts]

    def _equipment_times(self) -> tuple[list[int], tuple[EquipmentType, ...]]:
        columns = [self._times_for(entry.name) for entry in self.problem.equipment]
        divisor = self._divide([time for column in columns for time in column if time])
        columns = [[time and time // divisor for time in column] for column in columns]
        costs = [millionths(entry.cost) for entry in self.problem.equipment]
        self._cost_unit = math.gcd(*costs) or 1
        _check_total(max(costs) // self._cost_unit * len(self.ids), "the equipment costs")
        limit = self._cycle_time()
        _check_total(limit + max(sum(filter(None, c)) for c in columns), "the task times")
        equipment = tuple(
            EquipmentType(
                cost // self._cost_unit,
                tuple(None if time is None or time > limit else time for time in column),
            )
            for cost, column in zip(costs, columns, strict=True)
        )
        shortest = [
            min((time for time in row if time is not None), default=limit + 1)
            for row in zip(*columns, strict=True)
        ]
        return shortest, equipment

    def _ceilings(self) -> Iterator[Resource]:
        for model in self.problem.models:
            if model.ceiling is not None:
                times = [time or 0 for time in self._times_for(model.name)]
                divisor = math.gcd(*times) or 1
                limit = millionths(model.ceiling) // divisor
                _check_total(sum(times) // divisor, f"the times of model {model.name}")
                if limit < sum(times) // divisor:
                    yield Resource(limit, tuple(time // divisor for time in times))

    @property
    def objective_unit(self) -> Fraction:
        """What 1 of the instance's objective is, in millionths."""
        if self.objective in (Objective.CYCLE_TIME, Objective.CAPACITY):
            return self.time_unit
        return Fraction(self._cost_unit if self.objective is Objective.COST else 10**6)

    def time(self, units: int) -> Decimal:
        """A time in the caller's unit."""
        return from_millionths(units * self.time_unit)

    def notices(self) -> tuple[str, ...]:
        """What had to be rounded."""
        problem = self.problem
        rounded = [
            f"task {task.id}"
            for task in problem.line.tasks
            if (task.time and is_rounded(task.time)) or any(map(is_rounded, task.times.values()))
        ]
        others = [("the cycle time", problem.cycle_time)]
        others += [(f"the cost of {entry.name}", entry.cost) for entry in problem.equipment]
        for model in problem.models:
            others += [(f"model {model.name}", each) for each in (model.share, model.ceiling)]
        rounded += [what for what, number in others if number and is_rounded(number)]
        if not rounded:
            return ()
        more = f" and {len(rounded) - 3} more" if len(rounded) > 3 else ""
        return (f"Rounded to six decimals: {', '.join(rounded[:3])}{more}.",)

    def balance(self, plan: Plan) -> Balance:
        """The plan in the caller's terms, without the empty stations that nothing forces."""
        sides: list[tuple[list[str], list[str]]] = [([], []) for _ in range(plan.station_count)]
        for task, station in enumerate(plan.stations):
            sides[station][task in plan.back].append(self.ids[task])
        equipment = self.problem.equipment
        stations = [
            Station(front, back, equipment[plan.equipment[number]].name if equipment else None)
            for number, (front, back) in enumerate(sides)
            if front or back or self.instance.positional
        ]
        stations += [Station()] * ((self.problem.min_stations or 0) - len(stations))
        return Balance(stations)

    def plan(self, balance: Balance) -> Plan:
        """A valid balance in the solvers' terms."""
        stations = [0] * len(self.ids)
        for number, station in enumerate(balance.stations):
            for task in station.tasks + station.back_tasks:
                stations[self._numbers[task]] = number
        types = {entry.name: number for number, entry in enumerate(self.problem.equipment)}
        return Plan(
            tuple(stations),
            frozenset(self._numbers[task] for s in balance.stations for task in s.back_tasks),
            tuple(types.get(s.equipment or "", 0) for s in balance.stations) if types else (),
        )


def _check_total(total: int, what: str) -> None:
    if total > _LARGEST_TOTAL:
        raise InputError(
            f"{what} have too many digits to be added exactly: in their finest unit they sum to "
            f"{total:.3g}, above the limit of 2^59; use fewer decimals",
            "line.tasks",
        )
