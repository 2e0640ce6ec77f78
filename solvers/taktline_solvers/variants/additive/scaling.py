"""Between the caller's ids and decimals and the solvers' numbers, exactly."""

import math
import operator
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import repeat
from typing import TypeVar

from taktline import Balance, InputError, Layout, Objective, Problem, Station
from taktline.balance import plain_balance
from taktline.line import named_times, plain_times
from taktline.problem import check_times
from taktline.quantities import from_millionths, millionths
from taktline_solvers.variants.additive.instance import EquipmentType, Instance, Resource
from taktline_solvers.variants.additive.plan import Plan
from taktline_solvers.variants.additive.time_unit import common_unit, time_unit
from taktline_solvers.variants.station_rules import check_total, station_rules

MOST_PARALLEL = 100
_LARGEST_MARGIN = 2**62
_Missing = TypeVar("_Missing", int, None)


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
        self._deviations = self._scaled_deviations()
        self._parallel = problem.parallel if isinstance(problem.parallel, int) else 0
        equipment: tuple[EquipmentType, ...] = ()
        if problem.equipment:
            times, equipment = self._equipment_times()
        else:
            times = self._plain_times()
        variances, margin_scale = self._variances()
        numbers, rules = self._numbers, station_rules(problem, objective, self._tasks)
        today = {numbers[task]: station - 1 for task, station in problem.current.items()}
        number_of = numbers.__getitem__
        counts = [count for count in (problem.stations, problem.operators) if count]
        instance = Instance(
            objective=Objective.CYCLE_TIME if objective is Objective.CAPACITY else objective,
            times=tuple(times),
            predecessors=tuple([tuple(map(number_of, task.predecessors)) for task in self._tasks]),
            cycle_time=self._cycle_time(),
            stations=(problem.stations or 0) if problem.parallel else min(counts, default=0),
            u_shaped=problem.layout is Layout.U,
            equipment=equipment,
            resources=(*self._ceilings(), *(Resource(x.limit, x.amounts) for x in rules.limits)),
            together=rules.together,
            apart=rules.apart,
            allowed=rules.allowed,
            current=today if rules.current else {},
            max_moves=problem.max_moves,
            today=today,
            machines=rules.machines,
            max_machines=rules.max_machines or 0,
            variances=variances,
            margin_scale=margin_scale,
        )
        whole = instance.station_time(range(instance.size))
        if not equipment and instance.cycle_time > max(1, whole):
            instance = replace(instance, cycle_time=max(1, whole))
        self.instance = self._with_operators(instance) if problem.parallel else instance
        check_total(whole * max(1, self.instance.parallel), "the task times")

    def _with_operators(self, instance: Instance) -> Instance:
        """No station is allowed more operators than could be of use to it."""
        problem, cycle_time = self.problem, instance.cycle_time
        most = min(self._parallel, problem.operators or self._parallel)
        if not self._parallel:
            most = max(instance.operators_for([task], cycle_time) for task in range(instance.size))
        elif cycle_time:
            most = min(most, instance.operators_for(range(instance.size), cycle_time))
        if most > MOST_PARALLEL:
            raise InputError(
                f"at most {MOST_PARALLEL} parallel operators at a station are supported, "
                f"and this line could have {most}",
                "parallel",
            )
        operators = problem.operators or 0
        return replace(instance, parallel=most, as_needed=not self._parallel, operators=operators)

    def _cycle_time(self) -> int:
        return millionths(self.problem.cycle_time or Decimal(0)) // self.time_unit

    def _in_units(self, amounts: list[int], denominator: int = 1) -> list[int]:
        """Choose the time unit for times of `amounts / denominator` millionths, and convert."""
        problem = self.problem
        self.time_unit = time_unit(
            Fraction(math.gcd(*amounts), denominator),
            None if problem.cycle_time is None else millionths(problem.cycle_time),
            min(self._parallel or MOST_PARALLEL, MOST_PARALLEL) if problem.parallel else 0,
            bool(self._deviations),
        )
        divisor, factor = (self.time_unit * denominator).as_integer_ratio()
        return [amount * factor // divisor for amount in amounts]

    def _scaled_deviations(self) -> list[int]:
        """Each times the safety factor, in millionths of millionths. Empty if all are zero."""
        if not (factor := millionths(self.problem.safety_factor or Decimal(0))):
            return []
        scaled = [factor * millionths(task.deviation or Decimal(0)) for task in self._tasks]
        return scaled if any(scaled) else []

    def _variances(self) -> tuple[tuple[int, ...], int]:
        if not self._deviations:
            return (), 1
        unit = common_unit(self.time_unit * 10**6, Fraction(math.gcd(*self._deviations)))
        divisor, factor = unit.as_integer_ratio()
        variances = tuple([(each * factor // divisor) ** 2 for each in self._deviations])
        scale = int(self.time_unit * 10**6 / unit)
        if max(math.isqrt(sum(variances)), scale) > _LARGEST_MARGIN:
            raise InputError(
                "the deviations have too many digits to be compared exactly with the times; "
                "use fewer decimals in the deviations, the safety factor or the models' shares",
                "line.tasks",
            )
        return variances, scale

    def _named_times(self, names: list[str], missing: _Missing) -> list[list[int | _Missing]]:
        """For each task, its millionths under each of the names."""
        times = named_times(self.problem.line)
        return [list(map(times[task].get, names, repeat(missing))) for task in self.ids]

    @cached_property
    def _model_times(self) -> list[list[int]]:
        return self._named_times([model.name for model in self.problem.models], 0)

    def _plain_times(self) -> list[int]:
        shares = [millionths(model.share) for model in self.problem.models]
        if shares:
            amounts = [sum(map(operator.mul, shares, row)) for row in self._model_times]
        else:
            amounts = list(map(plain_times(self.problem.line).__getitem__, self.ids))
        return self._in_units(amounts, sum(shares) or 1)

    def _equipment_times(self) -> tuple[list[int], tuple[EquipmentType, ...]]:
        rows = self._named_times([entry.name for entry in self.problem.equipment], None)
        self._in_units([math.gcd(*filter(None, row)) for row in rows])
        divisor = int(self.time_unit)
        rows = [[time and time // divisor for time in row] for row in rows]
        columns = list(zip(*rows, strict=True))
        costs = [millionths(entry.cost) for entry in self.problem.equipment]
        self._cost_unit = math.gcd(*costs) or 1
        check_total(max(costs) // self._cost_unit * len(self.ids), "the equipment costs")
        limit = self._cycle_time()
        check_total(limit + max(sum(filter(None, c)) for c in columns), "the task times")
        equipment = tuple(
            EquipmentType(
                cost // self._cost_unit,
                tuple([None if time is None or time > limit else time for time in column]),
            )
            for cost, column in zip(costs, columns, strict=True)
        )
        shortest = [
            min([time for time in row if time is not None], default=limit + 1) for row in rows
        ]
        return shortest, equipment

    def _ceilings(self) -> Iterator[Resource]:
        models = self.problem.models
        columns = zip(*self._model_times, strict=True) if models else ()
        for model, times in zip(models, columns, strict=True):
            if model.ceiling is not None:
                divisor = math.gcd(*times) or 1
                if self.problem.parallel:
                    divisor = math.gcd(divisor, millionths(model.ceiling))
                limit = millionths(model.ceiling) // divisor
                check_total(sum(times) // divisor, f"the times of model {model.name}")
                if limit < sum(times) // divisor:
                    yield Resource(
                        limit,
                        tuple([time // divisor for time in times]),
                        bool(self.problem.parallel),
                    )

    @property
    def objective_unit(self) -> Fraction:
        """What 1 of the instance's objective is, in millionths."""
        if self.objective in (Objective.CYCLE_TIME, Objective.CAPACITY):
            return self.time_unit
        return Fraction(self._cost_unit if self.objective is Objective.COST else 10**6)

    def time(self, units: int) -> Decimal:
        """A time in the caller's unit."""
        unit = self.time_unit  # whole numbers multiply much faster than fractions
        return from_millionths(units * (unit.numerator if unit.denominator == 1 else unit))

    def balance(self, plan: Plan) -> Balance:
        """The plan in the caller's terms, without the empty stations that nothing forces."""
        fronts: list[list[str]] = [[] for _ in range(plan.station_count)]
        problem = self.problem
        if not (plan.back or problem.equipment or problem.parallel or problem.min_stations):
            for name, station in zip(self.ids, plan.stations, strict=True):
                fronts[station].append(name)
            return plain_balance(fronts if self.instance.positional else filter(None, fronts))
        backs: list[list[str]] = [[] for _ in fronts]
        for task, station in enumerate(plan.stations):
            (backs if task in plan.back else fronts)[station].append(self.ids[task])
        operators = self._staffing(plan) if self.instance.parallel else [1] * len(fronts)
        stations = []
        for number, (front, back) in enumerate(zip(fronts, backs, strict=True)):
            if front or back or self.instance.positional:
                kind = problem.equipment[plan.equipment[number]].name if problem.equipment else None
                stations.append(Station(front, back, kind, operators=operators[number]))
        stations += [Station()] * ((problem.min_stations or 0) - len(stations))
        return Balance(stations)

    def _staffing(self, plan: Plan) -> list[int]:
        """An invalid plan shows as an overload, and not as too many operators."""
        allowed = map(self.instance.allowed_operators, plan.tasks_by_station())
        return list(map(min, self.instance.staffing(plan), allowed))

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
