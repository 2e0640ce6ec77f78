"""Seeded two-sided lines and crews: tiny ones, and larger ones built around a known balance."""

from decimal import Decimal
from random import Random

from taktline import Balance, Problem, Rules, ScheduledTask, Station, Task

KINDS = ("two-sided", "crew")
OBJECTIVES = ("stations", "operators", "cycle_time", "moves")
FEATURES = ("together", "apart", "allowed", "limits", "machines", "max_moves", "zero_times")


def tiny_problem(kind, objective, features, seed, size=6):
    """A line with exactly these features. It may have no balance."""
    random = Random(f"{kind} {objective} {features} {seed}")
    ids = [f"t{number}" for number in range(size)]
    density, unit = random.choice((0.15, 0.3, 0.5)), random.choice((1, 1, Decimal("0.25")))
    tasks = [
        Task(
            task,
            0
            if "zero_times" in features and random.random() < 0.3
            else random.randint(1, 9) * unit,
            [before for before in ids[:number] if random.random() < density],
            side=random.choice(("left", "right", "either")),
            machine=random.choice(("", "press", "drill", "welder")),
            amounts={"space": random.randint(0, 4)},
        )
        for number, task in enumerate(ids)
    ]
    stations = random.randint(1, 3) + bool({"apart", "limits", "machines"} & {*features})
    given = {"layout": kind} if kind == "two-sided" else {"crew": random.randint(2, 3)}
    if objective != "cycle_time":
        longest = max(task.time for task in tasks)
        given["cycle_time"] = longest + random.randint(longest == 0, 7) * unit
    limited = random.choice(("stations", "stations", "operators", "both"))
    if objective in ("cycle_time", "moves") or random.random() < 0.3:
        spare = objective != "cycle_time"
        given["stations"] = stations + spare if limited != "operators" else None
        given["operators"] = random.randint(2, 4) + spare if limited != "stations" else None
    if objective == "moves" or "max_moves" in features:
        today = sorted(random.randint(1, stations + 1) for _ in ids)
        given["current"] = {t: s for t, s in zip(ids, today, strict=True) if random.random() < 0.9}
        given["current"].setdefault(ids[0], 1)

    def groups(feature):
        return [random.sample(ids, 2) for _ in range(random.randint(1, 2)) if feature in features]

    pinned = random.sample(ids, 2) if "allowed" in features else ()
    return Problem(
        random.sample(tasks, size),
        minimize=objective,
        rules=Rules(
            groups("together"),
            groups("apart"),
            {task: random.sample(range(1, 5), random.randint(1, 3)) for task in pinned},
        ),
        limits={"space": random.randint(4, 8)} if "limits" in features else {},
        max_machines=random.randint(1, 2) if "machines" in features else None,
        max_moves=random.randint(0, 4) if "max_moves" in features else None,
        **given,
    )


def planted_problem(kind, objective, features, seed, size, cycle_time=100):
    """A problem, and a valid balance whose operators are nearly always busy."""
    random = Random(f"{kind} {objective} {features} {seed} {size}")
    crew = 2 if kind == "two-sided" else 3
    slots = _slots(random, size, crew, cycle_time)
    tasks, schedules = [], [[] for _ in range(slots[-1][0] + 1)]
    for number, (station, start, operator, time) in enumerate(slots):
        ended = [
            f"t{other}"
            for other, (where, begin, _, length) in enumerate(slots[:number])
            if number - other < 12 and (where < station or begin + length <= start)
        ]
        task = Task(
            f"t{number}",
            time,
            random.sample(ended, min(len(ended), random.randint(0, 3))),
            side=random.choice(("either", "right" if operator else "left")),
            machine=random.choice(("", f"m{station % 4}", f"m{(station + 1) % 4}")),
            amounts={"space": random.randint(0, 5)},
        )
        tasks.append(task)
        schedules[station].append(ScheduledTask(task.id, operator + 1, start))
    balance = Balance([Station([e.task for e in each], schedule=each) for each in schedules])
    given = {"layout": kind} if kind == "two-sided" else {"crew": crew}
    if objective != "cycle_time":
        given["cycle_time"] = cycle_time
    if objective in ("cycle_time", "moves"):
        given["stations"] = len(schedules)
    problem = Problem(tasks, minimize=objective, **given)
    if objective == "moves":
        features = (*features, "current")
    return _with_rules(random, problem, balance, features), balance


def _slots(random, size, crew, cycle_time):
    """The station, start, operator and time of each task, in the order of the line."""
    slots, station = [], 0
    longest = random.choice((cycle_time // 4, cycle_time // 2, cycle_time))
    while len(slots) < size:
        for operator in random.sample(range(crew), random.choice((crew, crew, crew - 1))):
            start = 0
            while start < cycle_time:
                time = min(random.randint(1, longest), cycle_time - start)
                slots.append((station, start, operator, time))
                start += time + (random.random() < 0.1)
        station += 1
    return sorted(slots)[:size]


def _with_rules(random, problem, balance, features):
    loads = [station.tasks for station in balance.stations]
    where = {task: number for number, load in enumerate(loads, 1) for task in load}
    count = len(where) // 20

    def wanted(feature, items):
        return items if feature in features else []

    pairs = [random.sample(sorted(where), 2) for _ in range(count)]
    rules = Rules(
        wanted("together", [random.sample(each, 2) for each in loads[::2] if len(each) > 1]),
        wanted("apart", [pair for pair in pairs if where[pair[0]] != where[pair[1]]]),
        {task: [where[task], where[task] + 1] for task, _ in wanted("allowed", pairs)},
    )
    space = max(sum(problem.line[task].amounts["space"] for task in load) for load in loads)
    moved = {task: random.randint(1, len(loads)) for _, task in pairs}
    return problem.replace(
        rules=rules,
        limits={"space": space} if "limits" in features else {},
        max_machines=2 if "machines" in features else None,
        current=where | moved if {"current", "max_moves"} & {*features} else {},
        max_moves=count if "max_moves" in features else None,
    )
