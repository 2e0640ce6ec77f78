from collections.abc import Sequence
import enum
from typing import overload


ASSERTIONS: bool = False

class Graph:
    """Precedences and their transitive closure."""

    def __init__(self, times: Sequence[int], predecessors: Sequence[Sequence[int]]) -> None: ...

    @property
    def time_before(self) -> list[int]:
        """For each task, the time of all its direct and indirect predecessors."""

    @property
    def time_after(self) -> list[int]: ...

    @property
    def count_before(self) -> list[int]: ...

    @property
    def count_after(self) -> list[int]: ...

CANNOT: int = 2305843009213693952

class EquipmentType:
    def __init__(self, cost: int, times: Sequence[int]) -> None: ...

class Resource:
    def __init__(self, limit: int, amounts: Sequence[int], per_operator: bool = False) -> None: ...

class Machines:
    def __init__(self, of: Sequence[Sequence[int]], most: int) -> None: ...

class Variation:
    def __init__(self, high: Sequence[int], low: Sequence[int], scale: int) -> None:
        """Each variance comes as its upper and lower 64 bits."""

class Parallel:
    def __init__(self, most: int, positions: int, limited: bool, needed: Sequence[int]) -> None: ...

class Pruning:
    """The pruning rules and bounds that searches may use."""

    def __init__(self, *, maximal_loads: bool, jackson: bool, raised_times: bool, forced_task: bool, fewer_stations: bool, heads_and_tails: bool, measures: bool, counting_measures: bool = False, dominant_states: bool = False, idle_ends: bool = False) -> None: ...

class Constraints:
    """A problem without its cycle time and number of stations."""

    def __init__(self, graph: Graph, u_shaped: bool, equipment: Sequence[EquipmentType], resources: Sequence[Resource], together: Sequence[Sequence[int]], apart: Sequence[Sequence[int]], allowed: Sequence[Sequence[int]], current: Sequence[Sequence[int]], pruning: Pruning, machines: Machines | None = None, variation: Variation | None = None, parallel: Parallel | None = None) -> None: ...

class Measure:
    """Weights under which no load exceeds a capacity."""

    @property
    def weights(self) -> list[int]: ...

    @property
    def capacity(self) -> int: ...

    @property
    def stations(self) -> int: ...

def stepped_measure(times: Sequence[int], cycle: int, k: int) -> Measure: ...

def threshold_measure(times: Sequence[int], cycle: int) -> Measure: ...

class CostBound:
    """Prices of tasks that bound the cost of equipment."""

    @overload
    def __init__(self) -> None: ...

    @overload
    def __init__(self, prices: Sequence[int], weight: int, cost: int) -> None: ...

    @property
    def prices(self) -> list[int]: ...

    @property
    def weight(self) -> int: ...

    @property
    def cost(self) -> int: ...

    def least_cost(self, total: int) -> int: ...

class Feasibility:
    """The constraints at a cycle time, with at most so many stations."""

    def __init__(self, constraints: Constraints, cycle: int, stations: int, tighten: bool) -> None: ...

    def add_measure(self, measure: Measure) -> None: ...

    def inherit(self, looser: Feasibility) -> None: ...

    @property
    def cycle(self) -> int: ...

    @property
    def stations(self) -> int: ...

    @property
    def times(self) -> list[int]: ...

    @property
    def bound(self) -> int: ...

    @property
    def setup_work(self) -> int: ...

    @property
    def stations_before(self) -> list[int]: ...

    @property
    def stations_after(self) -> list[int]: ...

class Relaxation:
    """The bin-packing relaxation of all tasks."""

    def __init__(self, feasibility: Feasibility, by_task: bool) -> None: ...

    @staticmethod
    def suits_tasks(feasibility: Feasibility) -> bool: ...

    def run(self, budget: int, enough: float = -1.0) -> int: ...

    def measure(self) -> Measure: ...

    def cost_bound(self) -> CostBound: ...

    @property
    def finished(self) -> bool: ...

    @property
    def value(self) -> float: ...

EVERY_BRANCH: int = 2147483647

class Direction(enum.Enum):
    FORWARD = 0

    BACKWARD = 1

class Target:
    """The most stations and cost that a balance may have."""

    def __init__(self, stations: int, cost: int, extra: int = 2147483647, spare_is_extra: bool = False) -> None: ...

