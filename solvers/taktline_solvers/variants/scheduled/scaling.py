"""Between the caller's ids and decimals and the solvers' numbers, exactly."""

import math
from decimal import Decimal

from taktline import Balance, InputError, Objective, Problem, ScheduledTask, Side, Station
from taktline.problem import check_times
from taktline.quantities import from_millionths, millionths
from taktline_solvers.variants.scheduled.instance import EITHER, LEFT, RIGHT, Instance
from taktline_solvers.variants.scheduled.plan import Plan
from taktline_solvers.variants.station_rules import check_total, station_rules

_SIDES = {Side.LEFT: LEFT, Side.RIGHT: RIGHT, Side.EITHER: EITHER}
_LONGEST_TIMELINE = 2**60


class Scaling:
    """A problem as an `Instance`. Times count in the largest unit that divides them all.

    A task that starts as soon as it can starts after a sum of task times, so nothing is lost.
    """

    def __init__(self, problem: Problem, objective: Objective) -> None:
        check_times(problem)
        self.problem = problem
        tasks = problem.line.in_order()
        self.ids = [task.id for task in tasks]
        self.numbers = {task: number for number, task in enumerate(self.ids)}
        amounts = [millionths(task.time or Decimal(0)) for task in tasks]
        cycle_time = millionths(problem.cycle_time or Decimal(0))
        unit = math.gcd(*amounts)
        self.time_unit = (unit if 0 < unit <= cycle_time else math.gcd(unit, cycle_time)) or 1
        """In millionths."""
        times = tuple(amount // self.time_unit for amount in amounts)
        check_total(sum(times), "the task times")
        self.instance = instance = Instance(
            objective=objective,
            times=times,
            predecessors=tuple(
                tuple([self.numbers[before] for before in task.predecessors]) for task in tasks
            ),
            crew=min(problem.crew, problem.operators or len(tasks), len(tasks))
            if problem.crew
            else 2,
            sides=() if problem.crew else tuple(_SIDES[task.side] for task in tasks),
            cycle_time=min(cycle_time // self.time_unit, max(1, sum(times))),
            stations=problem.stations or 0,
            operators=problem.operators or 0,
            rules=station_rules(problem, objective, tasks),
            straight=_straight(problem, objective),
        )
        places = instance.crew * (instance.most_stations + 1)
        if places * (instance.cycle_time or instance.total_time) > _LONGEST_TIMELINE:
            raise InputError(
                "the task times have too many digits to be scheduled exactly on a line of this "
                "length; use fewer decimals",
                "line.tasks",
            )

    def time(self, units: int) -> Decimal:
        """A time in the caller's unit."""
        return from_millionths(units * self.time_unit)

    def balance(self, plan: Plan) -> Balance:
        """The plan in the caller's terms. A station lists its tasks by their starts."""
        times = self.instance.times
        schedules: list[list[ScheduledTask]] = [[] for _ in range(plan.station_count)]
        for task in sorted(range(len(times)), key=lambda t: (plan.starts[t], times[t] > 0)):
            schedules[plan.stations[task]].append(
                ScheduledTask(
                    self.ids[task], plan.operators[task] + 1, self.time(plan.starts[task])
                )
            )
        return Balance(
            [
                Station(
                    [entry.task for entry in schedule],
                    schedule=schedule,
                    operators=None if schedule else 0,
                )
                for schedule in schedules
            ]
        )

    def plan(self, balance: Balance) -> Plan:
        """A valid balance in the solvers' terms."""
        return self.instance.plan(
            (self.numbers[entry.task], number, entry.operator - 1, millionths(entry.start))
            for number, station in enumerate(balance.stations)
            for entry in station.schedule
        )


def _straight(problem: Problem, objective: Objective) -> Problem | None:
    """A straight line is a line of crews of one, and a good one where operators are scarce."""
    if not problem.crew:
        return None
    plain = problem.replace(crew=None, operators=None, stations=None, minimize=None)
    if objective is Objective.OPERATORS:
        return plain
    if objective is Objective.CYCLE_TIME and problem.operators:
        return plain.replace(stations=min(problem.operators, problem.stations or problem.operators))
    return None
