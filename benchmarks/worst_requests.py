"""The request of each kind that costs most to admit, within the service's default limits.

They are made as messages, which is much quicker than making a `Problem` and converting it.
"""

import random
from collections.abc import Callable
from typing import Any

from taktline.v1 import problem_pb2 as pb
from taktline_service.limits import RequestLimits

_LIMITS = RequestLimits()
_TASKS, _VARIANTS = _LIMITS.max_tasks, _LIMITS.max_variants
_ARCS_PER_TASK = _LIMITS.max_arcs // _TASKS
_NAMED_TIMES = (_LIMITS.max_values - 5 * _TASKS) // 3
"""So many entries of `Task.times` or `Task.amounts` fit, each being three values."""
_CYCLE: dict[str, Any] = {"cycle_time": 1000}
_STATIONS: dict[str, Any] = {"stations": 4000}


def line(tasks: int = _TASKS, arcs: int = 0, reach: int = 500, **fields: Any) -> pb.Problem:
    """Times of 250 to 750, and so many predecessors a task among those within reach."""
    draw, problem = random.Random(0), pb.Problem(**fields)
    for number in range(tasks):
        nearby = range(max(0, number - reach), number)
        before = map(str, draw.sample(nearby, min(arcs, len(nearby))))
        problem.line.tasks.add(id=str(number), time=draw.randint(250, 750), predecessors=before)
    return problem


def _each_task(problem: pb.Problem, **values: Callable[[random.Random], object]) -> pb.Problem:
    draw = random.Random(1)
    for task in problem.line.tasks:
        task.MergeFrom(pb.Task(**{name: make(draw) for name, make in values.items()}))  # type: ignore[arg-type]
    return problem


def _names(count: int) -> list[str]:
    return [f"v{number}" for number in range(count)]


