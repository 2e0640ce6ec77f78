"""Tiny seeded problems of every kind, with the times that break careless bounds."""

import random
from decimal import Decimal

from taktline import Equipment, Problem, ProductModel, Rules, Task
from taktline_solvers.variants.additive.scaling import Scaling

FEATURES = ("together", "apart", "allowed", "models", "max_moves")

STATION_FEATURES = ("machines", "limits", "confidence")

KINDS = (
    *("stations", "cycle_time", "stations+u", "cycle_time+u", "cost", "capacity", "capacity+u"),
    *("moves", "moves+u"),
    *(f"{goal}+{each}" for goal in ("stations", "cycle_time") for each in FEATURES),
    *("stations+u+together", "stations+pinned", "cycle_time+u+pinned"),
    *(f"{goal}+mix" for goal in ("stations", "cycle_time", "moves")),
    *(f"{goal}+u+mix" for goal in ("stations", "cycle_time", "moves")),
)
"""An objective with features. `mix` draws several, and `pinned` pins every task."""


STAFFED_KINDS = (
    *(f"{goal}+{each}" for goal in ("stations", "cycle_time") for each in STATION_FEATURES),
    *("operators+parallel", "operators+needed", "cycle_time+parallel", "moves+parallel"),
    *("operators+parallel+confidence", "operators+needed+confidence", "operators+parallel+u"),
    *("operators+parallel+allowed", "operators+parallel+models", "cycle_time+parallel+confidence"),
    *("operators+parallel+limits+confidence", "moves+needed"),
    *(f"{goal}{u}+mix+all" for goal in ("stations", "cycle_time", "moves") for u in ("", "+u")),
    *(
        f"{goal}{u}+mix+all"
        for goal in (
            "operators+parallel",
            "operators+needed",
            "cycle_time+parallel",
            "moves+parallel",
        )
        for u in ("", "+u")
    ),
)
"""`all` draws several of the `STATION_FEATURES`."""


