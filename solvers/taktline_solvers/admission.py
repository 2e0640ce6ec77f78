"""Accepting or refusing a request."""

from taktline import InputError, Options, Problem, Update, evaluate
from taktline_solvers.portfolio.first_update import first_update
from taktline_solvers.portfolio.strategy import TimeLeft, unlimited
from taktline_solvers.portfolio.variant import Compiled
from taktline_solvers.registry import check_strategies, compile_problem


def admit(problem: Problem, options: Options, time_left: TimeLeft = unlimited) -> Update:
    """Refuse a malformed request, or return its first update, which may be final already.

    The cheapest legal balance and bound are found whatever the time, and better ones only while
    `time_left` is above zero.
    """
    return admit_compiled(compile_problem(problem), options, time_left)


def admit_compiled(compiled: Compiled, options: Options, time_left: TimeLeft) -> Update:
    """As `admit`, for a caller who has further use for the compiled problem."""
    problem = compiled.problem
    check_strategies(options.strategies, compiled)
    if options.start is not None and (violations := evaluate(problem, options.start).violations):
        more = f" (and {len(violations) - 1} more faults)" if len(violations) > 1 else ""
        raise InputError(
            f"the starting balance is not valid: {violations[0].message}{more}", "start"
        )
    return first_update(compiled, options, time_left)
