"""Uvicorn inside the front end's event loop, with limits on each connection."""

import asyncio
import logging
import socket
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager
from typing import Any

import uvicorn
from uvicorn.protocols.http.h11_impl import H11Protocol

from taktline import InputError
from taktline_service.access import Access
from taktline_service.gateway import Gateway
from taktline_service.http.application import Application
from taktline_service.http.child_pool import ChildPool
from taktline_service.http.settings import HttpSettings
from taktline_service.limits import RequestLimits
from taktline_service.metrics import FrontEndMetrics
from taktline_workers.logs import get_logger
from taktline_workers.probes import Endpoint

_LOG = get_logger(__name__)
_CLOSING_SECONDS = 1.0
_UNREAD_SECONDS = 120.0
"""How long a caller may leave an answer unread."""
_SPARE_CONNECTIONS = 1000
"""Connections beyond the limit on streams."""
_MOST_HEADER_BYTES = 2**16
_KEEPALIVE = {"TCP_KEEPIDLE": 30, "TCP_KEEPALIVE": 30, "TCP_KEEPINTVL": 10, "TCP_KEEPCNT": 3}
"""A stream may be silent for hours, so only probes can tell that its caller has vanished."""


@asynccontextmanager
async def serve_http(
    settings: HttpSettings,
    gateway: Gateway,
    access: Access,
    limits: RequestLimits,
    metrics: FrontEndMetrics,
    stopping: asyncio.Event,
) -> AsyncIterator[Endpoint]:
    """Serve for as long as the block, and take no new calls once `stopping` is set.

    Yields:
        The endpoint as bound.

    Raises:
        InputError: The port cannot be bound, or may not be without credentials.
    """
    if warning := settings.check():
        _LOG.warning(warning)
    # Its warnings are about callers' malformed requests, with which anyone could fill the log.
    logging.getLogger("uvicorn.error").setLevel(logging.ERROR)
    children, tls = ChildPool(settings.read_seconds), settings.tls()
    config = uvicorn.Config(
        Application(settings, gateway, access, limits, metrics, children),
        http=_connection_type(settings.timeout, limits.max_streams + _SPARE_CONNECTIONS),
        interface="asgi3",
        lifespan="off",
        ws="none",
        log_config=None,
        access_log=False,
        proxy_headers=False,
        server_header=False,
        timeout_keep_alive=round(settings.timeout) + 1,
        h11_max_incomplete_event_size=_MOST_HEADER_BYTES,
        ssl_context_factory=(lambda config, default: tls) if tls else None,
    )
    server = _Server(config)

    async def stop_when_asked() -> None:
        await stopping.wait()
        server.should_exit = True

    with _bind(settings.listen) as listener:
        serving = asyncio.create_task(server.serve([listener]))
        waiting = asyncio.create_task(stop_when_asked())
        try:
            yield settings.listen._replace(port=listener.getsockname()[1])
        finally:
            waiting.cancel()
            server.should_exit = True
            await asyncio.wait([serving], timeout=_CLOSING_SECONDS)
            for connection in list(server.server_state.connections):
                connection.transport.abort()
            children.close()
            await serving


class _Server(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Signals are the front end's."""
        yield


def _bind(listen: Endpoint) -> socket.socket:
    family = socket.AF_INET6 if ":" in listen.host else socket.AF_INET
    try:
        both = listen.host == "::" and socket.has_dualstack_ipv6()
        listener = socket.create_server(listen, family=family, dualstack_ipv6=both)
    except OSError:
        raise InputError(
            f"cannot serve HTTP on {listen}: the port is taken, or the host is not this machine"
        ) from None
    # Accepted sockets inherit these.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    for name, value in _KEEPALIVE.items():
        if hasattr(socket, name):
            listener.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)
    return listener


def _connection_type(header_seconds: float, most: int) -> type[asyncio.Protocol]:
    class Connection(H11Protocol):
        """Uvicorn alone waits for ever for headers, and tells nothing of a client certificate."""

        _headers_due: asyncio.TimerHandle | None = None
        _reading_due: asyncio.TimerHandle | None = None

        def connection_made(self, transport: Any) -> None:
            super().connection_made(transport)
            self.app_state = {"certificate": transport.get_extra_info("peercert")}
            self._expect_headers()
            if len(self.connections) > most:
                transport.abort()

        def on_response_complete(self) -> None:
            self._expect_headers()
            super().on_response_complete()

        def pause_writing(self) -> None:
            super().pause_writing()
            self._reading_due = self.loop.call_later(_UNREAD_SECONDS, self.transport.abort)

        def resume_writing(self) -> None:
            super().resume_writing()
            _cancel(self._reading_due)

        def connection_lost(self, exc: Exception | None) -> None:
            _cancel(self._headers_due)
            _cancel(self._reading_due)
            super().connection_lost(exc)

        def _expect_headers(self) -> None:
            _cancel(self._headers_due)
            self._headers_due = self.loop.call_later(header_seconds, self._close_unless_busy)

        def _close_unless_busy(self) -> None:
            if self.cycle is None or self.cycle.response_complete:
                self.transport.close()

    return Connection


def _cancel(timer: asyncio.TimerHandle | None) -> None:
    if timer:
        timer.cancel()
