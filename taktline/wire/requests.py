"""Problems, options and balances, to messages and back.

An `InputError` from here names its field relative to the problem or the options.
"""

import json
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from functools import lru_cache, partial
from typing import TypeVar

from google.protobuf import json_format

from taktline.balance import Balance, ScheduledTask, Station, plain_balance
from taktline.errors import InputError
from taktline.line import Line, Side, Task, plain_tasks
from taktline.options import Options
from taktline.problem import Equipment, Layout, Objective, Problem, ProductModel
from taktline.quantities import LARGEST
from taktline.rules import Rules
from taktline.v1 import problem_pb2 as pb
from taktline.v1.service_pb2 import SolveRequest
from taktline.wire.columns import station_columns, task_columns, used_fields
from taktline.wire.json_checks import check_request
from taktline.wire.scalars import (
    EnumCodec,
    decimal_of,
    decimals_of,
    exactly,
    optional,
    optional_decimal,
)

OBJECTIVES = EnumCodec(Objective, pb.Objective, "OBJECTIVE")
_LAYOUTS = EnumCodec(Layout, pb.Layout, "LAYOUT")
_SIDES = EnumCodec(Side, pb.Side, "SIDE")
_EITHER = Side.EITHER
_PLAIN_FIELDS = {"id", "time", "predecessors", "name"}
_LARGEST_TIME = float(LARGEST)
_LARGEST_INT32 = 2**31 - 1

_Entry = TypeVar("_Entry")
_Made = TypeVar("_Made")


def request_from_json(text: str) -> tuple[Problem, Options]:
    """Read a `SolveRequest` in protobuf's JSON form."""
    request = SolveRequest()
    try:
        check_request(json.loads(text), SolveRequest.DESCRIPTOR)
        json_format.Parse(text, request)
    except InputError:
        raise
    except (json_format.ParseError, ValueError, RecursionError) as error:
        cause = " ".join(str(error).split())[:400]
        raise InputError(f"this is not the JSON of a solve request: {cause}") from None
    return problem_from_proto(request.problem), options_from_proto(request.options)


def problem_from_proto(message: pb.Problem) -> Problem:
    """The problem, checked as any other."""
    tasks = _tasks_from_proto(message.line)
    line = Line(
        tasks, message.line.name, message.line.unit, station_names=message.line.station_names
    )
    if message.parallel_needed and message.HasField("parallel"):
        raise InputError("give `parallel` or `parallel_needed`, not both", "parallel")
    allowed = _in_line_order(message.rules.allowed_stations, line)
    return Problem(
        line,
        cycle_time=optional_decimal(message, "cycle_time"),
        stations=optional(message, "stations"),
        min_stations=optional(message, "min_stations"),
        minimize=OBJECTIVES.read(message.minimize, "minimize"),
        layout=_LAYOUTS.read(message.layout, "layout") or Layout.STRAIGHT,
        rules=Rules(
            [group.tasks[:] for group in message.rules.together],
            [group.tasks[:] for group in message.rules.apart],
            {task: entry.stations[:] for task, entry in allowed.items()},
        ),
        equipment=_each(
            lambda each: Equipment(each.name, decimal_of(each.cost)), message.equipment, "equipment"
        ),
        models=_each(_model_from_proto, message.models, "models"),
        current=_in_line_order(message.current, line),
        max_moves=optional(message, "max_moves"),
        smooth=message.smooth,
        parallel="needed" if message.parallel_needed else optional(message, "parallel"),
        operators=optional(message, "operators"),
        max_machines=optional(message, "max_machines"),
        limits=_decimals(message.limits),
        safety_factor=optional_decimal(message, "safety_factor"),
        team=dict(sorted(message.team.items())),
        crew=optional(message, "crew"),
    )


def problem_to_proto(problem: Problem) -> pb.Problem:
    """The message that reads back as this problem."""
    message = pb.Problem()
    write_problem(problem, message)
    return message


