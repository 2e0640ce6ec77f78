"""A front end, from binding its port to draining its calls."""

import asyncio
import time
from collections.abc import Callable
from contextlib import AbstractAsyncContextManager, AsyncExitStack
from dataclasses import dataclass, field

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc  # type: ignore[import-untyped]
from grpc_reflection.v1alpha import reflection  # type: ignore[import-untyped]

from taktline import InputError
from taktline_service.access import Access
from taktline_service.balancing import Balancing
from taktline_service.dispatcher import Dispatcher
from taktline_service.feeds import Feeds
from taktline_service.gateway import SERVICE, Gateway
from taktline_service.http.settings import HttpSettings
from taktline_service.limits import RequestLimits
from taktline_service.metrics import FrontEndMetrics
from taktline_service.sweeper import Sweeper, inspect_store
from taktline_service.task_group import until_first_ends
from taktline_service.thread_pools import ThreadPools
from taktline_workers.address import RedisAddress
from taktline_workers.logs import get_logger
from taktline_workers.probes import Endpoint, serve_probes
from taktline_workers.store.jobs import JobStore, Policy

_LOG = get_logger(__name__)
_HUNG_SECONDS = 30.0
_CLOSING_SECONDS = 1.0
_SPARE_PENDING_CALLS = 10_000
_LARGEST_OPTION = 2**31 - 1

_OPTIONS = {
    "grpc.so_reuseport": 0,  # or a second server would silently share the port
    "grpc.http2.min_ping_interval_without_data_ms": 5000,
    "grpc.keepalive_permit_without_calls": 1,
    "grpc.keepalive_time_ms": 30_000,
    "grpc.http2.max_pings_without_data": 0,
    # Clients look a name up again only when a connection ends, and so find new replicas.
    "grpc.max_connection_age_ms": 300_000,
}


@dataclass(frozen=True)
class Settings:
    """All that a front end needs to know, but for where Redis is."""

    listen: Endpoint
    access: Access
    metrics: Endpoint | None = None
    limits: RequestLimits = field(default_factory=RequestLimits)
    policy: Policy = field(default_factory=Policy)
    drain: float = 15.0
    """The seconds that open streams get to end by themselves once the front end is to stop."""
    durable: bool = True
    """Whether jobs are meant to outlive Redis."""
    http: HttpSettings | None = None


