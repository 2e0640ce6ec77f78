"""Rules, limits, machine types and moves in whole numbers: all that concerns a station but time."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from taktline import InputError, Objective, Problem, Task
from taktline.quantities import millionths
from taktline_solvers.variants.features import Feature, set_fields

_LARGEST_TOTAL = 2**59
_FEATURES = {
    "together": Feature.TOGETHER,
    "apart": Feature.APART,
    "allowed": Feature.ALLOWED_STATIONS,
    "limits": Feature.LIMITS,
    "machines": Feature.MACHINES,
    "max_machines": Feature.MACHINES,
    "current": Feature.CURRENT_STATIONS,
    "max_moves": Feature.CURRENT_STATIONS,
}


@dataclass(frozen=True)
class Limit:
    """The `amounts` of a station's tasks sum to at most `limit`."""

    name: str
    limit: int
    amounts: tuple[int, ...]


@dataclass(frozen=True, kw_only=True)
class StationRules:
    """Tasks and stations count from 0. A limit that no station could break is left out."""

    together: tuple[tuple[int, ...], ...] = ()
    apart: tuple[tuple[int, ...], ...] = ()
    allowed: Mapping[int, tuple[int, ...]] = field(default_factory=dict)
    """The stations, ascending, of each task that may not go everywhere."""
    limits: tuple[Limit, ...] = ()
    machines: tuple[tuple[int, ...], ...] = ()
    """For each task, the machine types that it needs: none or one, unless tasks were merged."""
    max_machines: int | None = None
    current: Mapping[int, tuple[int, ...]] = field(default_factory=dict)
    """Today's station of each task that has one, or several if tasks were merged. It is empty
    unless moves are limited or minimised."""
    max_moves: int | None = None

    @property
    def features(self) -> frozenset[str]:
        """The kinds of rule that are present."""
        return set_fields(self, (), _FEATURES)

    @property
    def positional(self) -> bool:
        """Whether a station's number matters, so that an empty station cannot be dropped."""
        return bool(self.allowed or self.current)

    @property
    def last_named_station(self) -> int:
        """The highest station that a rule or today's line names, or -1."""
        named = (*self.allowed.values(), *self.current.values())
        return max((station for stations in named for station in stations), default=-1)

    def moves(self, stations: Sequence[int]) -> int:
        """How many tasks leave today's station, given the station of each."""
        return sum(stations[task] != s for task, today in self.current.items() for s in today)

    def merged(self, blocks: Sequence[Sequence[int]]) -> "StationRules":
        """The rules for one task per block. Each `together` group must lie within a block.

        Rules that contradict each other show as a block with no allowed station.
        """
        block_of = {task: block for block, tasks in enumerate(blocks) for task in tasks}
        allowed: dict[int, tuple[int, ...]] = {}
        for task, stations in self.allowed.items():
            shared = {*stations}.intersection(allowed.get(block_of[task], stations))
            allowed[block_of[task]] = tuple(sorted(shared))
        apart = [[block_of[task] for task in group] for group in self.apart]
        for group in (group for group in apart if len({*group}) < len(group)):
            allowed |= {block: () for block in group if group.count(block) > 1}
        current: dict[int, tuple[int, ...]] = {}
        for task, today in self.current.items():
            current[block_of[task]] = current.get(block_of[task], ()) + today
        return replace(
            self,
            together=(),
            apart=tuple(tuple(sorted({*group})) for group in apart),
            allowed=allowed,
            limits=tuple(
                replace(each, amounts=tuple(sum(each.amounts[t] for t in b) for b in blocks))
                for each in self.limits
            ),
            machines=tuple(
                tuple(sorted({machine for task in block for machine in self.machines[task]}))
                for block in (blocks if self.machines else ())
            ),
            current=current,
        )


def station_rules(problem: Problem, objective: Objective, tasks: Sequence[Task]) -> StationRules:
    """The problem's rules, with its tasks numbered by their place in `tasks`.

    Raises:
        InputError: The amounts under a limit have too many digits.
    """
    numbers = {task.id: number for number, task in enumerate(tasks)}
    rules = problem.rules
    counts_moves = objective is Objective.MOVES or problem.max_moves is not None
    types = {name: n for n, name in enumerate(sorted({task.machine for task in tasks} - {""}))}
    binding = problem.max_machines is not None and problem.max_machines < len(types)
    return StationRules(
        together=tuple(tuple(numbers[t] for t in g) for g in rules.together if len(g) > 1),
        apart=tuple(tuple(numbers[t] for t in g) for g in rules.apart if len(g) > 1),
        allowed={
            numbers[task]: tuple(station - 1 for station in stations)
            for task, stations in rules.allowed_stations.items()
        },
        limits=tuple(_limits(problem, tasks)),
        machines=tuple((types[t.machine],) if t.machine else () for t in tasks if binding),
        max_machines=problem.max_machines if binding else None,
        current={numbers[t]: (s - 1,) for t, s in problem.current.items() if counts_moves},
        max_moves=problem.max_moves,
    )


def check_total(total: int, what: str) -> None:
    """Refuse numbers whose sum, in their finest unit, is beyond what the kernels can add."""
    if total > _LARGEST_TOTAL:
        raise InputError(
            f"{what} have too many digits to be added exactly: in their finest unit they sum to "
            f"{total:.3g}, above the limit of 2^59; use fewer decimals",
            "line.tasks",
        )


def _limits(problem: Problem, tasks: Sequence[Task]) -> Iterator[Limit]:
    zero = Decimal(0)
    for name, most in problem.limits.items():
        amounts = [millionths(task.amounts.get(name, zero)) for task in tasks]
        if sum(amounts) > millionths(most):
            unit = math.gcd(*amounts)
            check_total(sum(amounts) // unit, f"the amounts of {name}")
            yield Limit(name, millionths(most) // unit, tuple(each // unit for each in amounts))
