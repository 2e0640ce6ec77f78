"""A worker process: Celery's prefork pool, with probes and a quick way back after an outage."""

import gc
import socket
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import redis
from celery import signals  # type: ignore[import-untyped]
from celery.worker import state  # type: ignore[import-untyped]
from celery.worker.consumer import Consumer  # type: ignore[import-untyped]

from taktline_workers.address import RedisAddress
from taktline_workers.celery_app import make_app
from taktline_workers.logs import get_logger
from taktline_workers.metrics import WorkerMetrics
from taktline_workers.probes import Endpoint, serve_probes
from taktline_workers.slot import SlotSettings, StopFlag
from taktline_workers.store.failures import cause_of
from taktline_workers.store.scripts import source

_LOG = get_logger(__name__)
_TURN_SECONDS = 0.5
_CHECK_SECONDS = 1.0
_RETRY_SECONDS = 0.1
_HUNG_SECONDS = 30.0


class Liveness:
    """Shows that the worker's main loop turns, whether it takes messages or waits for Redis."""

    def __init__(self) -> None:
        self._last = time.monotonic()
        self.connected = False

    def record_turn(self) -> None:
        """Note a turn of the loop."""
        self._last = time.monotonic()

    def is_alive(self) -> bool:
        """False once the loop has stood still for long. An absent Redis is no reason to restart."""
        return time.monotonic() - self._last < _HUNG_SECONDS


class _Primary:
    """A connection beside Celery's, which would wait for ever on a server that has been replaced.

    It needs no right that the job store does not need.
    """

    def __init__(self, address: RedisAddress) -> None:
        self._client = address.connect()
        self._probe = self._client.register_script(source("probe"))
        self._sentinels = self._client.connection_pool if address.master else None
        self._master: object = None

    def connect(self) -> None:
        """Connect anew. Raises unless the server is a primary that grants all rights."""
        self._client.connection_pool.disconnect()
        self._master = self._present_master()
        self._probe()

    def check(self) -> None:
        """Raise the error that makes Celery connect anew, if the server is no longer fit."""
        try:
            if self._present_master() != self._master:
                raise redis.ConnectionError("Sentinel names another master")
            self._probe()
        except redis.RedisError as error:
            raise redis.ConnectionError(cause_of(error)) from None

    def _present_master(self) -> object:
        sentinels: Any = self._sentinels
        return sentinels and sentinels.get_master_address()


def run_worker(
    address: RedisAddress,
    concurrency: int,
    lane_memory: int,
    metrics_at: Endpoint | None,
    start_logs: Callable[[], None],
) -> int:
    """Run lanes until SIGTERM or SIGINT, hand back the running ones, and give an exit code.

    `start_logs` is called in each slot's process, and so must be picklable.
    """
    liveness = Liveness()
    with tempfile.TemporaryDirectory(prefix="taktline-worker-") as folder:
        stop = StopFlag(Path(folder))
        signals.worker_shutting_down.connect(stop.set)
        metrics = WorkerMetrics(folder, concurrency)
        app = make_app(address)
        app.conf.taktline_slot = SlotSettings(address, lane_memory, Path(folder), start_logs)
        with serve_probes(
            metrics_at,
            metrics.registry,
            liveness.is_alive,
            lambda: liveness.connected and not stop.is_set(),
        ) as bound:
            _LOG.info("worker started", slots=concurrency, metrics=bound and str(bound))
            worker = app.Worker(
                hostname=f"taktline@{socket.gethostname()}",
                concurrency=concurrency,
                pool="prefork",
                consumer_cls=_consumer_class(address, liveness),
                quiet=True,
                without_mingle=True,
                without_gossip=True,
                without_heartbeat=True,
            )
            gc.freeze()
            worker.start()
    _LOG.info("worker stopped")
    return int(worker.exitcode or 0) if not stop.is_set() else 0


def _consumer_class(address: RedisAddress, liveness: Liveness) -> type:
    primary = _Primary(address)

    class PromptConsumer(Consumer):  # type: ignore[misc]
        """Celery would wait up to 30 s between tries to reconnect, and deadlines are shorter."""

        timers: Sequence[Any] = ()

        def ensure_connected(self, connection: Any) -> Any:
            for timer in self.timers:
                timer.cancel()
            _await_redis(primary, str(address), liveness)
            return super().ensure_connected(connection)

        def on_connection_error_after_connected(self, error: Exception) -> None:
            liveness.connected = False
            _LOG.warning("lost Redis", cause=str(error))
            self.connection.collect()

        def register_with_event_loop(self, hub: Any) -> None:
            super().register_with_event_loop(hub)
            self.timers = (
                hub.call_repeatedly(_TURN_SECONDS, liveness.record_turn),
                hub.call_repeatedly(_CHECK_SECONDS, primary.check),
            )
            liveness.connected = True
            _LOG.info("worker ready", redis=str(address))

    return PromptConsumer


def _await_redis(primary: _Primary, address: str, liveness: Liveness) -> None:
    since, reported = time.monotonic(), ""
    while True:
        liveness.record_turn()
        state.maybe_shutdown()
        try:
            return primary.connect()
        except redis.RedisError as error:
            is_refusal = isinstance(error, redis.ResponseError)
            if cause_of(error) != reported and (is_refusal or time.monotonic() - since > 1):
                reported = cause_of(error)
                _LOG.warning("waiting for Redis", redis=address, cause=reported)
            time.sleep(_RETRY_SECONDS)
