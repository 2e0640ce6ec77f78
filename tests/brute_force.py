"""The optimum of a tiny problem, by trying every load at every station.

It works on the caller's model in fractions, and knows no bound and no dominance rule.
"""

import math
from fractions import Fraction
from functools import cache
from itertools import count

from taktline import Layout, Objective

HAIR = Fraction(1, 10**6)


def _subsets(mask):
    subset = mask
    while subset:
        yield subset
        subset = (subset - 1) & mask
    yield 0


class _Search:
    def __init__(self, problem):
        self.problem = problem
        self.tasks = problem.line.in_order()
        self.bit = {task.id: 1 << index for index, task in enumerate(self.tasks)}
        self.everything = (1 << len(self.tasks)) - 1
        self.before = [self.mask(task.predecessors) for task in self.tasks]
        self.after = [
            self.mask(other.id for other in self.tasks if task.id in other.predecessors)
            for task in self.tasks
        ]
        self.members = cache(self.members)
        self.load = cache(self.load)
        self.next_loads = cache(self.next_loads)
        self.may_share = cache(self.may_share)
        self.moves_at = cache(self.moves_at)
        self.squared_margin = cache(self.squared_margin)
        self.fits = cache(self.fits)
        self.staffings = cache(self.staffings)
        self.least_cycle_time = cache(self.least_cycle_time)

    def mask(self, ids):
        return sum(self.bit[task] for task in set(ids))

    def members(self, mask):
        return [index for index in range(len(self.tasks)) if mask >> index & 1]

    def time(self, mask, name):
        return sum(Fraction(self.tasks[i].times.get(name, 0)) for i in self.members(mask))

    def load(self, mask):
        models = self.problem.models
        if not models:
            return sum(Fraction(self.tasks[i].time or 0) for i in self.members(mask))
        weighted = sum(Fraction(m.share) * self.time(mask, m.name) for m in models)
        return weighted / sum(Fraction(m.share) for m in models)

    def keeps_ceilings(self, load, operators):
        models = [model for model in self.problem.models if model.ceiling is not None]
        return all(self.time(load, m.name) <= operators * m.ceiling for m in models)

    def keeps_limits(self, load):
        problem, tasks = self.problem, [self.tasks[index] for index in self.members(load)]
        machines = {task.machine for task in tasks} - {""}
        return len(machines) <= (problem.max_machines or len(machines)) and all(
            sum(task.amounts.get(name, 0) for task in tasks) <= most
            for name, most in problem.limits.items()
        )

    def squared_margin(self, load):
        factor = Fraction(self.problem.safety_factor or 0)
        return sum(
            (factor * Fraction(self.tasks[i].deviation or 0)) ** 2 for i in self.members(load)
        )

    def fits(self, load, operators, cycle_time):
        room = operators * Fraction(cycle_time) - self.load(load)
        return room >= 0 and room**2 >= self.squared_margin(load)

    def least_cycle_time(self, load, operators):
        """In whole millionths, counting up from an estimate that is rounded down."""
        margin = math.isqrt(int(self.squared_margin(load) / HAIR**2)) * HAIR
        estimate = (self.load(load) + margin) / max(1, operators) // HAIR
        return next(c * HAIR for c in count(estimate) if self.fits(load, operators, c * HAIR))

    def staffings(self, load, cycle_time):
        """The numbers of operators that a station with this load may have."""
        parallel = self.problem.parallel
        if not parallel or not load:
            return [0 if parallel else 1]

        def suffice(tasks, k):
            in_time = cycle_time is None or self.fits(tasks, k, cycle_time)
            return in_time and self.keeps_ceilings(tasks, k)

        if parallel == "needed":
            alone = (1 << index for index in self.members(load))
            parallel = max(next(k for k in count(1) if suffice(task, k)) for task in alone)
        return [k for k in range(1, parallel + 1) if suffice(load, k)]

    def moves_at(self, load, number):
        """How many tasks move if this station takes the load; None if one is not allowed there."""
        problem, ids = self.problem, [self.tasks[index].id for index in self.members(load)]
        if any(number not in problem.rules.allowed_stations.get(task, [number]) for task in ids):
            return None
        return sum(problem.current.get(task, number) != number for task in ids)

    def best_staffed(self, combine, cycle_time, max_moves, operators):
        """The least `combine(load, operators, moves, rest)`, with parallel operators or margins."""
        problem = self.problem
        allowed = problem.rules.allowed_stations
        named = [*problem.current.values(), *map(max, allowed.values())]
        stations = problem.stations or len(self.tasks) + max(named, default=0)

        @cache
        def rest(left, number, moves_left, operators_left):
            best = math.inf if left else 0
            for load in self.next_loads(left) if left and number <= stations else ():
                moves = self.moves_at(load, number)
                if moves is None or moves > moves_left:
                    continue
                for k in self.staffings(load, cycle_time):
                    if k <= operators_left and (
                        cycle_time is None or self.fits(load, k, cycle_time)
                    ):
                        later = rest(
                            left & ~load, number + 1, moves_left - moves, operators_left - k
                        )
                        best = min(best, combine(load, k, moves, later))
            return best

        most_moves = math.inf if max_moves is None else max_moves
        return rest(self.everything, 1, most_moves, operators or math.inf)

    def next_loads(self, left):
        """Every set that precedence and the rules on sharing let the next station take."""
        found = []
        for load in filter(self.may_share, _subsets(left)):
            rest = left & ~load
            back = 0
            for index in self.members(load):
                if self.before[index] & (rest | back):
                    back |= 1 << index
            if back and self.problem.layout is Layout.STRAIGHT:
                continue
            if not any(self.after[index] & rest for index in self.members(back)):
                found.append(load)
        return found

    def may_share(self, load):
        rules = self.problem.rules
        return (
            all(load & self.mask(g) in (0, self.mask(g)) for g in rules.together)
            and all((load & self.mask(g)).bit_count() < 2 for g in rules.apart)
            and self.keeps_limits(load)
            and (self.problem.parallel or self.keeps_ceilings(load, 1))
        )

    def best(self, stations, combine, cycle_time=None, max_moves=None, exactly=False):
        """The least `combine(load, moves, rest)` over balances with at most so many stations."""

        @cache
        def rest(left, number, moves_left):
            if not left and (not exactly or number > stations):
                return 0
            best = math.inf
            for load in self.next_loads(left) if number <= stations else ():
                moves = self.moves_at(load, number)
                if (
                    moves is not None
                    and moves <= moves_left
                    and (cycle_time is None or self.load(load) <= cycle_time)
                ):
                    later = rest(left & ~load, number + 1, moves_left - moves)
                    best = min(best, combine(load, moves, later))
            return best

        return rest(self.everything, 1, math.inf if max_moves is None else max_moves)

    def cheapest_tool(self, load):
        return min(
            (
                Fraction(entry.cost)
                for entry in self.problem.equipment
                if all(entry.name in self.tasks[index].times for index in self.members(load))
                and self.time(load, entry.name) <= self.problem.cycle_time
            ),
            default=math.inf,
        )


