"""The most that a request may ask. These checks come before any work that grows with it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from taktline import Task
from taktline.quantities import LARGEST
from taktline.v1 import problem_pb2 as pb
from taktline.wire.columns import task_columns
from taktline_service.statuses import Code, RefusalError


@dataclass(frozen=True)
class RequestLimits:
    """Each field is the setting of the same name."""

    max_tasks: int = 10_000
    max_arcs: int = 200_000
    max_stations: int = 10_000
    max_variants: int = 100
    """Equipment types, product models, team members, or limits."""
    max_values: int = 1_000_000
    """All the strings, numbers and messages of a request."""
    max_message_bytes: int = 16 * 2**20
    max_id_length: int = 128
    max_name_length: int = 1000
    max_time: float = float(LARGEST)
    max_deadline: float = 86_400.0
    max_lanes: int = 16
    max_streams: int = 10_000

    def check(self, limit: str, amount: float, what: str, field: str) -> None:
        """Refuse an amount above one of the limits, and name that."""
        if amount > (most := getattr(self, limit)):
            name = limit.replace("_", "-")
            message = f"{what} is {amount:,.15g}, above the limit of {most:,.15g} ({name})"
            raise RefusalError(Code.INVALID_ARGUMENT, "LIMIT_EXCEEDED", message, field, limit=name)

    def check_problem(self, problem: pb.Problem) -> None:
        """Check all of a problem."""
        if self.check_outline(problem):
            self.check_named_values(problem.line.tasks)

    def check_named_values(self, tasks: Iterable[pb.Task | Task]) -> None:
        """Check the tasks' times and amounts by name. A `Task` gives them faster than a message."""
        for index, task in enumerate(tasks):
            longest = max(map(len, (*task.times, *task.amounts)), default=0)
            time = float(max(task.times.values(), default=0))
            if longest > self.max_id_length or time > self.max_time:
                at = f"problem.line.tasks[{index}]."
                self.check_ids(task.amounts, at + "amounts")
                self.check_ids(task.times, at + "times")
                self._check_times([time], at + "times")

    def check_outline(self, problem: pb.Problem) -> bool:
        """Check all but the named values, and say whether there are any.

        The sizes come first, so that what follows is bounded.
        """
        tasks, at = problem.line.tasks, "problem."
        self.check("max_tasks", len(tasks), "the number of tasks", at + "line.tasks")
        columns = task_columns(problem.line)
        self.check("max_arcs", len(columns.predecessors), "the number of arcs", at + "line.tasks")
        self._check_name(problem.line.name, at + "line.name")
        self.check_ids([problem.line.unit], at + "line.unit")
        self._check_times([problem.cycle_time], at + "cycle_time")
        self._check_station(problem.stations, at + "stations")
        for kind, entries in (("equipment", problem.equipment), ("models", problem.models)):
            self._check_variants(len(entries), at + kind)
            self.check_ids([entry.name for entry in entries], at + kind)
        self._check_times([model.ceiling for model in problem.models], at + "models")
        self._check_staffing(problem, at)
        self._check_station(len(problem.line.station_names), at + "line.station_names")
        self.check_ids(problem.line.station_names, at + "line.station_names")
        if not self._are_plainly_within(tasks, columns):
            for index, task in enumerate(tasks):
                self._check_task(task, f"{at}line.tasks[{index}].")
        self._check_rules(problem.rules, at + "rules.")
        self.check_ids(problem.current, at + "current")
        self._check_station(max(problem.current.values(), default=0), at + "current")
        return bool(columns.times or columns.amounts)

    def check_options(self, options: pb.Options) -> None:
        """Check the options as sent; the deadline's default is checked by `check_deadline`."""
        self.check("max_lanes", options.lanes, "the number of lanes", "options.lanes")
        self.check_ids(options.strategies, "options.strategies")
        self.check_balance(options.start, "options.start")

    def check_deadline(self, deadline: float) -> None:
        """Check the deadline in force."""
        self.check("max_deadline", deadline, "the deadline in seconds", "options.deadline")

    def check_balance(self, balance: pb.Balance, field: str) -> None:
        """Check a caller's balance, which need not be valid."""
        stations, field = balance.stations, f"{field}.stations"
        self.check("max_stations", len(stations), "the number of stations", field)
        placed = sum(len(station.tasks) + len(station.back_tasks) for station in stations)
        self.check("max_tasks", placed, "the number of tasks in the balance", field)
        scheduled = sum(len(station.schedule) for station in stations)
        self.check("max_tasks", scheduled, "the number of scheduled tasks", field)
        for index, station in enumerate(stations):
            ids = [*station.tasks, *station.back_tasks, station.equipment, station.staffed_by]
            ids += [entry.task for entry in station.schedule]
            operators = max([station.operators, *(entry.operator for entry in station.schedule)])
            self._check_operators(operators, f"{field}[{index}]")
            self.check_ids(ids, f"{field}[{index}]")

    def check_ids(self, ids: Iterable[str], field: str) -> None:
        """Check the length of ids, or of names that serve as ids."""
        self.check("max_id_length", max(map(len, ids), default=0), "the length of an id", field)

    def _are_plainly_within(self, tasks: Iterable[pb.Task], columns: Any) -> bool:
        """Whether `_check_task` would refuse none of the tasks."""
        ids = (columns.id, columns.predecessors, columns.machine, columns.category)
        named = tasks if columns.times or columns.amounts else ()
        return (
            all(max(map(len, each[:]), default=0) <= self.max_id_length for each in ids)
            and max(map(len, columns.name[:]), default=0) <= self.max_name_length
            and _longest_finite(columns.time[:] + columns.deviation[:]) <= self.max_time
            and all(max(len(each.times), len(each.amounts)) <= self.max_variants for each in named)
        )

    def _check_task(self, task: pb.Task, at: str) -> None:
        self.check_ids([task.id], at + "id")
        self.check_ids(task.predecessors, at + "predecessors")
        self._check_name(task.name, at + "name")
        self._check_times([task.time], at + "time")
        self.check_ids([task.machine], at + "machine")
        self.check_ids([task.category], at + "category")
        self._check_times([task.deviation], at + "deviation")
        for kind, by_name in (("times", task.times), ("amounts", task.amounts)):
            self._check_variants(len(by_name), at + kind)

    def _check_staffing(self, problem: pb.Problem, at: str) -> None:
        for name in ("parallel", "operators", "crew"):
            self._check_operators(getattr(problem, name), at + name)
        for kind, by_name in (("team", problem.team), ("limits", problem.limits)):
            self._check_variants(len(by_name), at + kind)
            self.check_ids(by_name, at + kind)
        self._check_operators(sum(problem.team.values()), at + "team")

    def _check_operators(self, count: int, field: str) -> None:
        self.check("max_stations", count, "the number of operators", field)

    def _check_rules(self, rules: pb.Rules, at: str) -> None:
        field = at + "allowed_stations"
        allowed = [entry.stations for entry in rules.allowed_stations.values()]
        self.check("max_values", sum(map(len, allowed)), "the number of allowed stations", field)
        self.check_ids(rules.allowed_stations, field)
        self._check_station(max((max(each, default=0) for each in allowed), default=0), field)
        kinds: dict[str, Any] = {"together": rules.together, "apart": rules.apart}
        for kind, groups in kinds.items():
            entries = len(groups) + sum(len(group.tasks) for group in groups)
            self.check("max_arcs", entries, "the number of groups and their tasks", at + kind)
            self.check_ids((task for group in groups for task in group.tasks), at + kind)

    def _check_variants(self, count: int, field: str) -> None:
        self.check("max_variants", count, "the number of names in the list", field)

    def _check_name(self, name: str, field: str) -> None:
        self.check("max_name_length", len(name), "the length of a name", field)

    def _check_station(self, number: int, field: str) -> None:
        self.check("max_stations", number, "the highest station", field)

    def _check_times(self, times: Iterable[float], field: str) -> None:
        self.check("max_time", _longest_finite(times), "a time", field)


def _longest_finite(times: Iterable[float]) -> float:
    """An infinite time is malformed whatever the limit, and the library says so."""
    return max(filter(math.isfinite, times), default=0)
