"""The Connect protocol, for every method that the contract's descriptor lists.

It only translates. The gateway gets the same bytes as from gRPC, and does all the rest.
"""

import asyncio
import base64
import struct
import time
import zlib
from collections.abc import Iterable
from typing import Any
from urllib.parse import parse_qsl

from google.protobuf.descriptor_pb2 import MethodOptions

from taktline_service.gateway import SERVICE, Gateway
from taktline_service.http.child_pool import ChildPool
from taktline_service.http.context import CallContext
from taktline_service.http.errors import error_json, send_error
from taktline_service.http.exchange import Exchange
from taktline_service.http.proto_json import bytes_to_json, compact, json_to_bytes
from taktline_service.statuses import Code, RefusalError, invalid

METHODS = {f"/{SERVICE.full_name}/{method.name}": method for method in SERVICE.methods}

_ENVELOPE = struct.Struct(">BI")
_COMPRESSED, _END_OF_STREAM = 1, 2
_CODECS = ("json", "proto")
_GZIP = 16 + zlib.MAX_WBITS
_MOST_TIMEOUT_DIGITS = 10
_INLINE_BYTES = 2**14
"""JSON up to this size takes the event loop two or three milliseconds."""
_THREAD_BYTES = 2**17
"""Larger JSON is read in a child process, because its parser does not yield to other threads."""


