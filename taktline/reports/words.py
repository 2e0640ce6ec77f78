"""A result in plain words, the same on the terminal, on the page and in the workbook."""

import math
import re
from decimal import Decimal
from typing import NamedTuple

from taktline.balance import Evaluation
from taktline.line import Line
from taktline.problem import Layout, Objective, Problem
from taktline.quantities import spell
from taktline.update import Improvement, Outcome, StopReason, Update

_UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\ud800-\udfff\ufffe\uffff]")
_SHORT = Decimal("0.001")
_TINY = Decimal("0.1")
_NEGLIGIBLE = 1e-9

COUNTED = (Objective.STATIONS, Objective.OPERATORS, Objective.MOVES)
"""The objectives whose values are whole numbers of something."""

_SHAPES = {
    Layout.STRAIGHT: "a straight line",
    Layout.U: "a U-shaped line",
    Layout.TWO_SIDED: "a two-sided line",
}
_WHY_STOPPED = {
    None: "The search is still running.",
    StopReason.PROVEN: "",
    StopReason.GAP_REACHED: "The search stopped at the gap that was asked for.",
    StopReason.DEADLINE: "The search stopped at the deadline.",
    StopReason.CANCELLED: "The search was cancelled.",
    StopReason.STRATEGIES_EXHAUSTED: "The strategies had nothing left to try.",
    StopReason.FAILED: "The search failed.",
}
_WHAT_IMPROVED = {
    None: "",
    Improvement.OBJECTIVE: "balance",
    Improvement.BOUND: "bound",
    Improvement.SMOOTHNESS: "smoothness",
    Improvement.SECOND_OBJECTIVE: "second objective",
    Improvement.NEAREST: "nearest balance",
    Improvement.TRADE_OFF: "trade-off",
}


class Verdict(NamedTuple):
    """Whether a balance is the best there is, or how far off it could be."""

    headline: str
    detail: str


class Figure(NamedTuple):
    """One headline figure."""

    label: str
    value: Decimal | float | int
    text: str


def printable(text: str) -> str:
    """A caller's text without the characters that steer a terminal or break XML."""
    return _UNPRINTABLE.sub(" ", text)


def number(value: Decimal | float | None, unit: str | None = None) -> str:
    """A figure to read: three decimals at most, unless it is tiny. Files hold the exact one."""
    if value is None:
        return "-"
    exact = Decimal(value)
    spelt = spell(exact.quantize(_SHORT) if exact >= _TINY else exact)
    return f"{spelt} {unit}" if unit else spelt


def percent(share: float | None) -> str:
    """A share from 0 to 1. Only 0 and 1 themselves are shown as 0 and 100."""
    if share is None:
        return "-"
    if 0 < share < 0.0005:
        return "<0.1%"
    return ">99.9%" if 0.9995 <= share < 1 else f"{share:.1%}"


def chance(share: float) -> str:
    """A chance from 0 to 1, where a very small one need not be told from none."""
    return percent(share if share >= _NEGLIGIBLE else 0.0)


def signed(value: Decimal) -> str:
    """A figure that may be negative, such as an overloaded station's idle time."""
    return number(value) if value >= 0 else f"-{number(-value)}"


def counted(count: Decimal | int, noun: str) -> str:
    """1 task, 2 tasks."""
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def line_size(line: Line) -> str:
    """The numbers of tasks and arcs, and the total time."""
    tasks = line.tasks
    total = ", ".join(
        f"{number(sum(task.times.get(name, 0) for task in tasks), line.unit)} for {name}"
        for name in dict.fromkeys(name for task in tasks for name in task.times)
    )
    total = total or number(sum(task.time or 0 for task in tasks), line.unit)
    arcs = sum(len(task.predecessors) for task in tasks)
    return f"{counted(len(tasks), 'task')}, {counted(arcs, 'arc')}, total time {total}"


def objective_name(objective: Objective | None) -> str:
    """What the objective is called in a heading."""
    if objective is Objective.CAPACITY:
        return "stations \N{MULTIPLICATION SIGN} cycle time"
    return (objective or "objective").replace("_", " ")


def amount(objective: Objective | None, value: Decimal, unit: str | None = None) -> str:
    """A value of the objective, in full and with its noun."""
    if objective in COUNTED:
        return counted(int(value), objective.removesuffix("s"))
    timed = unit and objective in (Objective.CYCLE_TIME, Objective.CAPACITY)
    return f"{objective_name(objective)} {spell(value)}" + (f" {unit}" if timed else "")


def improvement(update: Update) -> tuple[str, str]:
    """What an update improves, and who did it."""
    if update.sequence == 1 and update.objective is not None:
        return "balance", update.strategy
    what = _WHAT_IMPROVED[update.improved]
    who = update.bound_strategy if update.improved is Improvement.BOUND else update.strategy
    return what, who if what and update.improved is not Improvement.TRADE_OFF else ""


