"""A planner's changes to a balance. They may break rules: the checker then says which."""

from dataclasses import replace

from taktline import Balance, Layout, Problem, Station
from taktline.checker.evaluation import Checker
from taktline.staffing import completed, working_order
from taktline_service.http.page.fields import Fields
from taktline_service.statuses import invalid

_SIDES = 2


def lane_count(problem: Problem, balance: Balance) -> int:
    """The bars of each station: one, or one for each operator and a spare one within the limit."""
    if not problem.scheduled:
        return 1
    used = max((each.operator for s in balance.stations for each in s.schedule), default=0)
    return max(used, min(problem.crew, used + 1) if problem.crew else _SIDES)


class Arrangement:
    """A balance that is being changed, with the pins, which follow their tasks."""

    def __init__(
        self, problem: Problem, checker: Checker, balance: Balance, pins: dict[str, int]
    ) -> None:
        self._problem, self._checker = problem, checker
        self._stations = list(balance.stations)
        self.pins = dict(pins)

    @property
    def balance(self) -> Balance:
        """The balance as it is now."""
        return Balance(self._stations)

    def apply(self, change: Fields) -> None:
        """Make one change. One that has lost its meaning through an earlier one does nothing."""
        kind, task = change.get("kind", str), change.get("task", str)
        number = change.get("station", int)
        if kind == "move":
            self._move(task, number, max(change.get("lane", int), 1))
        elif kind == "step":
            lanes, (number, lane) = lane_count(self._problem, self.balance), self._place(task)
            index, lane = divmod((number - 1) * lanes + lane - 1 + change.get("by", int), lanes)
            self._move(task, index + 1, lane + 1)
        elif kind == "turn":
            number = self._place(task)[0]
            back = task not in self._stations[number - 1].back_tasks
            self._take(task, number)
            self._put(task, number, 1, back)
        elif kind not in ("staff", "remove"):
            raise invalid("there is no such kind of change", "changes")
        elif 1 <= number <= len(self._stations):
            if kind == "staff":
                self._staff(number, change.get("value", str))
            elif self._is_empty(number):
                del self._stations[number - 1]
                self.pins = {task: at - (at > number) for task, at in self.pins.items()}

    def _move(self, task: str, number: int, lane: int) -> None:
        stations, source = self._stations, self._place(task)[0]
        if not 1 <= number <= len(stations) + 1:
            return
        if number > len(stations):
            stations.append(self._new_station(stations[source - 1]))
        self._take(task, source)
        target = stations[number - 1]
        self._put(task, number, min(lane, lane_count(self._problem, self.balance)), back=False)
        if self._problem.layout is Layout.U:  # it goes to the side where it breaks less
            front, broken = stations[number - 1], self._broken()
            stations[number - 1] = target
            self._put(task, number, lane, back=True)
            if self._broken() >= broken:
                stations[number - 1] = front
        while self._is_empty(len(stations)):
            stations.pop()
        if task in self.pins:
            self.pins[task] = number

    def _place(self, task: str) -> tuple[int, int]:
        for number, station in enumerate(self._stations, 1):
            if task in self._problem.line and task in station.tasks + station.back_tasks:
                return number, next((e.operator for e in station.schedule if e.task == task), 1)
        raise invalid(f"the balance has no task {task}", "changes")

    def _take(self, task: str, number: int) -> None:
        station = self._stations[number - 1]
        front, back = (
            [t for t in side if t != task] for side in (station.tasks, station.back_tasks)
        )
        self._set(number, front, back, {})

    def _put(self, task: str, number: int, lane: int, back: bool) -> None:
        station = self._stations[number - 1]
        sides = [list(station.tasks), list(station.back_tasks)]
        sides[back].append(task)
        self._set(number, sides[0], sides[1], {task: lane})

    def _set(self, number: int, front: list[str], back: list[str], lanes: dict[str, int]) -> None:
        """The other tasks keep their operators and their order, and start as early as they can."""
        problem, station = self._problem, self._stations[number - 1]
        if problem.scheduled:
            starts = {each.task: each.start for each in station.schedule}
            front.sort(key=lambda task: (task not in starts, starts.get(task, 0)))
        front, back = (list(working_order(problem.line, side)) for side in (front, back))
        station = replace(station, tasks=tuple(front), back_tasks=tuple(back))
        if problem.scheduled:
            operators = {each.task: each.operator for each in station.schedule} | lanes
            (station,) = completed(problem, Balance([station]), operators, []).stations
        self._stations[number - 1] = replace(station, operators=max(station.operators, 1))

    def _staff(self, number: int, value: str) -> None:
        stations, team = self._stations, self._problem.team
        station = stations[number - 1]
        if team:
            busy = [index for index, each in enumerate(stations) if each.staffed_by == value]
            if busy and len(busy) >= team.get(value, 0):  # the two members change places
                stations[busy[-1]] = replace(stations[busy[-1]], staffed_by=station.staffed_by)
            stations[number - 1] = replace(station, staffed_by=value)
        elif self._problem.equipment:
            stations[number - 1] = replace(station, equipment=value)
        elif value.isascii() and value.isdecimal() and len(value) < 6:
            stations[number - 1] = replace(station, operators=int(value))

    def _new_station(self, like: Station) -> Station:
        busy = [each.staffed_by for each in self._stations]
        free = (name for name, count in self._problem.team.items() if busy.count(name) < count)
        return Station(equipment=like.equipment, staffed_by=next(free, like.staffed_by))

    def _is_empty(self, number: int) -> bool:
        station = self._stations[number - 1]
        return not (station.tasks or station.back_tasks)

    def _broken(self) -> int:
        return len(self._checker.evaluate(self.balance).violations)