def write_problem(problem: Problem, message: pb.Problem) -> None:
    """Fill an empty message. Inside a request, this spares a copy of all the tasks."""
    _each(partial(_add_task, message.line.tasks.add), problem.line.tasks, "line.tasks")
    message.MergeFrom(_without_tasks(problem))


def _without_tasks(problem: Problem) -> pb.Problem:
    line, rules, moves = problem.line, problem.rules, problem.max_moves
    return pb.Problem(
        line=pb.Line(name=line.name, unit=line.unit, station_names=line.station_names),
        cycle_time=_double(problem.cycle_time, "cycle_time"),
        stations=problem.stations,
        min_stations=problem.min_stations,
        minimize=OBJECTIVES.write(problem.minimize),
        layout=_LAYOUTS.write(problem.layout),
        rules=pb.Rules(
            together=[pb.TaskGroup(tasks=group) for group in rules.together],
            apart=[pb.TaskGroup(tasks=group) for group in rules.apart],
            allowed_stations={
                task: pb.StationSet(stations=stations)
                for task, stations in rules.allowed_stations.items()
            },
        ),
        equipment=_each(
            lambda each: pb.Equipment(name=each.name, cost=exactly(each.cost, "cost")),
            problem.equipment,
            "equipment",
        ),
        models=_each(_model_to_proto, problem.models, "models"),
        current=problem.current,
        max_moves=None if moves is None else min(moves, _LARGEST_INT32),
        smooth=problem.smooth,
        parallel=problem.parallel if isinstance(problem.parallel, int) else None,
        parallel_needed=problem.parallel == "needed",
        operators=problem.operators,
        max_machines=problem.max_machines,
        limits=_doubles(problem.limits, "limits"),
        safety_factor=_double(problem.safety_factor, "safety_factor"),
        team=problem.team,
        crew=problem.crew,
    )


def options_from_proto(message: pb.Options) -> Options:
    """The options, with the library's defaults for what is unset."""
    return Options(
        deadline=message.deadline if message.HasField("deadline") else Options.deadline,
        search_time=optional(message, "search_time"),
        gap=message.gap,
        lanes=message.lanes if message.HasField("lanes") else Options.lanes,
        strategies=message.strategies[:],
        seed=message.seed,
        priority=message.priority,
        start=balance_from_proto(message.start) if message.HasField("start") else None,
    )


def options_to_proto(options: Options) -> pb.Options:
    """The message that reads back as these options."""
    return pb.Options(
        deadline=options.deadline,
        search_time=options.search_time,
        gap=options.gap,
        lanes=min(options.lanes, _LARGEST_INT32),
        strategies=options.strategies,
        seed=options.seed,
        priority=options.priority,
        start=None if options.start is None else balance_to_proto(options.start),
    )


def balance_from_proto(message: pb.Balance) -> Balance:
    """The balance, not yet checked against any problem."""
    if used_fields(station_columns(message)) == {"tasks"}:
        return plain_balance([station.tasks[:] for station in message.stations])
    return Balance(_each(_station_from_proto, message.stations, "stations"))


def balance_to_proto(balance: Balance) -> pb.Balance:
    """The message that reads back as this balance."""
    message = pb.Balance()
    for station in balance.stations:
        added = message.stations.add()
        added.tasks.extend(station.tasks)
        if station.back_tasks:
            added.back_tasks.extend(station.back_tasks)
        if station.equipment is not None:
            added.equipment = station.equipment
        if station.operators != 1 or station.schedule:
            added.operators = station.operators
        if station.staffed_by is not None:
            added.staffed_by = station.staffed_by
        for entry in station.schedule:
            added.schedule.add(task=entry.task, operator=entry.operator, start=float(entry.start))
    return message


def _each(convert: Callable[[_Entry], _Made], entries: Iterable[_Entry], path: str) -> list[_Made]:
    """Convert a list, and put the entry's place into the field of an error."""
    made: list[_Made] = []
    try:
        for entry in entries:
            made.append(convert(entry))
    except InputError as error:
        raise InputError(str(error), f"{path}[{len(made)}].{error.field}") from None
    return made


