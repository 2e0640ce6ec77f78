"""Seeded problems: random lines, and variants derived from a given line."""

import random
from decimal import Decimal

from taktline import Balance, Equipment, Line, Problem, Rules, Task

_CYCLE_TIME = 1000


def random_line(size: int, seed: int) -> Problem:
    """A line with times of 5 to 70 % of the cycle, and one to three nearby predecessors a task."""
    draw = random.Random(seed)
    tasks = []
    for number in range(size):
        nearby = range(max(0, number - max(8, size // 10)), number)
        before = draw.sample(nearby, min(len(nearby), draw.randint(1, 3)))
        tasks.append(Task(str(number + 1), draw.randint(50, 700), [str(b + 1) for b in before]))
    return Problem(Line(tasks, f"random-{size}-{seed}"), cycle_time=_CYCLE_TIME)


def with_equipment(problem: Problem, seed: int) -> Problem:
    """Bukchin and Raviv's recipe (section 4.4) for equipment selection.

    Four types up to 50 tasks and five above, each costing 80 to 120. A task takes 0.5 to 1.5
    times its own time on each, and up to two cannot do it. Beyond the paper, a task that no type
    could do within the cycle time is drawn again.
    """
    draw = random.Random(seed)
    names = [f"E{number + 1}" for number in range(4 if len(problem.line) <= 50 else 5)]
    equipment = [Equipment(name, round(draw.uniform(80, 120))) for name in names]
    tasks = []
    for task in problem.line:
        times: dict[str, int] = {}
        while not any(time <= (problem.cycle_time or Decimal("inf")) for time in times.values()):
            times = {name: round(float(task.time or 0) * draw.uniform(0.5, 1.5)) for name in names}
            for name in draw.sample(names, draw.randint(0, 2)):
                del times[name]
        tasks.append(Task(task.id, None, task.predecessors, task.name, times))
    return problem.replace(line=Line(tasks, problem.line.name), equipment=equipment)


def with_rules(problem: Problem, seed: int) -> Problem:
    """Rules on a tenth of the tasks, all of which a random balance of the line satisfies.

    In turn: a pair that shares a station, a pair that may not, a task pinned to its station, and
    a task limited to within two stations of its own.
    """
    draw = random.Random(seed)
    station = _random_balance(problem, draw)
    free = list(station)
    draw.shuffle(free)
    together, apart, allowed = [], [], {}
    turn = 0
    while len(station) - len(free) < len(station) // 10:
        task = free.pop()
        here = station[task]
        mates = [other for other in free if station[other] == here]
        neighbours = [other for other in free if 0 < abs(station[other] - here) <= 2]
        if turn % 4 == 0 and mates:
            together.append((task, mates[0]))
            free.remove(mates[0])
        elif turn % 4 == 1 and neighbours:
            apart.append((task, neighbours[0]))
            free.remove(neighbours[0])
        else:
            reach = 0 if turn % 4 == 2 else 2
            allowed[task] = range(max(1, here - reach), here + reach + 1)
        turn += 1
    return problem.replace(rules=Rules(together, apart, allowed))


def with_displaced_tasks(problem: Problem, balance: Balance, seed: int, count: int) -> Problem:
    """The fewest moves on a line where `count` moves lead back to the balance.

    A twentieth of the tasks are pinned to it, and today's line differs by up to three stations.
    """
    draw, last = random.Random(seed), len(balance.stations)
    station = {task: n for n, each in enumerate(balance.stations, 1) for task in each.tasks}
    pinned = {task: [station[task]] for task in draw.sample(sorted(station), len(station) // 20)}
    today = dict(station)
    for task in draw.sample(sorted(station), count):
        near = range(max(1, station[task] - 3), min(last, station[task] + 3) + 1)
        today[task] = draw.choice([other for other in near if other != station[task]])
    rules = Rules(allowed_stations=pinned)
    return problem.replace(minimize="moves", stations=last, rules=rules, current=today)


def _random_balance(problem: Problem, draw: random.Random) -> dict[str, int]:
    """Fills each station with tasks drawn from those that are ready and fit."""
    stations: dict[str, int] = {}
    number, room = 0, Decimal(-1)
    while len(stations) < len(problem.line):
        fitting = [
            task
            for task in problem.line
            if task.id not in stations
            and (task.time or 0) <= room
            and all(before in stations for before in task.predecessors)
        ]
        if fitting:
            task = draw.choice(fitting)
            stations[task.id] = number
            room -= task.time or 0
        else:
            number, room = number + 1, problem.cycle_time or Decimal("inf")
    return stations
