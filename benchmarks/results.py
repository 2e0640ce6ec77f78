"""One solver's result on one case, and the checks that every result must pass."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass, field

from benchmarks.suites import Case
from taktline import Outcome, Update, evaluate
from taktline.checker import objective_value


@dataclass(frozen=True)
class Result:
    """`trace` has the seconds, objective and bound of each update."""

    solver: str
    case: str
    objective: float | None
    bound: float | None
    proven: bool
    seconds: float
    trace: list[tuple[float, float, float]] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def judged(solver: str, case: Case, updates: Sequence[Update], seconds: float) -> Result:
    """Check every balance of a run, and hold its last figures to the published bounds."""
    faults: list[str] = []
    checked = None
    for update in updates:
        if update.balance is None or update.balance == checked:
            continue
        checked = update.balance
        evaluation = evaluate(case.problem, checked)
        faults += [violation.message for violation in evaluation.violations]
        objective = case.problem.objective
        measured = objective and objective_value(objective, evaluation)
        if measured != update.objective:
            faults.append(f"a balance of {measured} is reported as {update.objective}")
    final = updates[-1]
    remarks = [notice for notice in final.notices if "dropped out" in notice]
    if final.contradicted:
        faults.append("a bound exceeded a valid balance")
    if case.upper is not None and final.outcome is Outcome.INFEASIBLE:
        faults.append(f"infeasible, but {case.upper} is published")
    if case.upper is not None and (final.lower_bound or 0) > case.upper:
        faults.append(f"the bound {final.lower_bound} exceeds the published {case.upper}")
    if case.lower is not None and final.objective is not None and final.objective < case.lower:
        (faults if case.is_lower_proven else remarks).append(
            f"a checked balance of {final.objective} beats the published bound {case.lower}"
        )
    return Result(
        solver,
        case.name,
        None if final.objective is None else float(final.objective),
        None if final.lower_bound is None else float(final.lower_bound),
        final.outcome is Outcome.OPTIMAL,
        seconds,
        [
            (update.elapsed, float(update.objective), float(update.lower_bound or 0))
            for update in updates
            if update.objective is not None
        ],
        faults,
        remarks,
    )


def summary(results: Sequence[Result], cases: Sequence[Case]) -> str:
    """One solver's totals."""
    found = [result.objective for result in results if result.objective is not None]
    parts = [
        f"{sum(result.proven for result in results)} of {len(results)} proven",
        f"{len(found)} balances summing to {sum(found):.10g}",
    ]
    if any(result.bound is not None for result in results):
        parts.append(f"bounds summing to {sum(result.bound or 0 for result in results):.10g}")
    uppers = {case.name: case.upper for case in cases}
    published = [
        result.objective - float(upper)
        for result in results
        if result.objective is not None and (upper := uppers[result.case]) is not None
    ]
    if published:
        as_good, better = sum(d <= 0 for d in published), sum(d < 0 for d in published)
        parts.append(f"{as_good} at the published best or better ({better} better)")
    if firsts := [result.trace[0][0] for result in results if result.trace]:
        parts.append(f"first balance in {statistics.median(firsts) * 1000:.0f} ms (median)")
    parts.append(f"{sum(result.seconds for result in results):.1f} s")
    return f"{results[0].solver}: {', '.join(parts)}"


def comparison(ours: Sequence[Result], theirs: Sequence[Result]) -> str:
    """How the first solver's objectives stand to the second's, case by case."""
    objectives = {result.case: result.objective for result in ours}
    pairs = [
        (objective, other.objective)
        for other in theirs
        if (objective := objectives[other.case]) is not None and other.objective
    ]
    saving = sum(1 - one / other for one, other in pairs) / max(1, len(pairs))
    return (
        f"{ours[0].solver} against {theirs[0].solver}: better on {sum(a < b for a, b in pairs)}, "
        f"worse on {sum(a > b for a, b in pairs)} of {len(pairs)}; {saving:.2%} lower on average"
    )
