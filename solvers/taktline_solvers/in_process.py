"""Solving in this process, with no service."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from taktline import InputError, Options, Problem, StopReason, Update
from taktline_solvers.admission import admit
from taktline_solvers.home import MemoryHome
from taktline_solvers.race import run_lane

_MOST_LANES = 64


def solve(
    problem: Problem,
    options: Options | None = None,
    *,
    on_update: Callable[[Update], object] | None = None,
    cancel: threading.Event | None = None,
) -> Update:
    """Balance a line, and return the final update.

    `on_update` gets every update in order, the final one too, one call at a time; with several
    lanes, not always on the caller's thread. If it raises, the search stops and so does `solve`.
    Setting `cancel` ends the search with the best balance so far.
    """
    options = options or Options()
    if options.lanes > _MOST_LANES:
        raise InputError(f"there may be at most {_MOST_LANES} lanes in process", "lanes")
    started = time.monotonic()
    first = admit(problem, options)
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
            home.finish(StopReason.CANCELLED)

    deadline = min(started + options.deadline, admitted + (options.search_time or options.deadline))
    home = MemoryHome(first, started, deadline, cancel, report)
    with ThreadPoolExecutor(options.lanes, thread_name_prefix="lane") as pool:
        try:
            others = [
                pool.submit(run_lane, problem, options, home, lane)
                for lane in range(1, options.lanes)
            ]
            reasons = [run_lane(problem, options, home, 0), *(lane.result() for lane in others)]
            failed = all(reason is StopReason.FAILED for reason in reasons)
            home.finish(StopReason.FAILED if failed else StopReason.STRATEGIES_EXHAUSTED)
        finally:
            home.finish(StopReason.CANCELLED)
    if failures:
        raise failures[0]
    return home.latest()