def random_times(draw, size):
    """A cycle time, and task times of which none is longer."""
    cycle = draw.choice([6, 12, 30, 60, 1000])
    style = draw.choice(["any", "any", "special", "equal", "middle", "short"])
    pool = {
        "any": range(cycle + 1),
        "special": [0, 0, 1, cycle // 3, cycle // 2, cycle // 2 + 1, 2 * cycle // 3, cycle],
        "equal": [draw.randint(1, cycle * 2 // 3) for _ in range(2)],
        "middle": range(cycle // 4, cycle * 2 // 3 + 1),
        "short": range(cycle // 2),
    }[style]
    times = [draw.choice(pool) for _ in range(size)]
    match draw.choice(["whole", "whole", "whole", "decimal", "huge"]):
        case "decimal":
            return Decimal(cycle) / 10, [Decimal(time) / 10 for time in times]
        case "huge":
            unit, hair = 10**7, Decimal("0.000001")
            return cycle * unit, [max(0, t * unit - draw.randint(0, 2) * hair) for t in times]
    return cycle, times


def random_problem(kind, seed, size=None):
    draw = random.Random(f"{kind} {seed}")
    objective, *features = kind.split("+")
    if "mix" in features:
        features += [each for each in FEATURES if draw.random() < 0.5]
    if "all" in features:
        features += [each for each in STATION_FEATURES if draw.random() < 0.5]
    size = size or draw.randint(1 if seed % 10 == 0 else 4, 7)
    cycle, times = random_times(draw, size)
    is_parallel = "parallel" in features or "needed" in features
    if is_parallel:
        times = [time * draw.choice([1, 1, 2]) if time < 10**9 else time for time in times]
    ids = [f"t{number}" for number in draw.sample(range(100), size)]
    density = draw.choice([0, 0.15, 0.3, 0.6])
    before = [[ids[p] for p in range(task) if draw.random() < density] for task in range(size)]
    needed = max(1, int(sum(times) / cycle) + 1)
    stations = min(size, needed + draw.randint(0, 2))

    fields = {"layout": "u" if "u" in features else "straight", "minimize": objective}
    by_name = [None] * size
    if objective == "cost":
        names = "ABC"[: draw.randint(1, 3)]
        fields["equipment"] = [Equipment(n, draw.choice([0, 2, 3, 5, "7.5"])) for n in names]
        by_name = [_times_by_name(draw, names, times, task, 0.85) for task in range(size)]
    if "models" in features:
        ceilings = [None, cycle, cycle * Decimal("1.2")]
        fields["models"] = [
            ProductModel(n, draw.randint(1, 3), draw.choice(ceilings)) for n in "XY"
        ]
        by_name = [_times_by_name(draw, "XY", times, task, 0.9) for task in range(size)]
    tasks = [
        Task(
            ids[t],
            times[t] if by_name[t] is None else None,
            before[t],
            times=by_name[t],
            **_station_needs(draw, features, times[t]),
        )
        for t in range(size)
    ]
    draw.shuffle(tasks)

    def near(task):
        """A station that roughly follows the working order, so that most rules can hold."""
        return max(1, 1 + task * stations // size + draw.choice([-1, 0, 0, 0, 0, 1]))

    def groups(feature):
        count = draw.randint(1, 2) if feature in features else 0
        return [draw.sample(ids, min(size, draw.choice([2, 2, 3]))) for _ in range(count)]

    allowed = {}
    if "allowed" in features:
        for task in draw.sample(range(size), min(size, 2)):
            allowed[ids[task]] = {
                near(task) + step for step in draw.sample(range(3), draw.randint(1, 2))
            }
    if "pinned" in features:
        allowed = {ids[task]: [near(task)] for task in range(size)}
    fields["rules"] = Rules(groups("together"), groups("apart"), allowed)
    if objective == "moves" or "max_moves" in features:
        fields["current"] = {ids[t]: near(t) for t in range(size) if t == 0 or draw.random() < 0.85}
    if "max_moves" in features:
        fields["max_moves"] = draw.randint(0, 4)
    if objective in ("stations", "cost", "moves", "operators"):
        fields["cycle_time"] = cycle
    if objective in ("cycle_time", "moves", "capacity"):
        fields["stations"] = stations
    if objective == "capacity":
        fields["min_stations"] = draw.randint(1, stations)
    if "machines" in features:
        fields["max_machines"] = draw.randint(1, 2)
    if "limits" in features:
        fields["limits"] = {"space": draw.choice([4, 6, "7.5"]), "weight": 9}
    if "confidence" in features:
        fields["safety_factor"] = draw.choice([1, 2, "1.644854"])
    if is_parallel:
        fields["parallel"] = "needed" if "needed" in features else draw.choice([1, 2, 2, 3, 3, 4])
        if objective != "operators" or draw.random() < 0.3:
            fields["operators"] = needed + draw.randint(0, 3)
            fields["stations"] = draw.choice([None, None, stations, max(1, stations - 1)])
    return Problem(tasks, **fields)


def _station_needs(draw, features, time):
    needs = {}
    if "machines" in features:
        needs["machine"] = draw.choice(["", "press", "press", "drill", "saw"])
    if "limits" in features:
        needs["amounts"] = {"space": draw.randint(0, 4), "weight": draw.choice([0, 0, 5])}
    if "confidence" in features:
        # Whole deviations of 3 and 4 make margins that fill a station exactly.
        share = Decimal(draw.choice([0, 5, 10, 20])) / 100
        is_small = 12 <= time <= 20
        needs["deviation"] = draw.choice([3, 4]) if is_small else round(min(time, 500) * share, 3)
    return needs


def _times_by_name(draw, names, times, task, chance):
    return {
        name: times[task] if draw.random() < 0.5 else draw.choice(times)
        for name in names
        if draw.random() < chance
    }


def random_instance(seed, size, u_shaped=False, density=None):
    """The fewest stations for a textbook line, as the solvers see it."""
    draw = random.Random(seed)
    cycle, times = random_times(draw, size)
    density = draw.choice([0, 0.15, 0.3, 0.6]) if density is None else density
    tasks = [
        Task(task, times[task], [p for p in range(task) if draw.random() < density])
        for task in range(size)
    ]
    problem = Problem(tasks, cycle_time=cycle, layout="u" if u_shaped else "straight")
    return Scaling(problem, problem.objective).instance
