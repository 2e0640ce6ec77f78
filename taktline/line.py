"""Tasks and the precedences between them."""

import difflib
import heapq
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from typing import Any

from taktline.errors import InputError
from taktline.quantities import LARGEST, Number, all_millionths, choice, quantity

_MOST_IDS_SHOWN = 12
_SEQUENCES = (list, tuple)
_NAMED_TIME = "the time of task {task} for {name}"
_NAMED_AMOUNT = "the amount of {name} of task {task}"


def task_ids(ids: Iterable[str], what: str, path: str) -> tuple[str, ...]:
    """Freeze a list of ids. A bare string is refused, since it would be read letter by letter."""
    if not isinstance(ids, _SEQUENCES) and (isinstance(ids, str) or not isinstance(ids, Iterable)):
        raise InputError(f"{what} must be a list of task ids, not {ids!r}", path)
    frozen = tuple(ids)
    for each in frozen:
        if type(each) is not str:
            return tuple(map(str, frozen))
    return frozen


def _distinct(ids: Sequence[str]) -> tuple[str, ...]:
    return tuple(ids if len(ids) < 2 or len(set(ids)) == len(ids) else dict.fromkeys(ids))


def _by_name(given: Mapping[str, Any], what: str, task: str, path: str) -> dict[str, Decimal]:
    """Named quantities. A line may have 300,000, so sound decimals are checked all at once."""
    values = given.values()
    is_plain = set(map(type, values)) == {Decimal} and all(map(Decimal.is_finite, values))
    if is_plain and min(values) >= 0 and max(values) <= LARGEST:
        return dict(given)
    return {
        name: quantity(value, what.format(task=task, name=name), path)
        for name, value in given.items()
    }


class Side(StrEnum):
    """The side of a two-sided line from which a task is done."""

    EITHER = "either"
    LEFT = "left"
    RIGHT = "right"


@dataclass(frozen=True, init=False)
class Task:
    """One indivisible piece of work.

    Args:
        id: Names the task everywhere else.
        time: How long the task takes. Not used where `times` is.
        predecessors: The ids of the tasks that must be done first.
        name: A description for people.
        times: The time by equipment type or team member (no entry: it cannot do the task), or by
            product model (no entry: that model does not need the task).
        machine: The type of machine that the task needs, if any. See `Problem.max_machines`.
        amounts: What the task adds to each of `Problem.limits`, by name.
        deviation: The standard deviation of the task's time.
        side: The side from which the task is done on a two-sided line.
        category: A label for reports, such as `VA` or `NVA`. It does not affect the balance.

    Raises:
        InputError: A number is negative or not finite, or the side is unknown.
    """

    id: str
    time: Decimal | None
    predecessors: tuple[str, ...]
    name: str
    times: Mapping[str, Decimal] = field(hash=False)
    machine: str
    amounts: Mapping[str, Decimal] = field(hash=False)
    deviation: Decimal | None
    side: Side
    category: str

    def __init__(
        self,
        id: str,
        time: Number | None = None,
        predecessors: Iterable[str] = (),
        name: str = "",
        times: Mapping[str, Number] | None = None,
        *,
        machine: str = "",
        amounts: Mapping[str, Number] | None = None,
        deviation: Number | None = None,
        side: Side | str = Side.EITHER,
        category: str = "",
    ) -> None:
        if deviation is not None:
            deviation = quantity(deviation, f"the deviation of task {id}", "deviation")
        before = task_ids(predecessors, f"the predecessors of task {id}", "predecessors")
        own = self.__dict__  # quicker than `update`, and a line has thousands of tasks
        own["id"] = str(id)
        own["time"] = None if time is None else quantity(time, f"the time of task {id}", "time")
        own["predecessors"] = _distinct(before)
        own["name"] = name
        own["times"] = _by_name(times, _NAMED_TIME, id, "times") if times else {}
        own["machine"] = str(machine).strip() if machine else ""
        own["amounts"] = _by_name(amounts, _NAMED_AMOUNT, id, "amounts") if amounts else {}
        own["deviation"] = deviation
        own["side"] = side if type(side) is Side else choice(Side, side, "side")
        own["category"] = str(category).strip() if category else ""


def plain_tasks(rows: Iterable[tuple[str, Decimal, list[str], str]]) -> list[Task]:
    """As `Task` for each id, time, predecessors and name, but much quicker: none is checked."""
    tasks, either = [], Side.EITHER
    for id, time, before, name in rows:
        task = object.__new__(Task)
        own = task.__dict__
        own["id"], own["time"] = id, time
        own["predecessors"] = tuple(before) if len(before) < 2 else _distinct(before)
        own["name"], own["times"], own["machine"] = name, {}, ""
        own["amounts"], own["deviation"] = {}, None
        own["side"], own["category"] = either, ""
        tasks.append(task)
    return tasks


