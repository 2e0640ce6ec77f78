"""The figures of a measured balance: idle time, efficiency, machines and chances."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import repeat

from taktline.balance import Evaluation, Violation
from taktline.checker.measurement import Measurement
from taktline.checker.variation import overrun_chance
from taktline.errors import abridged
from taktline.quantities import MILLION, all_from_millionths, from_millionths, millionths


def evaluation_of(measured: Measurement, violations: Iterable[Violation]) -> Evaluation:
    """The evaluation of a balance that has these violations."""
    problem, loads, cycle = measured.problem, measured.loads, measured.cycle_time
    costs = {entry.name: millionths(entry.cost) for entry in problem.equipment}
    stations = measured.balance.stations
    cost = sum(costs.get(station.equipment or "", 0) for station in stations) if costs else None
    work, idle, squares = _totals(measured)
    capacity = cycle * sum(measured.operators)
    counts_operators = problem.parallel or problem.scheduled or problem.operators
    return Evaluation(
        violations=tuple(replace(each, message=abridged(each.message)) for each in violations),
        cycle_time=from_millionths(math.ceil(cycle)),
        loads=all_from_millionths(map(round, loads)),
        idle_time=from_millionths(idle),
        efficiency=float(work / capacity) if capacity else 1.0,
        smoothness_index=math.sqrt(squares) / MILLION,
        cost=None if cost is None else from_millionths(cost),
        moves=measured.moves,
        model_loads=_decimals(measured.model_loads),
        operators=tuple(measured.operators) if counts_operators else (),
        machines=tuple(measured.machines),
        machines_needed=_machines_needed(measured),
        amounts=_decimals(measured.amounts),
        margins=tuple(
            from_millionths(total - load)
            for total, load in zip(measured.with_margins, loads, strict=False)
        ),
        overrun_chances=tuple(
            overrun_chance(load, variance, k * cycle)
            for variance, load, k in zip(measured.variances, loads, measured.cycles, strict=False)
            if not problem.scheduled
        ),
    )


def _decimals(sums: Mapping[str, Sequence[int]]) -> dict[str, tuple[Decimal, ...]]:
    return {name: all_from_millionths(each) for name, each in sums.items()}


def _totals(measured: Measurement) -> tuple[Fraction, Fraction, Fraction]:
    """The work, the idle time, and the summed squares of the operators' idle times.

    They are added as whole multiples of one fraction, since adding fractions is slow.
    """
    scale = measured.times.denominator
    loads = [load.numerator * (scale // load.denominator) for load in measured.loads]
    cycle, idle = int(measured.cycle_time * scale), 0
    squares: dict[int, int] = defaultdict(int)
    for load, operators in _shared_loads(measured, loads):
        time = operators * cycle - load
        idle += time if time > 0 else 0
        squares[operators] += time * time
    squared = sum(Fraction(total, k * scale**2) for k, total in squares.items())
    return Fraction(sum(loads), scale), Fraction(idle, scale), Fraction(squared)


def _shared_loads(measured: Measurement, loads: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Each load, with the number of operators who share it equally."""
    for index, operators in enumerate(measured.operators):
        if measured.schedules and measured.schedules[index]:
            own: dict[int, int] = defaultdict(int)
            for interval in measured.schedules[index]:
                own[interval.operator] += interval.end - interval.start
            yield from zip(own.values(), repeat(1))
        elif operators:
            yield loads[index], operators


def _machines_needed(measured: Measurement) -> dict[str, int]:
    """Operators work at the same time, so each needs a machine of every type that they use."""
    line = measured.problem.line
    needed: Counter[str] = Counter()
    for index, machines in enumerate(measured.machines):
        if measured.schedules and (schedule := measured.schedules[index]):
            uses = {(e.operator, line[e.task].machine) for e in schedule if e.task in line}
            needed.update(machine for _, machine in uses if machine)
        else:
            needed.update(dict.fromkeys(machines, measured.cycles[index]))
    return dict(sorted(needed.items()))
