"""Between the page's form and the question that the command's flags also spell."""

import math
from collections import defaultdict
from collections.abc import Mapping
from decimal import ROUND_CEILING, Decimal
from typing import Any

from taktline import InputError, Line, Problem, Side
from taktline.quantities import spell
from taktline.question.question import Question
from taktline.question.values import HAS_UNIT

_GOALS = {
    "cycle_time": "a cycle time",
    "demand": "the pieces and the working hours",
    "stations": "a number of stations",
    "operators": "a number of operators",
}


def offers(problem: Problem) -> dict[str, Any]:
    """The features that the line has columns for, and the form to start with."""
    line = problem.line
    form = {"goal": "cycle_time", "layout": problem.layout.value}
    if problem.objective is None and problem.cycle_time is None:
        form["cycle_time"] = spell(_plausible_cycle_time(problem))
    elif problem.cycle_time is not None and problem.stations is None:
        form["cycle_time"] = spell(problem.cycle_time)
    elif problem.cycle_time is None and problem.stations:
        least = f"{problem.min_stations}-" if problem.min_stations else ""
        form |= {"goal": "stations", "stations": f"{least}{problem.stations}"}
    return {
        "unit": line.unit,
        "variants": _open_variants(problem),
        "amounts": _amounts(line),
        "machines": any(task.machine for task in line),
        "deviations": any(task.deviation is not None for task in line),
        "sides": problem.layout == "two-sided" or any(t.side is not Side.EITHER for t in line),
        "today": bool(problem.current),
        "form": form,
        "guessed": problem.objective is None and problem.cycle_time is None,
    }


def before_reading(form: Mapping[str, str]) -> Question:
    """As much of the question as tells the reader which columns it depends on."""
    return Question(
        layout=form.get("layout"),
        minimize="moves" if form.get("today") else None,
        max_machines=1 if form.get("max_machines") else None,
        confidence=form.get("confidence") or None,
    )


def asked(form: Mapping[str, str], problem: Problem, remarks: list[str]) -> Problem:
    """The problem with the form's limits. A control that the line does not offer is ignored.

    Raises:
        InputError: A value is missing or malformed.
    """
    typed = {name: value.strip() for name, value in form.items() if value.strip()}
    line, offered, goal = problem.line, offers(problem), typed.get("goal", "cycle_time")
    fields: dict[str, Any] = {"layout": typed.get("layout")}
    fields |= _goal(goal, typed) | _variants(offered["variants"], typed)
    most = typed.get("most_operators", "2")
    fixed = fields["layout"] == "two-sided" or "team" in fields or "equipment" in fields
    match None if fixed else typed.get("staffing"):
        case "needed":
            fields["parallel"] = "needed"
        case "parallel":
            fields["parallel"] = str(_whole(most, "the most operators at a station"))
        case "crew":
            fields["crew"] = _whole(most, "the most operators at a station")
    if problem.current and typed.get("today") == "few":
        if goal in ("stations", "operators"):
            raise InputError("to move as few tasks as possible, give a cycle time or a demand")
        today = str(max(problem.current.values()))
        fields |= {"minimize": "moves", "stations": typed.get("most_stations", today)}
    elif problem.current and typed.get("today") == "limit":
        fields["max_moves"] = _whole(typed.get("max_moves", ""), "the most moves")
    if offered["machines"] and "max_machines" in typed:
        fields["max_machines"] = _whole(typed["max_machines"], "the number of machine types")
    if offered["deviations"] and "confidence" in typed:
        fields["confidence"] = typed["confidence"]
    fields["limit"] = [
        f"{n}={typed[f'limit:{n}']}" for n in _amounts(line) if f"limit:{n}" in typed
    ]
    problem = Question(**fields).apply(problem, remarks.append)
    if problem.objective is None:
        raise InputError(f"give {_GOALS.get(goal, 'a cycle time')}")
    return problem.replace(smooth=True) if "smooth" in typed else problem


def _goal(goal: str, typed: Mapping[str, str]) -> dict[str, object]:
    if goal == "demand":
        if not (hours := typed.get("hours")) or "demand" not in typed:
            raise InputError(f"give {_GOALS[goal]}")
        return {"demand": typed["demand"], "available": hours + "h" * (not HAS_UNIT.search(hours))}
    if goal not in _GOALS or goal not in typed:
        return {}
    if goal == "operators":
        return {goal: _whole(typed[goal], "the number of operators")}
    return {goal: typed[goal]}


def _variants(names: list[str], typed: Mapping[str, str]) -> dict[str, object]:
    kind = typed.get("variants")
    given = {name: typed[f"{kind}:{name}"] for name in names if f"{kind}:{name}" in typed}
    if not names:
        return {}
    if kind == "team":
        counts = (f"{name}={_whole(n, f'the count of {name}')}" for name, n in given.items())
        return {"team": ",".join(["all", *counts])}
    if kind not in ("model", "equipment"):
        raise InputError("choose what the time columns stand for")
    if (given or kind == "equipment") and (missing := [n for n in names if n not in given]):
        raise InputError(f"give the {'share' if kind == 'model' else 'cost'} of {missing[0]}")
    if kind == "equipment":
        return {kind: [f"{name}={cost}" for name, cost in given.items()]}
    return {kind: [f"{n}={given.get(n, 1)}:{typed.get(f'ceiling:{n}', '')}" for n in names]}


def _whole(text: str, what: str) -> int:
    if not (text.isascii() and text.isdecimal() and len(text) < 10):
        raise InputError(f"{what} must be a whole number" + (f", not {text!r}" if text else ""))
    return int(text)


def _open_variants(problem: Problem) -> list[str]:
    """The names of the time columns, unless the file itself says what they are."""
    if problem.equipment or problem.models or problem.team:
        return []
    fullest = max((task.times for task in problem.line), key=len)  # for the columns' order
    return list(dict.fromkeys([*fullest, *(name for task in problem.line for name in task.times)]))


def _amounts(line: Line) -> list[str]:
    return list(dict.fromkeys(name for task in line for name in task.amounts))


def _plausible_cycle_time(problem: Problem) -> Decimal:
    """Today's highest load, or one that gives a readable chart, rounded up to two digits."""
    times = {t.id: max(t.times.values(), default=t.time or Decimal()) for t in problem.line}
    loads: defaultdict[int, Decimal] = defaultdict(Decimal)
    for task, station in problem.current.items():
        loads[station] += times[task]
    usual = max(loads.values(), default=sum(times.values()) / Decimal(math.sqrt(len(times))))
    least = max(usual, *times.values()) or Decimal(1)
    return least.quantize(Decimal(1).scaleb(max(least.adjusted() - 1, -6)), ROUND_CEILING)
