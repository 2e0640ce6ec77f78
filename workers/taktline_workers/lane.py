"""The Celery task: lease a lane, search for one turn, and hand the lane back or close it."""

import os
import threading
from collections.abc import Callable

import redis
from structlog.contextvars import bound_contextvars

from taktline import Update
from taktline_workers.logs import get_logger
from taktline_workers.metrics import WorkerMetrics
from taktline_workers.searches import Search, SuspendedSearches
from taktline_workers.store.leases import Lanes, Lease, Result

_LOG = get_logger(__name__)
_STUCK_SECONDS = 20.0
"""A lane that is still running this long after it had to stop will never stop by itself."""


class LaneRunner:
    """One slot. A Celery message makes it run lanes until it has no suspended search left."""

    def __init__(
        self, lanes: Lanes, metrics: WorkerMetrics, memory: int, stopping: Callable[[], bool]
    ) -> None:
        self._lanes = lanes
        self._metrics = metrics
        self._memory = memory
        self._stopping = stopping
        self._suspended = SuspendedSearches(memory)

    def run_next_lane(self) -> None:
        """Run the most urgent lane. If this does nothing, a front end sends another message."""
        try:
            while lease := self._claim():
                self._take_turn(lease)
                if not self._suspended.lanes:
                    break
        finally:
            self._suspended.drop(self._suspended.lanes)

    def _claim(self) -> Lease | None:
        try:
            return None if self._stopping() else self._lanes.claim(self._suspended.lanes)
        except redis.RedisError:
            return None

    def _take_turn(self, lease: Lease) -> None:
        lease.on_publish, lease.interrupted = self._published, self._stopping
        threading.Thread(target=_keep_lease, args=(lease,), name="lease", daemon=True).start()
        self._metrics.queue_seconds.labels("extra" if lease.lane else "first").observe(lease.waited)
        kept = self._suspended.take(lease.name)
        search = kept or Search(lease, self._memory, self._suspended)
        self._suspended.drop(lease.ended_lanes)
        result = Result.RETURNED
        with bound_contextvars(job_id=lease.job_id, lane=lease.lane):
            _LOG.info("lane resumed" if kept else "lane started", waited=lease.waited)
            try:
                result = search.take_turn(lease)
            except Exception:
                _LOG.exception("lane crashed")
                result = Result.FAILED
            finally:  # also when a signal ends this process
                if lease.release(result):
                    _LOG.error("lane given up")
                if result is Result.YIELDED:
                    self._suspended.add(lease.name, search)
                else:
                    search.close()
                self._metrics.lanes.labels(result.value).inc()
                _LOG.info("lane ended", result=result.value)

    def _published(self, before: Update, after: Update) -> None:
        self._metrics.count_improvement(after)
        if after.contradicted and not before.contradicted:
            self._metrics.contradictions.inc()
            _LOG.error("a bound exceeded a valid balance", objective=str(after.objective))


def _keep_lease(lease: Lease) -> None:
    """Keep the lease, and then make sure that the lane gives up its core."""
    try:
        lease.keep()
    except Exception:
        _LOG.exception("cannot keep the lease", job_id=lease.job_id, lane=lease.lane)
        return
    if not lease.is_released(within=_STUCK_SECONDS):
        _LOG.error("lane stuck; ending its process", job_id=lease.job_id, lane=lease.lane)
        os._exit(1)
