"""What every RPC goes through: access, decoding, error statuses and metrics."""

import asyncio
import re
import time
from collections.abc import Awaitable, Callable
from contextlib import aclosing
from functools import partial
from typing import Any

import grpc

from taktline.v1 import service_pb2
from taktline_service.access import Access
from taktline_service.balancing import Balancing, Call
from taktline_service.decoding import COUNT_ABOVE_BYTES, decode
from taktline_service.limits import RequestLimits
from taktline_service.metrics import FrontEndMetrics
from taktline_service.statuses import Code, RefusalError, busy, refusal_for
from taktline_service.thread_pools import ThreadPools
from taktline_workers.logs import get_logger

SERVICE = service_pb2.DESCRIPTOR.services_by_name["BalancingService"]

_LOG = get_logger(__name__)
_WATCHING = (("taktline-watching", "1"),)
_INTERNAL = RefusalError(Code.INTERNAL, "INTERNAL", "the service failed; its log says why")


class Gateway:
    """gRPC hands over bytes, so that nothing is decoded for a caller who may not call."""

    def __init__(
        self,
        rpcs: Balancing,
        access: Access,
        threads: ThreadPools,
        limits: RequestLimits,
        metrics: FrontEndMetrics,
    ) -> None:
        self._rpcs = rpcs
        self._access = access
        self._threads = threads
        self.limits = limits
        self._metrics = metrics
        self._calls = self._streams = 0
        self._handlers: dict[str, Callable[[Any, Any], Awaitable[Any]]] = {}
        self.idle = asyncio.Event()
        """Set while no call is under way."""
        self.idle.set()
        metrics.streams.set_function(lambda: self._streams)

    def handler(self) -> Any:
        """The handler of every method in the contract."""
        handlers = {method.name: self._method_handler(method) for method in SERVICE.methods}
        return grpc.method_handlers_generic_handler(SERVICE.full_name, handlers)

    async def call(self, name: str, load: Callable[[str], Awaitable[bytes]], context: Any) -> Any:
        """Handle a call that came over HTTP. Its bytes are loaded once the caller is known."""
        return await self._handlers[name](load, context)

    def _method_handler(self, method: Any) -> Any:
        rpc = getattr(self._rpcs, re.sub("(?<!^)([A-Z])", r"_\1", method.name).lower())
        respond = partial(self._stream if method.server_streaming else self._unary, rpc)
        for code in (Code.OK, Code.INTERNAL):
            self._metrics.rpcs.labels(method.name, code.name)
        self._metrics.rpc_seconds.labels(method.name)

        async def handle(data: bytes, context: Any) -> Any:
            return await self._handle(method, respond, data, context)

        self._handlers[method.name] = handle
        if method.server_streaming:
            return grpc.unary_stream_rpc_method_handler(handle)
        return grpc.unary_unary_rpc_method_handler(handle)

    async def _handle(
        self, method: Any, respond: Callable[..., Awaitable[Any]], data: Any, context: Any
    ) -> Any:
        arrived, code = time.monotonic(), Code.CANCELLED
        self._calls += 1
        self.idle.clear()

        def answered() -> None:
            self._metrics.rpc_seconds.labels(method.name).observe(time.monotonic() - arrived)

        try:
            caller = self._access.caller(context)
            data = data if isinstance(data, bytes) else await data(caller)
            call = Call(caller, arrived, len(data))
            decoding = (getattr(service_pb2, method.input_type.name), data, self.limits)
            if len(data) > COUNT_ABOVE_BYTES:
                request = await self._threads.run(caller, len(data), decode, *decoding)
            else:
                request = decode(*decoding)
            response = await respond(request, call, context, answered)
            code = Code.OK
        except Exception as error:
            refusal = refusal_for(error)
            if refusal is None:
                _LOG.exception("a call failed", method=method.name)
            refusal = refusal or _INTERNAL
            code, message, trailers = refusal.status()
            self._metrics.refusals.labels(refusal.reason).inc()
            # Its frames hold the request, in a cycle that only the collector would free.
            error.__traceback__ = error.__context__ = error.__cause__ = None
        else:
            return response
        finally:
            self._metrics.rpcs.labels(method.name, code.name).inc()
            self._calls -= 1
            if not self._calls:
                self.idle.set()
        # `abort` would raise, and keep the request in the same way.
        context.set_code(code)
        context.set_details(message)
        context.set_trailing_metadata(trailers)
        return None if method.server_streaming else b""

    async def _unary(
        self, rpc: Any, request: Any, call: Call, context: Any, answered: Callable[[], None]
    ) -> Any:
        response = await rpc(request, call)
        answered()
        return response.SerializeToString()

    async def _stream(
        self, rpc: Any, request: Any, call: Call, context: Any, answered: Callable[[], None]
    ) -> None:
        if self._streams >= self.limits.max_streams:
            raise busy("FRONT_END_BUSY", "this front end has too many open streams", "max-streams")
        self._streams += 1
        begun = False
        try:
            async with aclosing(rpc(request, call)) as batches:
                async for responses in batches:
                    if not begun:
                        begun = True
                        answered()
                        if not responses:
                            await _send(context.send_initial_metadata(_WATCHING))
                    for response in responses:
                        await _send(context.write(response.SerializeToString()))
        finally:
            self._streams -= 1


async def _send(sending: Awaitable[None]) -> None:
    """A write to a caller who has just gone fails, a moment before the call is cancelled."""
    try:
        await sending
    except (grpc.aio.BaseError, asyncio.InvalidStateError):
        raise asyncio.CancelledError from None