class Assignment:
    @property
    def stations(self) -> list[int]: ...

    @property
    def equipment(self) -> list[int]: ...

    @property
    def station_count(self) -> int: ...

    @property
    def cost(self) -> int: ...

class BeamSettings:
    def __init__(self, *, direction: Direction, width: int, children: int, load_work: int, fan: int = 2147483647, ready_bonus: float = 0.0, cost_weight: float = 0.0, taper: float = 0.0, bounded: bool = False, retreats: int = 0) -> None: ...

class Beam:
    """A resumable beam search."""

    def __init__(self, feasibility: Feasibility, target: Target, settings: BeamSettings, weights: Sequence[float], priorities: Sequence[float], cost_bound: CostBound) -> None: ...

    def run(self, budget: int) -> int: ...

    @property
    def depth(self) -> int: ...

    @property
    def finished(self) -> bool: ...

    @property
    def best(self) -> Assignment | None: ...

class Exact:
    """A resumable branch, bound and remember search."""

    def __init__(self, feasibility: Feasibility, target: Target, direction: Direction, weights: Sequence[float], cost_weight: float, cost_bound: CostBound, learning: bool) -> None: ...

    def run(self, budget: int, memory: int) -> int: ...

    def learn_from(self, other: Exact) -> None: ...

    def tighten(self, target: Target) -> None: ...

    @property
    def found(self) -> Assignment | None: ...

    @property
    def exhausted(self) -> bool: ...

    @property
    def open_count(self) -> int: ...

    @property
    def closed_count(self) -> int: ...

    @property
    def expanded(self) -> int: ...

    @property
    def bytes(self) -> int: ...

class PriorityRule(enum.Enum):
    MAX_TIME = 0

    MAX_PW = 1

    MAX_F = 2

    MAX_IF = 3

    MAX_TIME_L = 4

    MAX_TIME_SLACK = 5

    MAX_TS_AVAIL = 6

    RANDOM = 7

class PriorityDirection(enum.Enum):
    FORWARD = 0

    BACKWARD = 1

    BOTH = 2

class PriorityPass:
    """One priority rule, for any cycle time."""

    def __init__(self, graph: Graph, rule: PriorityRule, direction: PriorityDirection, dynamic: bool, task_oriented: bool, seed: int) -> None: ...

    def start(self, cycle_time: int, aim: int) -> None:
        """
        Begin a pass. The rules that need latest stations reckon with `aim` stations.
        """

    def run(self, budget: int) -> int:
        """Go on; return the work done."""

    @property
    def done(self) -> bool: ...

    @property
    def station_count(self) -> int: ...

    @property
    def largest_load(self) -> int: ...

    @property
    def stations(self) -> list[int]: ...

class TabuLength(enum.Enum):
    F7 = 0

    F15 = 1

    S15 = 2

    DTL = 3

class TabuConflict(enum.Enum):
    C1 = 0

    C2 = 1

    C3 = 2

class TabuSettings:
    def __init__(self, length: TabuLength, moving_gap: bool, aspiration: bool, conflict: TabuConflict, frequency_memory: bool, even_ties: bool, descent: bool, iterations: int) -> None: ...

class TabuRecord:
    """What a tabu search has done so far."""

    @property
    def iterations(self) -> int: ...

    @property
    def best_iteration(self) -> int: ...

    @property
    def aspirations(self) -> int: ...

    @property
    def conflicts(self) -> int: ...

class TabuSearch:
    """Shortens the cycle time of a balance."""

    def __init__(self, graph: Graph, start: Sequence[int], stations: int, settings: TabuSettings, seed: int) -> None: ...

    def run(self, budget: int, target: int) -> int:
        """Go on, at most until the cycle time is `target`; return the work done."""

    @property
    def done(self) -> bool: ...

    @property
    def best_cycle_time(self) -> int: ...

    @property
    def best_stations(self) -> list[int]: ...

    @property
    def record(self) -> TabuRecord: ...

class Smoothing:
    """Simulated annealing towards even loads."""

    def __init__(self, constraints: Constraints, cycle: int, most_moves: int, stages: Sequence[int], types: Sequence[int], seed: int) -> None: ...

    def run(self, budget: int, temperature: float) -> int: ...

    @property
    def best(self) -> list[int]: ...

    @property
    def best_squares(self) -> float: ...