def _in_line_order(by_task: Mapping[str, _Entry], line: Line) -> dict[str, _Entry]:
    """A map's order differs from process to process, and results must not. Unknown ids stay."""
    if not by_task:
        return {}
    ids = [task.id for task in line.tasks if task.id in by_task]
    ids += sorted(task for task in by_task if task not in line)
    return {task: by_task[task] for task in ids}


def _decimals(doubles: Mapping[str, float]) -> dict[str, Decimal] | None:
    if not doubles:
        return None
    names = _sorted(tuple(doubles))
    return dict(zip(names, decimals_of([doubles[name] for name in names]), strict=True))


@lru_cache(maxsize=2)
def _sorted(names: tuple[str, ...]) -> tuple[str, ...]:
    """Most tasks of a line have the same names, and so need no copies of their own."""
    return tuple(sorted(names))


def _doubles(values: Mapping[str, Decimal], field: str) -> dict[str, float]:
    return {name: exactly(value, field) for name, value in values.items()}


def _double(value: Decimal | None, field: str) -> float | None:
    return None if value is None else exactly(value, field)


def _station_from_proto(station: pb.Station) -> Station:
    return Station(
        station.tasks[:],
        station.back_tasks[:],
        optional(station, "equipment"),
        operators=optional(station, "operators"),
        staffed_by=optional(station, "staffed_by"),
        schedule=_each(_scheduled_task_from_proto, station.schedule, "schedule"),
    )


def _scheduled_task_from_proto(entry: pb.ScheduledTask) -> ScheduledTask:
    return ScheduledTask(entry.task, entry.operator, decimal_of(entry.start))


def _tasks_from_proto(line: pb.Line) -> list[Task]:
    """On most lines every task has one time and none of the rarer fields, which are not read."""
    tasks, columns = line.tasks, task_columns(line)
    ids, times, names = columns.id[:], columns.time[:], columns.name[:]
    if used_fields(columns) <= _PLAIN_FIELDS and len(ids) == len(times) == len(tasks):
        distinct = list(set(times))
        if all(0 <= time <= _LARGEST_TIME for time in distinct):
            decimals = map(
                dict(zip(distinct, decimals_of(distinct), strict=True)).__getitem__, times
            )
            if len(names) < len(tasks):
                names = [task.name for task in tasks] if names else [""] * len(tasks)
            before = [task.predecessors[:] for task in tasks]
            return plain_tasks(zip(ids, decimals, before, names, strict=True))
    return _each(_task_from_proto, tasks, "line.tasks")


def _task_from_proto(task: pb.Task) -> Task:
    return Task(
        task.id,
        optional_decimal(task, "time"),
        task.predecessors[:],
        task.name,
        _decimals(task.times),
        machine=task.machine,
        amounts=_decimals(task.amounts),
        deviation=optional_decimal(task, "deviation"),
        side=_SIDES.read(task.side, "side") or _EITHER,
        category=task.category,
    )


def _add_task(add: Callable[[], pb.Task], task: Task) -> None:
    """Most tasks have few of their fields, and naming a field costs as much as setting it."""
    added = add()
    added.id = task.id
    if task.time is not None:
        added.time = exactly(task.time, "time")
    if task.predecessors:
        added.predecessors.extend(task.predecessors)
    if task.name:
        added.name = task.name
    if task.times:
        added.times.update(_doubles(task.times, "times"))
    if task.machine:
        added.machine = task.machine
    if task.amounts:
        added.amounts.update(_doubles(task.amounts, "amounts"))
    if task.deviation is not None:
        added.deviation = exactly(task.deviation, "deviation")
    if task.side is not _EITHER:
        added.side = _SIDES.write(task.side)
    if task.category:
        added.category = task.category


def _model_from_proto(model: pb.ProductModel) -> ProductModel:
    return ProductModel(model.name, decimal_of(model.share), optional_decimal(model, "ceiling"))


def _model_to_proto(model: ProductModel) -> pb.ProductModel:
    ceiling = _double(model.ceiling, "ceiling")
    return pb.ProductModel(name=model.name, share=exactly(model.share, "share"), ceiling=ceiling)
