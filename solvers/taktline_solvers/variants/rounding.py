"""Telling the caller which numbers had more than six decimals."""

from collections.abc import Sequence
from decimal import Context, Decimal, localcontext
from itertools import chain

from taktline import Problem, Task
from taktline.quantities import DECIMALS, is_rounded

_MOST_NAMED = 3
_WIDE = Context(prec=60)
_ZERO = Decimal(0)


def rounding_notices(problem: Problem) -> tuple[str, ...]:
    """One notice, or none. Only numbers that shape the balance count."""
    numbers: list[tuple[str, list[Decimal | None]]] = [("the cycle time", [problem.cycle_time])]
    numbers += [(f"the cost of {entry.name}", [entry.cost]) for entry in problem.equipment]
    numbers += [(f"model {each.name}", [each.share, each.ceiling]) for each in problem.models]
    numbers += [(f"the limit on {name}", [most]) for name, most in problem.limits.items()]
    numbers.append(("the safety factor", [problem.safety_factor]))
    tasks = problem.line.tasks
    every = chain(_numbers_of(tasks, problem), *(each for _, each in numbers))
    with localcontext(_WIDE):
        # A sum has as many decimals as its finest term, and is far quicker than a look at each.
        if _decimals(sum(filter(None, every), _ZERO)) <= DECIMALS:
            return ()
    numbers[:0] = [(f"task {task.id}", _numbers_of([task], problem)) for task in tasks]
    rounded = [what for what, each in numbers if any(map(is_rounded, filter(None, each)))]
    if not rounded:
        return ()
    more = f" and {len(rounded) - _MOST_NAMED} more" if len(rounded) > _MOST_NAMED else ""
    return (f"Rounded to six decimals: {', '.join(rounded[:_MOST_NAMED])}{more}.",)


def _decimals(number: Decimal) -> int:
    return -int(number.as_tuple().exponent)


def _numbers_of(tasks: Sequence[Task], problem: Problem) -> list[Decimal | None]:
    numbers = [task.time for task in tasks]
    for task in tasks:
        if task.times:
            numbers += map(task.times.get, problem.team) if problem.team else task.times.values()
        if task.amounts:
            numbers += map(task.amounts.get, problem.limits)
    if problem.safety_factor:
        numbers += [task.deviation for task in tasks]
    return numbers