class Annealing:
    """Simulated annealing towards fewer stations."""

    def __init__(self, constraints: Constraints, cycle: int, stations: Sequence[int], weights: Sequence[float], seed: int) -> None: ...

    def run(self, budget: int, temperature: float) -> int: ...

    def loosen(self, cycle: int) -> None: ...

    @property
    def station_count(self) -> int: ...

    @property
    def stations(self) -> list[int]: ...

CLOSED: int = -1

class RepairSettings:
    def __init__(self, *, most_moves: int, budget: int, retype: bool, move_weight: float, margin_weight: float) -> None: ...

class RepairState:
    @property
    def distance(self) -> float: ...

    @property
    def moves(self) -> int: ...

    @property
    def stages(self) -> list[int]: ...

    @property
    def types(self) -> list[int]: ...

class Repair:
    """A resumable search that mends a balance."""

    def __init__(self, feasibility: Feasibility, settings: RepairSettings, stages: Sequence[int], types: Sequence[int], seed: int) -> None: ...

    def run(self, budget: int) -> int: ...

    def limit_moves(self, most: int) -> None: ...

    @property
    def solved(self) -> bool: ...

    @property
    def nearest(self) -> RepairState:
        """The best state so far: the solution, once solved."""

def load_shares(times: Sequence[int], cycle: int, odds: Sequence[float], idle_odds: float) -> list[float]: ...

def next_fit(constraints: Constraints, cycle: int) -> Assignment | None: ...

class ScheduledRules:
    """The pruning rules that searches may use."""

    def __init__(self, *, idle_gaps: bool, maximal_loads: bool, identical_operators: bool, fewer_stations: bool, other_loads: bool) -> None: ...

class ScheduledLine:
    """A line with several operators at a station."""

    def __init__(self, constraints: Constraints, crew: int, sides: Sequence[int], rules: ScheduledRules) -> None: ...

def find_scheduled_partners(line: ScheduledLine, packing: Feasibility) -> None: ...

class ScheduledQuestion:
    """Is there a balance within these limits?"""

    def __init__(self, line: ScheduledLine, cycle: int, stations: int, operators: int, moves: int, tighten: bool) -> None: ...

    def set_prices(self, measure: Measure) -> None: ...

    @property
    def refuted(self) -> bool: ...

    @property
    def setup_work(self) -> int: ...

    @property
    def stations_before(self) -> list[int]: ...

    @property
    def stations_after(self) -> list[int]: ...

    @property
    def time_before(self) -> list[int]: ...

    @property
    def time_after(self) -> list[int]: ...

class ScheduledPreferences:
    """The order in which tasks are tried."""

    def __init__(self, priorities: Sequence[float], fit: float, price_fit: float) -> None: ...

class ScheduledBeamSettings:
    def __init__(self, *, backward: bool, width: int, dives: int, retreats: int, noise: float, seed: int, by_operators: bool, station_price: float, operator_price: float, move_price: float) -> None: ...

class ScheduledBeam:
    """A resumable beam search."""

    def __init__(self, question: ScheduledQuestion, settings: ScheduledBeamSettings, weights: Sequence[float], preferences: ScheduledPreferences) -> None: ...

    def run(self, budget: int) -> int: ...

    @property
    def finished(self) -> bool: ...

    @property
    def found(self) -> list[tuple[int, int, int, int]]: ...

class ScheduledExact:
    """A resumable branch, bound and remember search."""

    def __init__(self, question: ScheduledQuestion, backward: bool, preferences: ScheduledPreferences, memory: int) -> None: ...

    def run(self, budget: int) -> int: ...

    @property
    def found(self) -> list[tuple[int, int, int, int]]: ...

    @property
    def exhausted(self) -> bool: ...

    @property
    def deepest(self) -> int: ...

class TeamTarget:
    """The most that a balance may have."""

    def __init__(self, cycle_time: int, stations: int, moves: int) -> None: ...

    @property
    def cycle_time(self) -> int: ...

    @property
    def stations(self) -> int: ...

    @property
    def moves(self) -> int: ...

class TeamPruning:
    """The pruning rules that the searches may use."""

    def __init__(self, *, maximal_loads: bool, fewer_tasks: bool, no_empty_station: bool, conflicts: bool) -> None: ...