@cache
def optimum(problem):
    """The least objective as a fraction, or None if there is no balance."""
    if problem.parallel or problem.safety_factor or problem.operators:
        return _staffed_optimum(problem)
    search = _Search(problem)
    limits = {"cycle_time": problem.cycle_time, "max_moves": problem.max_moves}

    def longest(load, moves, later):
        return max(search.load(load), later)

    match problem.objective:
        case Objective.STATIONS:
            named = [*problem.current.values(), *map(max, problem.rules.allowed_stations.values())]
            most = len(problem.line) + max(named, default=0)
            value = search.best(most, lambda load, moves, later: 1 + later, **limits)
        case Objective.CYCLE_TIME:
            value = search.best(problem.stations, longest, **limits)
        case Objective.MOVES:
            value = search.best(
                problem.stations, lambda load, moves, later: moves + later, **limits
            )
        case Objective.CAPACITY:
            counts = range(problem.min_stations, problem.stations + 1)
            value = min(count * search.best(count, longest) for count in counts)
        case Objective.COST:
            value = search.best(
                len(problem.line), lambda load, moves, later: search.cheapest_tool(load) + later
            )
    return None if value == math.inf else Fraction(value)


def _staffed_optimum(problem):
    search = _Search(problem)
    combine = {
        Objective.STATIONS: lambda load, k, moves, later: 1 + later,
        Objective.OPERATORS: lambda load, k, moves, later: k + later,
        Objective.MOVES: lambda load, k, moves, later: moves + later,
        Objective.CYCLE_TIME: lambda load, k, moves, later: max(
            search.least_cycle_time(load, k), later
        ),
    }[problem.objective]
    value = search.best_staffed(combine, problem.cycle_time, problem.max_moves, problem.operators)
    return None if value == math.inf else Fraction(value)


@cache
def most_stations(problem, best):
    """With parallel operators: the most stations with tasks, among the balances of this value."""
    limits = {
        "cycle_time": problem.cycle_time,
        "max_moves": problem.max_moves,
        "operators": problem.operators,
    }
    limits[{Objective.MOVES: "max_moves"}.get(problem.objective, problem.objective.value)] = best
    return -_Search(problem).best_staffed(lambda load, k, moves, later: later - bool(k), **limits)


def least_smoothness(problem, stations, cycle_time, max_moves):
    """The least smoothness index with exactly so many stations, of which some may be empty."""
    search = _Search(problem)
    cycle_time = Fraction(cycle_time)

    def squares(load, moves, later):
        return (cycle_time - search.load(load)) ** 2 + later

    return math.sqrt(search.best(stations, squares, cycle_time, max_moves, exactly=True))


def all_balances(instance):
    """Every valid assignment of a textbook instance's tasks to its stations, empty ones allowed."""

    def extend(stations, loads):
        task = len(stations)
        if task == instance.size:
            yield tuple(stations)
            return
        first = max((stations[before] for before in instance.predecessors[task]), default=0)
        for station in range(first, instance.stations):
            load = loads[station] + instance.times[task]
            if load <= instance.cycle_time:
                more = [*loads[:station], load, *loads[station + 1 :]]
                yield from extend([*stations, station], more)

    return extend([], [0] * instance.stations)


def fewest_stations(instance):
    """For lines too large to try every load: tries every order of work, a task at a time."""
    before = [sum(1 << task for task in tasks) for tasks in instance.predecessors]
    after = [sum(1 << task for task in tasks) for tasks in instance.successors]
    level = {(1 << instance.size) - 1: (1, 0)}
    for _ in range(instance.size):
        onward = {}
        for left, (stations, load) in level.items():
            for task, time in enumerate(instance.times):
                is_ready = not before[task] & left or (instance.u_shaped and not after[task] & left)
                if left >> task & 1 and is_ready:
                    fits = load + time <= instance.cycle_time
                    state = (stations, load + time) if fits else (stations + 1, time)
                    rest = left & ~(1 << task)
                    onward[rest] = min(state, onward.get(rest, state))
        level = onward
    return level[0][0]