@dataclass(frozen=True, init=False)
class Line:
    """Tasks, in any order, with distinct ids and no precedence cycle.

    Args:
        tasks: At least one task.
        name: A description for people.
        unit: Labels the times in messages and reports. It converts nothing.
        station_names: What reports call the stations of today's line, from station 1 on. If
            `tasks` is a line, its names are kept by default.

    Raises:
        InputError: An id is empty or repeated, a predecessor is unknown, or there is a cycle.
    """

    tasks: tuple[Task, ...]
    name: str
    unit: str = field(compare=False)
    station_names: tuple[str, ...] = field(compare=False)

    def __init__(
        self,
        tasks: Iterable[Task],
        name: str = "",
        unit: str = "",
        *,
        station_names: Iterable[str] = (),
    ) -> None:
        names = tuple(station_names) or (tasks.station_names if isinstance(tasks, Line) else ())
        vars(self).update(tasks=tuple(tasks), name=name, unit=unit, station_names=names)
        if not self.tasks:
            raise InputError("the line has no tasks", "line.tasks")
        if len(self._order) < len(self.tasks):
            raise self._cycle_error()

    def __iter__(self) -> Iterator[Task]:
        return iter(self.tasks)

    def __len__(self) -> int:
        return len(self.tasks)

    def __contains__(self, task_id: object) -> bool:
        return task_id in self._positions

    def __getitem__(self, task_id: str) -> Task:
        return self.tasks[self._positions[task_id]]

    def in_order(self) -> tuple[Task, ...]:
        """The tasks in an order that can be worked, as near to the given one as possible."""
        return self._order

    @cached_property
    def _positions(self) -> dict[str, int]:
        positions: dict[str, int] = {}
        for position, task in enumerate(self.tasks):
            if not task.id.strip():
                fault = f"task number {position + 1} has an empty id"
            elif positions.setdefault(task.id, position) != position:
                fault = f"two tasks have the id {task.id}"
            else:
                continue
            raise InputError(fault, f"line.tasks[{position}].id")
        return positions

    def _is_in_order(self) -> bool:
        """Whether each task is listed after all its predecessors, as on most lines."""
        positions = self._positions
        for position, task in enumerate(self.tasks):
            for before in task.predecessors:
                if positions.get(before, position) >= position:
                    return False
        return True

    @cached_property
    def _order(self) -> tuple[Task, ...]:
        """Every task that no cycle holds up."""
        if self._is_in_order():
            return self.tasks
        positions = self._positions
        successors: list[list[int]] = [[] for _ in self.tasks]
        for position, task in enumerate(self.tasks):
            for before in task.predecessors:
                if before not in positions:
                    raise unknown_task(
                        self,
                        before,
                        f"task {task.id} has the predecessor",
                        f"line.tasks[{position}].predecessors",
                    )
                successors[positions[before]].append(position)
        waiting = [len(task.predecessors) for task in self.tasks]
        ready = [position for position, count in enumerate(waiting) if not count]
        order = []
        while ready:
            position = heapq.heappop(ready)
            order.append(self.tasks[position])
            for after in successors[position]:
                waiting[after] -= 1
                if not waiting[after]:
                    heapq.heappush(ready, after)
        return tuple(order)

    @cached_property
    def _millionths(self) -> dict[str, int]:
        return millionths_by_name(
            {task.id: task.time for task in self.tasks if task.time is not None and not task.times}
        )

    @cached_property
    def _named_millionths(self) -> dict[str, dict[str, int]]:
        return {task.id: millionths_by_name(task.times) for task in self.tasks}

    def _cycle_error(self) -> InputError:
        free = {task.id for task in self._order}
        current = next(task.id for task in self.tasks if task.id not in free)
        walked: dict[str, int] = {}
        while current not in walked:
            walked[current] = len(walked)
            current = next(task for task in self[current].predecessors if task not in free)
        cycle = [current, *reversed(list(walked)[walked[current] :])]
        if len(cycle) > _MOST_IDS_SHOWN:
            hidden = len(cycle) - _MOST_IDS_SHOWN
            cycle[_MOST_IDS_SHOWN - 2 : -2] = [f"({hidden} more)"]
        return InputError(
            "the precedences form a cycle: " + " -> ".join(cycle),
            f"line.tasks[{self._positions[current]}].predecessors",
        )


def plain_times(line: Line) -> Mapping[str, int]:
    """By id, the millionths of each task that has a single time. They are converted once."""
    return line._millionths


def named_times(line: Line) -> Mapping[str, Mapping[str, int]]:
    """By id and name, the millionths of each task's `times`. They are converted once."""
    return line._named_millionths


def millionths_by_name(values: Mapping[str, Decimal]) -> dict[str, int]:
    """Named quantities, such as a task's times or amounts, in millionths."""
    return dict(zip(values, all_millionths(values.values()), strict=True))


def unknown_task(line: Line, task_id: str, lead: str, path: str) -> InputError:
    """The error for a reference to a task that the line does not have."""
    known = {task.id.casefold(): task.id for task in line.tasks}
    close = difflib.get_close_matches(task_id.casefold()[:100], known, n=1)
    hint = f"; did you mean {known[close[0]]}?" if close else ""
    return InputError(f"{lead} {task_id}, which is not a task of the line{hint}", path)
