"""Solving in this process, with no service."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from taktline import InputError, Options, Problem, StopReason, Update
from taktline_solvers.admission import admit_compiled
from taktline_solvers.portfolio.update_log import MemoryLog
from taktline_solvers.race import run_compiled, run_lane
from taktline_solvers.registry import compile_problem

_MOST_LANES = 64
_ADMISSION_SECONDS = 0.5
"""After this, the first update goes out with what there is."""


def solve(
    problem: Problem,
    options: Options | None = None,
    *,
    on_update: Callable[[Update], object] | None = None,
    cancel: threading.Event | None = None,
) -> Update:
    """Balance a line in this process.

    Args:
        problem: The line, its limits and its objective.
        options: The deadline, and what may run until then. The default is one lane for 10 s.
        on_update: Gets every update in order, the final one too, one call at a time. With several
            lanes it is not always called on the caller's thread. If it raises, the search stops
            and `solve` raises the same error.
        cancel: Setting it ends the search with the best balance so far.

    Returns:
        The final update. A problem without a balance is no error: its outcome is `infeasible`.

    Raises:
        InputError: The problem is malformed, combines features that are not supported together,
            or the options name a strategy that cannot solve it.
    """
    options = options or Options()
    if options.lanes > _MOST_LANES:
        raise InputError(f"there may be at most {_MOST_LANES} lanes in process", "lanes")
    started = time.monotonic()
    budget = min(options.deadline, _ADMISSION_SECONDS)

    def admission_left() -> float:
        return 0.0 if cancel and cancel.is_set() else started + budget - time.monotonic()

    compiled = compile_problem(problem)
    first = admit_compiled(compiled, options, admission_left)
    admitted = time.monotonic()
    first = replace(first, elapsed=admitted - started)
    if on_update:
        on_update(first)
    if first.final:
        return first

    failures: list[Exception] = []

    def report(update: Update) -> None:
        # A strategy must not take the blame for the caller's exception.
        try:
            if on_update and not failures:
                on_update(update)
        except Exception as error:
            failures.append(error)
            log.finish(StopReason.CANCELLED)

    deadline = min(started + options.deadline, admitted + (options.search_time or options.deadline))
    log = MemoryLog(first, started, deadline, cancel, report)
    with ThreadPoolExecutor(options.lanes, thread_name_prefix="lane") as pool:
        try:
            others = [
                pool.submit(run_lane, problem, options, log, lane)
                for lane in range(1, options.lanes)
            ]
            reasons = [run_compiled(compiled, options, log, 0), *(lane.result() for lane in others)]
            failed = all(reason is StopReason.FAILED for reason in reasons)
            log.finish(StopReason.FAILED if failed else StopReason.STRATEGIES_EXHAUSTED)
        finally:
            log.finish(StopReason.CANCELLED)
    if failures:
        raise failures[0]
    return log.latest()
