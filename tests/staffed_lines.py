"""A problem and a valid balance of each kind of staffed station, small enough to check by hand."""

from taktline import (
    Balance,
    Line,
    Outcome,
    Problem,
    ScheduledTask,
    Station,
    StopReason,
    Task,
    Update,
    evaluate,
)
from taktline.checker import objective_value, second_objective_value


def scheduled(*entries):
    """A station from (task, operator, start)."""
    return Station([task for task, *_ in entries], schedule=[ScheduledTask(*e) for e in entries])


SEWING = [
    Task("a", 20, machine="overlock", deviation=3, amounts={"space": 2}, category="VA"),
    Task("b", 4, ["a"], machine="press", deviation=4, amounts={"space": "1.5"}, category="NVA"),
    Task("c", 6, ["b"], machine="press", amounts={"space": 1}, category="VA"),
]
SKILLS = [
    Task("a", times={"A": 4, "B": 6, "absent": 1}),
    Task("b", None, ["a"], times={"B": 3}),
    Task("c", None, ["b"], times={"A": 2, "B": 5}),
]
CAB = [
    Task("a", "4.5", side="left", machine="drill"),
    Task("b", 3, ["a"], side="right", machine="drill"),
    Task("c", 2, machine="drill"),
    Task("d", 5, ["b"]),
]
_SCHEDULES = Balance([scheduled(("a", 1, 0), ("c", 2, 0), ("b", 2, "4.5")), scheduled(("d", 2, 0))])

CASES = {
    "parallel": (
        Problem(
            Line(SEWING, unit="s"),
            cycle_time=10,
            parallel=3,
            max_machines=2,
            limits={"space": 4},
            safety_factor=1,
        ),
        Balance([Station(["a", "b"], operators=3), Station(operators=0), ["c"]]),
    ),
    "team": (
        Problem(SKILLS, team={"A": 2, "B": 2}),
        Balance(
            Station(tasks, staffed_by=member)
            for member, tasks in (("A", ["a"]), ("B", []), ("B", ["b"]), ("A", ["c"]))
        ),
    ),
    "two-sided": (Problem(Line(CAB, unit="min"), cycle_time=8, layout="two-sided"), _SCHEDULES),
    "crew": (Problem(CAB, cycle_time=8, crew=2, max_machines=1), _SCHEDULES),
}


def result_of(problem, balance):
    """The update that a solver would give for this balance."""
    evaluation = evaluate(problem, balance)
    assert evaluation.valid, evaluation.violations
    return Update(
        outcome=Outcome.FEASIBLE,
        stop_reason=StopReason.DEADLINE,
        objective=objective_value(problem.objective, evaluation),
        second_objective=second_objective_value(problem, evaluation),
        balance=balance,
        evaluation=evaluation,
    )