class ConnectCall:
    """One call of an RPC."""

    def __init__(self, exchange: Exchange, gateway: Gateway, children: ChildPool) -> None:
        self._exchange = exchange
        self._gateway = gateway
        self._children = children
        self._method: Any = METHODS[exchange.path]
        self._streams = bool(self._method.server_streaming)
        self._prefix = "application/connect+" if self._streams else "application/"
        self._query = dict(parse_qsl(exchange.query.decode("latin-1"), encoding="latin-1"))
        self._type = exchange.content_type
        if exchange.method == "GET":
            self._type = self._prefix + self._query.get("encoding", "")
        self._context = CallContext(exchange)
        self._context.write = self._write
        self._context.send_initial_metadata = self._start

    async def answer(self) -> None:
        """Carry out the call, and send its response or its error."""
        if await self._refuse_other_protocols():
            return
        exchange, context, response = self._exchange, self._context, b""
        timeout = exchange.headers.get("connect-timeout-ms", "")
        if _is_timeout(timeout):
            context.deadline = time.monotonic() + int(timeout) / 1000
        try:
            async with asyncio.timeout(context.time_remaining()):
                response = await self._gateway.call(self._method.name, self._request, context)
        except TimeoutError:
            context.status = (Code.DEADLINE_EXCEEDED, "the call's own timeout has passed", ())
        failed = context.status[0] is not Code.OK
        if self._streams:
            ending = {"error": error_json(context.status)} if failed else {}
            await self._send_envelope(_END_OF_STREAM, compact(ending))
        elif failed:
            await send_error(exchange, context.status)
        else:
            await exchange.respond(200, {"content-type": self._type}, await self._encode(response))

    async def _refuse_other_protocols(self) -> bool:
        exchange, name = self._exchange, self._method.name
        safe = self._method.GetOptions().idempotency_level == MethodOptions.NO_SIDE_EFFECTS
        verbs = ("GET", "POST") if safe and not self._streams else ("POST",)
        types = [self._prefix + codec for codec in _CODECS]
        if exchange.method not in verbs:
            cause = f"{name} takes {' or '.join(verbs)}"
            status, headers = 405, {"allow": ", ".join(verbs)}
        elif self._type not in types:
            cause = f"{name} takes the content type {' or '.join(types)}"
            if exchange.method == "GET":
                cause = f"with GET, {name} takes encoding=json or encoding=proto, and message=..."
            status, headers = 415, {"accept-post": ", ".join(types)}
        else:
            return False
        await send_error(exchange, (Code.UNIMPLEMENTED, cause, ()), status, headers)
        return True

    async def _request(self, caller: str) -> bytes:
        """The request's protobuf bytes. The gateway asks only once the caller is known."""
        headers = self._exchange.headers
        if headers.get("connect-protocol-version", "1") != "1":
            raise invalid("this service speaks version 1 of the Connect protocol", "")
        if not _is_timeout(headers.get("connect-timeout-ms", "0")):
            raise invalid("Connect-Timeout-Ms takes a whole number of up to ten digits", "")
        data = await self._message()
        if not self._type.endswith("json"):
            return data
        name, limits = self._method.input_type.full_name, self._gateway.limits
        if len(data) <= _INLINE_BYTES:
            return json_to_bytes(name, data, limits)
        if len(data) <= _THREAD_BYTES:
            return await asyncio.to_thread(json_to_bytes, name, data, limits)
        sender = (caller, self._exchange.client[0])
        return await self._children.run(sender, json_to_bytes, name, data, limits)

    async def _message(self) -> bytes:
        exchange = self._exchange
        if exchange.method == "GET":
            data = self._query.get("message", "").encode("latin-1")
            if self._query.get("base64") == "1":
                try:
                    data = base64.urlsafe_b64decode(data + b"==")
                except ValueError:
                    raise invalid("the message is not base64", "") from None
            return await self._expand(data, self._query.get("compression"))
        body = await exchange.body()
        if not self._streams:
            return await self._expand(body, exchange.headers.get("content-encoding"))
        head, data = body[: _ENVELOPE.size], body[_ENVELOPE.size :]
        if head not in (_ENVELOPE.pack(flags, len(data)) for flags in (0, _COMPRESSED)):
            cause = "the request of a stream is a zero byte, the message's length in four bytes"
            raise invalid(f"{cause} (highest first), and one message", "")
        if not head[0]:
            return data
        if (encoding := exchange.headers.get("connect-content-encoding", "identity")) == "identity":
            raise invalid("the message is compressed, but no header says how", "")
        return await self._expand(data, encoding)

    async def _expand(self, data: bytes, encoding: str | None) -> bytes:
        if encoding in (None, "identity") or not data:
            return data
        if encoding != "gzip":
            cause = "the only compression that this service reads is gzip"
            raise RefusalError(Code.UNIMPLEMENTED, "INVALID_REQUEST", cause)
        expander, parts, size = zlib.decompressobj(_GZIP), [], 0
        try:
            while not expander.eof and (part := expander.decompress(data, _THREAD_BYTES)):
                parts.append(part)
                data, size = expander.unconsumed_tail, size + len(part)
                self._exchange.hold(size)
                await asyncio.sleep(0)
        except zlib.error:
            pass
        if not expander.eof or expander.unused_data:
            raise invalid("the request is not valid gzip", "")
        return b"".join(parts)

    async def _encode(self, response: bytes) -> bytes:
        if not self._type.endswith("json"):
            return response
        name = self._method.output_type.full_name
        if len(response) <= _INLINE_BYTES:
            return bytes_to_json(name, response)
        return await asyncio.to_thread(bytes_to_json, name, response)

    async def _start(self, metadata: Iterable[tuple[str, str]] = ()) -> None:
        if not self._exchange.started:
            self._exchange.release()  # or long streams would keep large requests out
            # Without the second header, nginx holds updates back.
            headers = {"content-type": self._type, "x-accel-buffering": "no", **dict(metadata)}
            await self._exchange.start(200, headers)

    async def _write(self, response: bytes) -> None:
        await self._send_envelope(0, await self._encode(response))

    async def _send_envelope(self, flags: int, data: bytes) -> None:
        await self._start()
        envelope = _ENVELOPE.pack(flags, len(data)) + data
        await self._exchange.write(envelope, last=flags == _END_OF_STREAM)


def _is_timeout(text: str) -> bool:
    return text.isascii() and text.isdecimal() and len(text) <= _MOST_TIMEOUT_DIGITS
