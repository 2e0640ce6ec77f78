"""The task, in this process, with a race that misbehaves."""

import threading
from unittest.mock import Mock

from taktline import Options
from taktline_solvers.portfolio.incumbent import Incumbent
from taktline_solvers.race import run_lane
from taktline_solvers.registry import compile_problem
from taktline_workers import lane, searches
from tests.stacks import FAR


def answer(store, metrics=None, stopping=False):
    lane.LaneRunner(store.lanes, metrics or Mock(), 2**28, lambda: stopping).run_next_lane()


def race_as(monkeypatch, function):
    def race(*arguments):
        yield from ()
        return function(*arguments)

    monkeypatch.setattr(searches, "pausable_lane", race)


def test_a_bound_above_a_valid_balance_is_counted_and_never_called_optimal(store, monkeypatch):
    def lying(problem, options, log, *rest):
        incumbent = Incumbent(compile_problem(problem), options, log)
        (subproblem,) = incumbent.subproblems
        incumbent.offer_bound(subproblem, subproblem.value + 1, "beam")
        # An honest proof afterwards, by a lane that only has the stored update, changes nothing.
        return run_lane(problem, options, store.claim(), 0)

    race_as(monkeypatch, lying)
    job, metrics = (
        store.submit(Options(deadline=FAR, search_time=1, lanes=2, strategies=["bbr"])),
        Mock(),
    )
    answer(store, metrics)
    latest = store.get(job).latest
    assert (latest.contradicted, latest.outcome, latest.lower_bound) == (True, "feasible", 0)
    metrics.contradictions.inc.assert_called_once()


def test_a_race_that_keeps_crashing_ends_the_job_as_failed(store, monkeypatch):
    race_as(monkeypatch, crash := Mock(side_effect=ZeroDivisionError))
    job = store.submit()
    for _ in range(5):
        answer(store)
    latest = store.get(job).latest
    assert (latest.stop_reason, latest.balance) == ("failed", job.latest.balance)
    assert crash.call_count == 3


def test_a_stopping_worker_leaves_the_lane_in_the_queue(store):
    job = store.submit(Options(deadline=FAR))
    answer(store, stopping=True)
    assert store.get(job).state == "queued"


def test_a_lane_that_will_not_stop_ends_its_process(store, monkeypatch):
    exited = threading.Event()
    monkeypatch.setattr(lane, "_STUCK_SECONDS", 0.01)
    monkeypatch.setattr(lane, "os", Mock(_exit=lambda code: exited.set()))
    race_as(monkeypatch, lambda *_: exited.wait(60) and None)
    store.submit(Options(deadline=FAR, search_time=0.05))
    answer(store)
    assert exited.is_set()


def test_suspended_searches_are_dropped_oldest_first_when_the_slot_uses_too_much(monkeypatch):
    monkeypatch.setattr(searches, "_MEASURE_SECONDS", 0)
    suspended, kept = searches.SuspendedSearches(2**25), {name: Mock() for name in "abcd"}
    for name, search in kept.items():
        suspended.add(name, search)
    ballast = b"x" * 2**26
    suspended.keep_within_memory()
    assert [name for name, search in kept.items() if search.close.called] == ["a", "b"]
    del ballast
    monkeypatch.setattr(searches, "_resident_bytes", lambda: 0)
    suspended.keep_within_memory()
    assert suspended.lanes == ["c", "d"]