class Staffing:
    """Each task's station, and each station's member."""

    def __init__(self, stations: Sequence[int], members: Sequence[int]) -> None: ...

    @property
    def stations(self) -> list[int]: ...

    @property
    def members(self) -> list[int]: ...

class Team:
    """A line, and each member's times and count."""

    def __init__(self, constraints: Constraints, times: Sequence[Sequence[int]], counts: Sequence[int], pruning: TeamPruning) -> None: ...

    def best_members(self, stations: Sequence[int], count: int) -> list[int]:
        """The members with whom the longest load of these stations is shortest."""

    def next_fit(self, target: TeamTarget) -> Staffing | None:
        """
        A balance that takes the tasks in the order of their numbers, if that works.
        """

    def is_refuted(self, target: TeamTarget) -> bool:
        """Whether the relaxation shows that no balance meets the target."""

    def first_loads(self, target: TeamTarget, backward: bool, budget: int) -> int:
        """
        How many ways there are to fill the first station, as far as the budget counts.
        """

class TeamBeam:
    """A resumable beam search."""

    def __init__(self, team: Team, target: TeamTarget, *, backward: bool, width: int, members: int, loads: int, load_work: int, move_weight: float) -> None: ...

    def run(self, budget: int) -> int: ...

    @property
    def found(self) -> Staffing | None: ...

    @property
    def finished(self) -> bool: ...

    @property
    def exhausted(self) -> bool: ...

class TeamStationSearch:
    """An exact search by stations."""

    def __init__(self, team: Team, target: TeamTarget, backward: bool) -> None: ...

    def run(self, budget: int, memory: int) -> int: ...

    def tighten(self, target: TeamTarget) -> None: ...

    @property
    def found(self) -> Staffing | None: ...

    @property
    def exhausted(self) -> bool: ...

    @property
    def bytes(self) -> int: ...

class TeamTaskSearch:
    """An exact search by tasks."""

    def __init__(self, team: Team, target: TeamTarget) -> None: ...

    def run(self, budget: int, memory: int) -> int: ...

    def tighten(self, target: TeamTarget) -> None: ...

    @property
    def found(self) -> Staffing | None: ...

    @property
    def exhausted(self) -> bool: ...

    @property
    def bytes(self) -> int: ...

MOST_TASK_SEARCH_PLACES: int = 64

class Cooling:
    """Two temperatures, and the work between them."""

    def __init__(self, first: float, last: float, work: int) -> None: ...

class TeamAnnealing:
    """Repairs a balance until it meets a target."""

    def __init__(self, team: Team, target: TeamTarget, start: Staffing, cooling: Cooling, seed: int) -> None: ...

    def run(self, budget: int) -> int: ...

    def tighten(self, target: TeamTarget) -> None: ...

    @property
    def meets_target(self) -> bool: ...

    @property
    def finished(self) -> bool: ...

    @property
    def staffing(self) -> Staffing: ...

MOST_PRICED_TASKS: int = 128

class Pricing:
    """What the branches of a line with equipment share."""

    def __init__(self, constraints: Constraints, cycle: int) -> None: ...

class Prices:
    """Valid prices of the tasks and of a station."""

    def __init__(self) -> None: ...

    @property
    def station(self) -> float:
        """As a part of the dearest type's cost."""

class Branch:
    """The balances with one number of stations."""

    def __init__(self, pricing: Pricing, stations: int, prices: Prices, target: int) -> None: ...

    def start_relaxation(self, spare: float) -> None: ...

    def start_refinement(self) -> None: ...

    def relax(self, budget: int) -> int: ...

    def tighten(self, target: int) -> None: ...

    def bound_for(self, stations: int) -> int: ...

    def end_cost(self, direction: Direction) -> int:
        """
        The reduced cost that sweeps in this direction have proven under the newest prices.
        """

    @property
    def relaxed(self) -> bool: ...

    @property
    def bound(self) -> int: ...

    @property
    def prices(self) -> Prices: ...

class Aim(enum.Enum):
    BALANCE = 0

    BOUND = 1

    END = 2

class Sweep:
    """A resumable beam search that raises its branch's bound."""

    def __init__(self, branch: Branch, direction: Direction, aim: Aim, width: int, learning: float, reserve: float) -> None: ...

    def run(self, budget: int) -> int: ...

    @property
    def finished(self) -> bool: ...

    @property
    def best(self) -> Assignment | None: ...