def _by_name(count: int, field: str = "times", **fields: Any) -> pb.Problem:
    """As many tasks as fit with a value for each of so many names. No two values are the same."""
    problem, names = line(min(_TASKS, _NAMED_TIMES // count), **fields), _names(count)
    for task in problem.line.tasks if field == "times" else ():
        task.ClearField("time")
    return _each_task(
        problem, **{field: lambda draw: {n: round(draw.uniform(250, 750), 3) for n in names}}
    )


def _equipment(count: int) -> pb.Problem:
    kinds = [pb.Equipment(name=name, cost=100 + cost) for cost, name in enumerate(_names(count))]
    return _by_name(count, equipment=kinds, **_CYCLE)


def _models(count: int) -> pb.Problem:
    models = [pb.ProductModel(name=name, share=1, ceiling=1100) for name in _names(count)]
    return _by_name(count, models=models, **_CYCLE)


def _team(members: int, each: int, **fields: Any) -> pb.Problem:
    return _by_name(members, team=dict.fromkeys(_names(members), each), **fields)


def _groups(kind: str, count: int, size: int, **fields: Any) -> pb.Problem:
    draw, problem = random.Random(2), line(**fields)
    for number in range(count):
        neighbours = range(number * size, (number + 1) * size)
        tasks = draw.sample(range(_TASKS), size) if kind == "apart" else neighbours
        getattr(problem.rules, kind).add(tasks=map(str, tasks))
    return problem


def _allowed() -> pb.Problem:
    draw, problem = random.Random(3), line(**_CYCLE)
    for task in problem.line.tasks:
        stations = draw.sample(range(1, _LIMITS.max_stations + 1), 90)
        problem.rules.allowed_stations[task.id].stations.extend(sorted(stations))
    return problem


def _moves(**fields: Any) -> pb.Problem:
    return line(arcs=2, current={str(task): 1 + task * 2 // 5 for task in range(_TASKS)}, **fields)


def _long_text() -> pb.Problem:
    problem = line(arcs=3, **_CYCLE)
    for task in problem.line.tasks:
        task.id, task.name = task.id.zfill(_LIMITS.max_id_length), "n" * _LIMITS.max_name_length
        task.predecessors[:] = [id.zfill(_LIMITS.max_id_length) for id in task.predecessors]
    return problem


def _machines() -> pb.Problem:
    problem = line(arcs=2, max_machines=2, **_CYCLE)
    return _each_task(problem, machine=lambda draw: f"m{draw.randrange(_TASKS)}")


def _confidence(**fields: Any) -> pb.Problem:
    problem = line(arcs=2, safety_factor=1.644854, **fields)
    return _each_task(problem, deviation=lambda draw: round(draw.uniform(1, 100), 3))


def _two_sided(**fields: Any) -> pb.Problem:
    sides = (pb.SIDE_EITHER, pb.SIDE_LEFT, pb.SIDE_RIGHT)
    problem = line(layout=pb.LAYOUT_TWO_SIDED, **fields)
    return _each_task(problem, side=lambda draw: draw.choice(sides))


WORST: dict[str, Callable[[], pb.Problem]] = {
    "cycle-time": lambda: line(**_CYCLE),
    "cycle-time-dense": lambda: line(arcs=_ARCS_PER_TASK, **_CYCLE),
    "stations": lambda: line(**_STATIONS),
    "stations-dense": lambda: line(arcs=_ARCS_PER_TASK, **_STATIONS),
    "chain": lambda: line(arcs=1, reach=1, **_STATIONS),
    "two-stations": lambda: line(stations=2),
    "smooth": lambda: line(smooth=True, **_STATIONS),
    "range": lambda: line(min_stations=3901, **_STATIONS),
    "long-text": _long_text,
    "u-cycle-time": lambda: line(layout=pb.LAYOUT_U, arcs=_ARCS_PER_TASK, **_CYCLE),
    "u-stations": lambda: line(layout=pb.LAYOUT_U, **_STATIONS),
    "apart-groups": lambda: _groups("apart", 39, 5000, **_CYCLE),
    "apart-groups-stations": lambda: _groups("apart", 39, 5000, stations=_TASKS),
    "apart-pairs": lambda: _groups("apart", _LIMITS.max_arcs // 3, 2, **_CYCLE),
    "together": lambda: _groups("together", _TASKS // 2, 2, arcs=2, **_STATIONS),
    "allowed-stations": _allowed,
    "moves": lambda: _moves(max_moves=5000, **_STATIONS),
    "fewest-moves": lambda: _moves(cycle_time=1600, minimize=pb.OBJECTIVE_MOVES, **_STATIONS),
    "equipment-100": lambda: _equipment(_VARIANTS),
    "equipment-31": lambda: _equipment(_NAMED_TIMES // _TASKS),
    "models-100": lambda: _models(_VARIANTS),
    "models-31": lambda: _models(_NAMED_TIMES // _TASKS),
    "parallel": lambda: line(cycle_time=300, parallel=100),
    "parallel-needed": lambda: line(cycle_time=30, parallel_needed=True),
    "operators": lambda: line(operators=_TASKS, parallel=100),
    "machines": _machines,
    "limits": lambda: _by_name(
        _VARIANTS, "amounts", limits=dict.fromkeys(_names(_VARIANTS), 1100), **_CYCLE
    ),
    "confidence": lambda: _confidence(**_CYCLE),
    "confidence-stations": lambda: _confidence(**_STATIONS),
    "team": lambda: _team(_VARIANTS, 1),
    "team-cycle-time": lambda: _team(_NAMED_TIMES // _TASKS, 300, **_CYCLE),
    "two-sided": lambda: _two_sided(arcs=_ARCS_PER_TASK, **_CYCLE),
    "two-sided-stations": lambda: _two_sided(stations=2000),
    "crew": lambda: line(crew=100, **_CYCLE),
    "crew-stations": lambda: line(crew=4, stations=1000, arcs=2),
}
