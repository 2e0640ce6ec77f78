"""The Celery task: lease a lane, race, and hand the lane back or close it."""

import os
import threading
from collections.abc import Callable

import redis
from structlog.contextvars import bound_contextvars

from taktline import StopReason, Update
from taktline_solvers.race import run_lane
from taktline_workers.logs import get_logger
from taktline_workers.metrics import WorkerMetrics
from taktline_workers.store.leases import Lanes, Lease, Result

_LOG = get_logger(__name__)
_STUCK_SECONDS = 20.0
"""A lane that is still running this long after it had to stop will never stop by itself."""


class LaneRunner:
    """Runs one lane for each Celery message."""

    def __init__(
        self, lanes: Lanes, metrics: WorkerMetrics, memory: int, stopping: Callable[[], bool]
    ) -> None:
        self._lanes = lanes
        self._metrics = metrics
        self._memory = memory
        self._stopping = stopping

    def run_next_lane(self) -> None:
        """Run the most urgent lane. If this does nothing, a front end sends another message."""
        try:
            lease = None if self._stopping() else self._lanes.claim()
        except redis.RedisError as error:
            _LOG.warning("cannot lease a lane", cause=str(error))
            return
        if lease is None:
            return
        lease.on_publish, lease.interrupted = self._published, self._stopping
        threading.Thread(target=_keep_lease, args=(lease,), name="lease", daemon=True).start()
        self._metrics.queue_seconds.labels("extra" if lease.lane else "first").observe(lease.waited)
        result = Result.RETURNED
        with bound_contextvars(job_id=lease.job_id, lane=lease.lane):
            _LOG.info("lane started", waited=lease.waited)
            try:
                result = self._race(lease)
            finally:  # also when a signal ends this process
                if lease.release(result):
                    _LOG.error("lane given up")
                self._metrics.lanes.labels(result.value).inc()
                _LOG.info("lane ended", result=result.value)

    def _race(self, lease: Lease) -> Result:
        try:
            problem, options = lease.open()
            reason = run_lane(problem, options, lease, lease.lane, self._memory)
        except Exception:
            _LOG.exception("lane crashed")
            return Result.FAILED
        if reason is not None:
            return Result.FAILED if reason is StopReason.FAILED else Result.EXHAUSTED
        return Result.FINISHED if lease.is_over else Result.RETURNED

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