def verdict(objective: Objective | None, update: Update, unit: str | None = None) -> Verdict:
    """Say what is known. Only the outcome `optimal` is ever called proven."""
    stopped = _WHY_STOPPED[update.stop_reason]
    if update.outcome is Outcome.INFEASIBLE:
        cause = update.explanation.rstrip(".") or "the limits and rules cannot all hold"
        return Verdict("No balance exists", f"The cause: {cause}.")
    if update.objective is None:
        return Verdict("No balance found", f"There may still be one. {stopped}".strip())
    best = amount(objective, update.objective, unit)
    if update.outcome is Outcome.OPTIMAL:
        return Verdict(f"Proven best: {best}", "No balance within these limits does better.")
    bound = update.lower_bound
    if bound is None or update.contradicted:
        detail = "How far it is from the best is not known."
    elif bound >= update.objective:
        detail = "It meets the bound."
    else:
        most = update.objective - bound
        whole = objective in COUNTED
        detail = (
            f"It could be off by at most {amount(objective, most) if whole else spell(most)} "
            f"({percent(update.gap)}): no balance beats {amount(objective, bound, unit)}."
        )
    return Verdict(f"Best found, not proven: {best}", f"{detail} {stopped}".strip())


def full_verdict(problem: Problem, update: Update, unit: str | None) -> Verdict:
    """The verdict, with what is known of the second objective."""
    headline, detail = verdict(problem.objective, update, unit)
    if problem.second_objective and update.second_objective is not None:
        best = f"the {'most' if problem.parallel else 'fewest'} {problem.second_objective}"
        known = f"has {best}" if update.second_proven else f"has {best} found, not proven"
        detail += f" Of equally good balances, it {known}: {number(update.second_objective)}."
    return Verdict(headline, detail)


def figures(evaluation: Evaluation, unit: str | None, rebalanced: bool = False) -> list[Figure]:
    """The headline figures of a balance."""
    count, smoothness = len(evaluation.loads), evaluation.smoothness_index
    shown = [
        Figure("Stations", count, str(count)),
        Figure("Cycle time", evaluation.cycle_time, number(evaluation.cycle_time, unit)),
        Figure("Efficiency", evaluation.efficiency, percent(evaluation.efficiency)),
        Figure("Idle time", evaluation.idle_time, number(evaluation.idle_time, unit)),
        Figure("Smoothness index", smoothness, f"{smoothness:.2f}"),
    ]
    if evaluation.operators:
        total = evaluation.total_operators
        shown.insert(1, Figure("Operators", total, str(total)))
    if evaluation.overrun_chances:
        highest = max(evaluation.overrun_chances)
        shown.append(Figure("Highest overrun chance", highest, chance(highest)))
    if evaluation.cost is not None:
        shown.append(Figure("Cost", evaluation.cost, number(evaluation.cost)))
    if rebalanced or evaluation.moves:
        shown.append(Figure("Moves", len(evaluation.moves), str(len(evaluation.moves))))
    return shown


def question(problem: Problem, unit: str | None) -> str:
    """What was asked, as one sentence."""
    goal = {
        Objective.STATIONS: "Fewest stations",
        Objective.CYCLE_TIME: "Shortest cycle time",
        Objective.COST: "Least equipment cost",
        Objective.CAPACITY: "Best line efficiency",
        Objective.MOVES: "Fewest moves",
        Objective.OPERATORS: "Fewest operators",
        None: "A balance",
    }[problem.objective]
    limits = []
    if problem.cycle_time is not None:
        limits.append(f"a cycle time of {number(problem.cycle_time, unit)}")
    if problem.min_stations is not None:
        limits.append(f"{problem.min_stations} to {problem.stations} stations")
    elif problem.stations is not None:
        limits.append(f"at most {counted(problem.stations, 'station')}")
    if problem.max_moves is not None:
        limits.append(f"at most {counted(problem.max_moves, 'move')}")
    if problem.operators is not None:
        limits.append(f"at most {counted(problem.operators, 'operator')}")
    if problem.team:
        limits.append(f"a team of {sum(problem.team.values())}")
    within = f", with {' and '.join(limits)}" if limits else ""
    return f"{goal} for {counted(len(problem.line), 'task')} on {_SHAPES[problem.layout]}{within}."


def station_limits(problem: Problem) -> str:
    """What holds at each station, as one sentence. Empty if there is only the cycle time."""
    limits = []
    if isinstance(problem.parallel, int):
        limits.append(f"up to {counted(problem.parallel, 'parallel operator')}")
    elif problem.parallel:
        limits.append("as many parallel operators as one of its tasks needs")
    if problem.crew:
        limits.append(f"a crew of up to {problem.crew}")
    if problem.max_machines:
        limits.append(f"at most {counted(problem.max_machines, 'machine type')}")
    limits += [f"{name} of at most {number(most)}" for name, most in problem.limits.items()]
    if (factor := problem.safety_factor) is not None:
        confidence = percent((1 + math.erf(float(factor) / math.sqrt(2))) / 2)
        limits.append(f"{confidence} confidence of keeping to its time")
    return f"Each station: {', '.join(limits)}." if limits else ""
