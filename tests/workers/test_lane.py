"""The task, in this process, with a race that misbehaves."""

import threading
from unittest.mock import Mock

from taktline import Options
from taktline_solvers.portfolio.incumbent import Incumbent
from taktline_solvers.registry import compile_problem
from taktline_workers import lane
from tests.stacks import FAR


def answer(store, metrics=None, stopping=False):
    lane.LaneRunner(store.lanes, metrics or Mock(), 2**28, lambda: stopping).run_next_lane()


def test_a_bound_above_a_valid_balance_is_counted_and_never_called_optimal(store, monkeypatch):
    race = lane.run_lane

    def lying(problem, options, home, *rest):
        board = Incumbent(compile_problem(problem), options, home)
        board.offer_bound(board.subproblems[0], board.subproblems[0].value + 1, "beam")
        # An honest proof afterwards, by a lane that only has the stored update, changes nothing.
        return race(problem, options, store.claim(), *rest)

    monkeypatch.setattr(lane, "run_lane", lying)
    job, metrics = (
        store.submit(Options(deadline=FAR, search_time=1, lanes=2, strategies=["bbr"])),
        Mock(),
    )
    answer(store, metrics)
    latest = store.get(job).latest
    assert (latest.contradicted, latest.outcome, latest.lower_bound) == (True, "feasible", 0)
    metrics.contradictions.inc.assert_called_once()


def test_a_race_that_keeps_crashing_ends_the_job_as_failed(store, monkeypatch):
    monkeypatch.setattr(lane, "run_lane", Mock(side_effect=ZeroDivisionError))
    job = store.submit()
    for _ in range(5):
        answer(store)
    latest = store.get(job).latest
    assert (latest.stop_reason, latest.balance) == ("failed", job.latest.balance)
    assert lane.run_lane.call_count == 3


def test_a_stopping_worker_leaves_the_lane_in_the_queue(store):
    job = store.submit(Options(deadline=FAR))
    answer(store, stopping=True)
    assert store.get(job).state == "queued"


def test_a_lane_that_will_not_stop_ends_its_process(store, monkeypatch):
    exited = threading.Event()
    monkeypatch.setattr(lane, "_STUCK_SECONDS", 0.01)
    monkeypatch.setattr(lane, "os", Mock(_exit=lambda code: exited.set()))
    monkeypatch.setattr(lane, "run_lane", lambda *_: exited.wait(60) and None)
    store.submit(Options(deadline=FAR, search_time=0.05))
    answer(store)
    assert exited.is_set()
