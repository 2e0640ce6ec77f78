"""A worker process: Celery's prefork pool, with probes and a quick way back after an outage."""

import gc
import mmap
import socket
import tempfile
import time
from collections.abc import Sequence
from typing import Any

import redis
from celery import signals  # type: ignore[import-untyped]
from celery.worker import state  # type: ignore[import-untyped]
from celery.worker.consumer import Consumer  # type: ignore[import-untyped]

from taktline_workers.address import RedisAddress
from taktline_workers.celery_app import RUN_LANE, make_app
from taktline_workers.lane import LaneRunner
from taktline_workers.logs import get_logger
from taktline_workers.metrics import WorkerMetrics
from taktline_workers.probes import Endpoint, serve_probes
from taktline_workers.store.leases import Lanes

_LOG = get_logger(__name__)
_TURN_SECONDS = 0.5
_CHECK_SECONDS = 2.0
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


class _Server:
    """Tells when another Redis has taken over. Celery would wait for ever on a silent old one."""

    def __init__(self, address: RedisAddress) -> None:
        self._client = address.connect()
        self._known: object = None

    def remember(self) -> None:
        self._known = self._identity()

    def check(self) -> None:
        identity = self._identity()
        if identity is not None and identity != self._known:
            raise redis.ConnectionError("another server has taken its place")

    def _identity(self) -> object:
        try:
            return self._client.info("server").get("run_id")
        except redis.RedisError:
            return None


def run_worker(
    address: RedisAddress, concurrency: int, lane_memory: int, metrics_at: Endpoint | None
) -> int:
    """Run lanes until SIGTERM or SIGINT, hand back the running ones, and give an exit code."""
    liveness = Liveness()
    stopping = mmap.mmap(-1, 1)  # shared with the pool's processes

    def stop(**details: object) -> None:
        stopping[0] = 1

    signals.worker_shutting_down.connect(stop)
    signals.setup_logging.connect(_keep_logging)

    with tempfile.TemporaryDirectory(prefix="taktline-metrics-") as folder:
        metrics = WorkerMetrics(folder, concurrency)
        client = address.connect()
        runner = LaneRunner(Lanes(client), metrics, lane_memory, lambda: bool(stopping[0]))
        app = make_app(address)

        def run_lane() -> None:
            runner.run_next_lane()

        app.task(name=RUN_LANE, shared=False)(run_lane)
        app.conf.worker_consumer = _consumer_class(address, liveness)
        with serve_probes(
            metrics_at,
            metrics.registry,
            liveness.is_alive,
            lambda: liveness.connected and not stopping[0],
        ) as bound:
            _LOG.info("worker started", slots=concurrency, metrics=bound and str(bound))
            worker = app.Worker(
                hostname=f"taktline@{socket.gethostname()}",
                concurrency=concurrency,
                pool="prefork",
                quiet=True,
                without_mingle=True,
                without_gossip=True,
                without_heartbeat=True,
            )
            gc.freeze()
            worker.start()
    _LOG.info("worker stopped")
    return int(worker.exitcode or 0) if not stopping[0] else 0


def _keep_logging(**details: object) -> None:
    """With a receiver for this signal, Celery leaves the logging as it is."""


def _consumer_class(address: RedisAddress, liveness: Liveness) -> type:
    server = _Server(address)

    class PromptConsumer(Consumer):  # type: ignore[misc]
        """Celery would wait up to 30 s between tries to reconnect, and deadlines are shorter."""

        timers: Sequence[Any] = ()

        def ensure_connected(self, connection: Any) -> Any:
            for timer in self.timers:
                timer.cancel()
            _await_redis(address, liveness)
            server.remember()
            return super().ensure_connected(connection)

        def on_connection_error_after_connected(self, error: Exception) -> None:
            liveness.connected = False
            _LOG.warning("lost Redis", cause=str(error))
            self.connection.collect()

        def register_with_event_loop(self, hub: Any) -> None:
            super().register_with_event_loop(hub)
            self.timers = (
                hub.call_repeatedly(_TURN_SECONDS, liveness.record_turn),
                hub.call_repeatedly(_CHECK_SECONDS, server.check),
            )
            liveness.connected = True
            _LOG.info("worker ready", redis=str(address))

    return PromptConsumer


def _await_redis(address: RedisAddress, liveness: Liveness) -> None:
    since, reported = time.monotonic(), ""
    with address.connect() as client:
        while True:
            liveness.record_turn()
            state.maybe_shutdown()
            try:
                client.ping()
            except redis.RedisError as error:
                if str(error) != reported and time.monotonic() - since > 1:
                    reported = str(error)
                    _LOG.warning("waiting for Redis", redis=str(address), cause=reported)
                time.sleep(_RETRY_SECONDS)
            else:
                return
