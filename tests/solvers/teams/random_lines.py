"""Seeded lines with a team, each built around a balance."""

import random
from decimal import Decimal

from taktline import Balance, Problem, Rules, Station, Task, evaluate

OBJECTIVES = ("cycle_time", "stations", "moves")
FEATURES = (
    *("counts", "spare", "decimals", "together", "apart"),
    *("allowed", "limits", "machines", "max_moves"),
)


def planted(seed, size, stations, objective, features=(), squeeze=0.0):
    """A problem and a balance. `squeeze` is the chance that a rule ignores that balance."""
    draw = random.Random(f"{seed} {size} {objective} {features}")
    at = sorted([stations - 1, *(draw.randrange(stations) for _ in range(size - 1))])
    staff = [
        f"m{draw.randrange(stations - 1) if 'counts' in features else s}" for s in range(stations)
    ]
    team = {name: staff.count(name) for name in staff}
    if "spare" in features:
        team |= {"spare": 1}
    tasks = _tasks(draw, at, staff, team, "decimals" in features)
    groups = [[task for task, s in zip(tasks, at, strict=True) if s == n] for n in range(stations)]
    balance = Balance(
        Station([task.id for task in group], staffed_by=name)
        for group, name in zip(groups, staff, strict=True)
    )

    def squeezed():
        return draw.random() < squeeze

    problem = Problem(
        draw.sample(tasks, size),
        team=team,
        stations=stations if "spare" in features else None,
        minimize=objective,
        rules=_rules(draw, at, features, squeezed),
    )
    if objective != "cycle_time":
        longest = evaluate(problem, balance).cycle_time or 1
        problem = problem.replace(cycle_time=longest * (Decimal("0.7") if squeezed() else 1))
    if "limits" in features:
        most = max(sum(task.amounts["space"] for task in group) for group in groups)
        problem = problem.replace(limits={"space": max(1, most - 2 * squeezed())})
    if "machines" in features:
        most = max(len({task.machine for task in group} - {""}) for group in groups)
        problem = problem.replace(max_machines=max(1, most - squeezed()))
    if objective == "moves" or "max_moves" in features:
        today = {f"t{task}": station + 1 for task, station in enumerate(at)}
        moved = draw.sample(sorted(today), 3)
        today |= {task: draw.randint(1, stations + 1) for task in moved}
        if draw.random() < 0.3:
            del today[moved[0]]
        most = (draw.randrange(3) if squeezed() else 3) if "max_moves" in features else None
        problem = problem.replace(current=today, max_moves=most)
    return problem, balance


def _tasks(draw, at, staff, team, decimals):
    density, tasks = draw.choice((0.1, 0.25, 0.5)), []
    for task, station in enumerate(at):
        times = {}
        for name in team:
            own = name == staff[station]
            if own or draw.random() < 0.85:
                time = Decimal(draw.randint(0, 12 if own else 20))
                times[name] = time + Decimal(draw.randrange(10**6)) / 10**6 if decimals else time
        earlier = [f"t{t}" for t in range(max(0, task - 8), task) if draw.random() < density]
        machine = draw.choice(("", "", "press", "drill", f"tool {station}", f"tool {station}"))
        amounts = {"space": draw.randint(0, 4)}
        tasks.append(Task(f"t{task}", None, earlier, "", times, machine=machine, amounts=amounts))
    return tasks


def _rules(draw, at, features, squeezed):
    together, apart, allowed = [], [], {}
    for _ in range(2 + len(at) // 20):
        one, other = draw.sample(range(len(at)), 2)
        mate = other if squeezed() else draw.choice([t for t, s in enumerate(at) if s == at[one]])
        if "together" in features and mate != one:
            together.append((f"t{one}", f"t{mate}"))
        one, other = draw.sample(range(len(at)), 2)
        if "apart" in features and (at[one] != at[other] or squeezed()):
            apart.append((f"t{one}", f"t{other}"))
        if "allowed" in features:
            extra = draw.sample(range(1, at[-1] + 3), draw.randint(0, 2))
            allowed[f"t{other}"] = extra if extra and squeezed() else {at[other] + 1, *extra}
    return Rules(together, apart, allowed)


def some_features(seed):
    draw = random.Random(seed)
    return tuple(feature for feature in FEATURES if draw.random() < 0.35)