class FrontEnd:
    """Make and run it inside one event loop."""

    def __init__(self, redis: RedisAddress, settings: Settings) -> None:
        self._redis = redis
        self._settings = settings
        self._client = redis.connect_async()
        self._metrics = FrontEndMetrics()
        self._threads = ThreadPools()
        self._dispatcher = Dispatcher(redis)
        store, limits = JobStore(self._client, settings.policy), settings.limits
        self._feeds = Feeds(self._client, store)
        self._rpcs = Balancing(
            store, self._feeds, self._dispatcher, self._threads, limits, self._metrics
        )
        self._gateway = Gateway(self._rpcs, settings.access, self._threads, limits, self._metrics)
        self._sweeper = Sweeper(store, self._dispatcher, self._metrics, self._set_ready)
        self._health = health.aio.HealthServicer()
        self._ready = False
        self._stopping, self._hurry = asyncio.Event(), asyncio.Event()
        self.http_endpoint: Endpoint | None = None
        """Where HTTP is served, once the front end listens."""

    def stop(self) -> None:
        """Drain and stop. Asked a second time, do not wait for open streams."""
        (self._hurry if self._stopping.is_set() else self._stopping).set()

    async def run(self, on_listening: Callable[[Endpoint], object] = lambda endpoint: None) -> None:
        """Serve until `stop`. Redis need not be up: the front end is ready whenever that is."""
        settings = self._settings
        async with AsyncExitStack() as stack:
            stack.push_async_callback(self._client.aclose, close_connection_pool=True)
            stack.callback(self._threads.close)
            stack.callback(self._dispatcher.close)
            probes = stack.enter_context(
                serve_probes(
                    settings.metrics, self._metrics.registry, self._is_alive, self._is_ready
                )
            )
            server, endpoint = self._bind()
            await self._sweeper.sweep()
            if settings.http:
                self.http_endpoint = await stack.enter_async_context(self._http(settings.http))
            await server.start()
            if settings.access.warning:
                _LOG.warning(settings.access.warning)
            _LOG.info(
                "listening",
                address=str(endpoint),
                http=self.http_endpoint and str(self.http_endpoint),
                metrics=probes and str(probes),
                redis=str(self._redis),
            )
            on_listening(endpoint)
            # Should one of these fail, the process ends rather than serve without it.
            await until_first_ends(
                self._sweeper.run(),
                self._feeds.listen(),
                inspect_store(self._client, self._metrics, settings.durable),
                self._drain(server),
            )
        _LOG.info("front end stopped")

    def _http(self, http: HttpSettings) -> AbstractAsyncContextManager[Endpoint]:
        from taktline_service.http.server import serve_http

        access, limits = self._settings.access, self._settings.limits
        return serve_http(http, self._gateway, access, limits, self._metrics, self._stopping)

    def _bind(self) -> tuple[grpc.aio.Server, Endpoint]:
        listen, credentials = self._settings.listen, self._settings.access.credentials
        limits = self._settings.limits
        # Calls that wait to be read. Above its default of 1,000, gRPC cancels them without a word.
        pending = min(limits.max_streams + _SPARE_PENDING_CALLS, _LARGEST_OPTION)
        most = {
            "grpc.max_receive_message_length": limits.max_message_bytes,
            "grpc.server.max_pending_requests": pending,
            "grpc.server.max_pending_requests_hard_limit": pending,
        }
        server = grpc.aio.server(
            handlers=[self._gateway.handler()], options=list((_OPTIONS | most).items())
        )
        health_pb2_grpc.add_HealthServicer_to_server(self._health, server)
        names = (SERVICE.full_name, health.SERVICE_NAME, reflection.SERVICE_NAME)
        reflection.enable_server_reflection(names, server)
        try:
            if credentials:
                port = server.add_secure_port(str(listen), credentials)
            else:
                port = server.add_insecure_port(str(listen))
        except RuntimeError:
            raise InputError(
                f"cannot listen on {listen}: the port is taken, or the host is not this machine"
            ) from None
        return server, listen._replace(port=port)

    async def _drain(self, server: grpc.aio.Server) -> None:
        """At `stop`, take no new calls, let open ones end, and then send callers elsewhere."""
        await self._stopping.wait()
        _LOG.info("draining")
        self._rpcs.stopping = True
        await self._health.enter_graceful_shutdown()
        drain = self._settings.drain
        closing = asyncio.create_task(server.stop(drain + 10 * _CLOSING_SECONDS))
        await _first_of(drain, self._gateway.idle, self._hurry)
        self._feeds.close()
        self._threads.close()
        await _first_of(_CLOSING_SECONDS, self._gateway.idle)
        await server.stop(_CLOSING_SECONDS)
        await closing
        await self._rpcs.settle()

    async def _set_ready(self, ready: bool) -> None:
        self._ready = ready
        states = health_pb2.HealthCheckResponse
        for name in ("", SERVICE.full_name):
            await self._health.set(name, states.SERVING if ready else states.NOT_SERVING)

    def _is_ready(self) -> bool:
        return self._ready and not self._stopping.is_set()

    def _is_alive(self) -> bool:
        return time.monotonic() - self._sweeper.turned < _HUNG_SECONDS


async def _first_of(seconds: float, *events: asyncio.Event) -> None:
    waits = [asyncio.create_task(event.wait()) for event in events]
    await asyncio.wait(waits, timeout=seconds, return_when=asyncio.FIRST_COMPLETED)
    for wait in waits:
        wait.cancel()
