"""The ASGI application: checks where a request comes from, and routes it."""

from typing import Any

from taktline_service.access import Access
from taktline_service.gateway import SERVICE, Gateway
from taktline_service.http.child_pool import ChildPool
from taktline_service.http.connect import METHODS, ConnectCall
from taktline_service.http.errors import send_error
from taktline_service.http.exchange import BodyLimits, Exchange
from taktline_service.http.origins import check_origin
from taktline_service.http.page.routes import Page
from taktline_service.http.settings import HttpSettings
from taktline_service.limits import RequestLimits
from taktline_service.metrics import FrontEndMetrics
from taktline_service.statuses import Code, RefusalError, refusal_for
from taktline_workers.logs import get_logger

_LOG = get_logger(__name__)


class Application:
    """Every path of the HTTP port."""

    def __init__(
        self,
        settings: HttpSettings,
        gateway: Gateway,
        access: Access,
        limits: RequestLimits,
        metrics: FrontEndMetrics,
        children: ChildPool,
    ) -> None:
        self._settings = settings
        self._gateway = gateway
        self._metrics = metrics
        self._children = children
        self._page = Page(access, limits, children, settings.opened)
        self._bodies = BodyLimits(limits.max_message_bytes, settings.timeout)

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        """Answer one request."""
        exchange = Exchange(scope, receive, send, self._bodies)
        await exchange.while_connected(self._answer(exchange))

    async def _answer(self, exchange: Exchange) -> None:
        try:
            check_origin(exchange.headers, self._settings.allowed_names)
            if exchange.path in METHODS:
                await ConnectCall(exchange, self._gateway, self._children).answer()
            elif self._page.serves(exchange):
                await self._page.answer(exchange)
            else:
                cause = f"there is nothing at this path; an RPC is at /{SERVICE.full_name}/NAME"
                await send_error(exchange, (Code.UNIMPLEMENTED, cause, ()), 404)
        except Exception as error:
            refusal = refusal_for(error)
            if refusal is None:
                _LOG.exception("an HTTP request failed", path=exchange.path)
                cause = "the service failed; its log says why"
                refusal = RefusalError(Code.INTERNAL, "INTERNAL", cause)
            self._metrics.refusals.labels(refusal.reason).inc()
            if not exchange.started:
                await send_error(exchange, refusal.status())
