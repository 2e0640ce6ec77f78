"""Recovery. Every front end sweeps the store, so that any one of them is enough."""

import asyncio
import math
import time
from collections.abc import Awaitable, Callable
from typing import NoReturn

import redis.asyncio

from taktline_service.dispatcher import Dispatcher
from taktline_service.metrics import FrontEndMetrics
from taktline_workers.logs import get_logger
from taktline_workers.store.durability import Inspection, inspect
from taktline_workers.store.failures import log_failure
from taktline_workers.store.jobs import JobStore, StoreError, Sweep

_LOG = get_logger(__name__)
_SWEEP_SECONDS = 0.05
_GAP_SECONDS = 1.0
_GRACE_SECONDS = 1.0
"""After a gap in the sweeps, Redis may have been away: workers get this long to renew."""
_INSPECT_SECONDS = 5.0


class Sweeper:
    """Ends overdue jobs, queues lost lanes again, ends turns, and makes up for lost messages."""

    def __init__(
        self,
        store: JobStore,
        dispatcher: Dispatcher,
        metrics: FrontEndMetrics,
        on_change: Callable[[bool], Awaitable[None]],
    ) -> None:
        """`on_change` learns whether Redis answers, at first and whenever that changes."""
        self._store = store
        self._dispatcher = dispatcher
        self._metrics = metrics
        self._on_change = on_change
        self._reachable: bool | None = None
        self._missing = 0
        self._swept = self._steady_since = 0.0
        self.turned = time.monotonic()
        """When the event loop last ran this."""

    async def run(self) -> NoReturn:
        """Sweep for ever."""
        while True:
            await asyncio.sleep(_SWEEP_SECONDS)
            await self.sweep()

    async def sweep(self) -> None:
        """Sweep once."""
        self.turned = now = time.monotonic()
        if now - self._swept > _GAP_SECONDS:
            self._steady_since = now
        try:
            sweep = await self._store.sweep(now - self._steady_since > _GRACE_SECONDS)
        except StoreError as error:
            self._swept = 0.0
            await self._note(False, str(error))
        else:
            self._swept = now
            self._act(sweep)
            await self._note(True)

    def _act(self, sweep: Sweep) -> None:
        # A message that is on its way is missing too, but seldom in two sweeps running.
        self._dispatcher.top_up(min(self._missing, sweep.messages))
        self._missing = sweep.messages
        if sweep.reminders:
            self._dispatcher.send(sweep.reminders)
        self._metrics.record_sweep(sweep)
        for job_id, lane, given_up in sweep.lost:
            _LOG.warning("lane lost its worker", job_id=job_id, lane=lane, given_up=given_up)
        for job_id, cause in sweep.damaged:
            _LOG.error("job damaged in Redis", job_id=job_id, cause=cause)
        for end in sweep.endings:
            _LOG.info(
                "job ended",
                job_id=end.job_id,
                outcome=end.outcome,
                stop_reason=end.stop_reason,
                gap=end.gap,
                elapsed=end.elapsed,
                search_time=end.search_time,
            )

    async def _note(self, reachable: bool, cause: str = "") -> None:
        if reachable == self._reachable:
            return
        if not reachable:
            _LOG.error("cannot use Redis", cause=cause)
        elif self._reachable is not None:
            _LOG.info("Redis is back")
        self._reachable = reachable
        self._metrics.store_up.set(reachable)
        await self._on_change(reachable)


async def inspect_store(
    client: redis.asyncio.Redis, metrics: FrontEndMetrics, durable: bool
) -> NoReturn:
    """Watch Redis's memory and, if jobs are meant to be `durable`, warn of its settings."""
    known = Inspection([], [], 0)
    while True:
        try:
            found = await inspect(client)
        except (redis.RedisError, OSError) as error:
            log_failure("inspect", error)
            await asyncio.sleep(_GAP_SECONDS)
            continue
        if not durable:
            found = found._replace(unsafe=[], hidden=[])
        _warn_of_changes(known, found)
        known = found
        metrics.store_unsafe.set(len(found.unsafe))
        metrics.store_memory.set(math.nan if found.memory_ratio is None else found.memory_ratio)
        await asyncio.sleep(_INSPECT_SECONDS)


def _warn_of_changes(known: Inspection, found: Inspection) -> None:
    for setting in found.unsafe:
        if setting not in known.unsafe:
            _LOG.warning("accepted jobs may be lost", cause=setting)
    if found.hidden and found.hidden != known.hidden:
        _LOG.warning("Redis does not show some settings", check_by_hand=", ".join(found.hidden))
    if found.memory_ratio is None and known.memory_ratio is not None:
        _LOG.warning("cannot measure Redis's memory", cause="the user may not run INFO; add +info")
