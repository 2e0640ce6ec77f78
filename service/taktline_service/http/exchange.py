"""One HTTP request and its response, over ASGI."""

import asyncio
from collections.abc import Awaitable, Callable, Coroutine, Mapping
from typing import Any

from taktline_service.statuses import Code, RefusalError, busy

_LEAST_BYTES_PER_SECOND = 2**15
_SMALL_BYTES = 2**16
_LARGEST_BODIES = 8
_EVERY_RESPONSE = {
    "content-security-policy": "default-src 'none'; frame-ancestors 'none'",
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "cross-origin-resource-policy": "same-origin",
    "cache-control": "no-store",
}


class BodyLimits:
    """The limits on one request's body, and on the large bodies that are held at once."""

    def __init__(self, most_bytes: int, pause_seconds: float) -> None:
        self.most_bytes = most_bytes
        self.pause_seconds = pause_seconds
        self.room = _LARGEST_BODIES * most_bytes

    def check(self, size: int) -> None:
        """Refuse a request that is too large, with the code that gRPC gives."""
        if size > self.most_bytes:
            message = f"the request is above the limit of {self.most_bytes:,} bytes"
            raise RefusalError(
                Code.RESOURCE_EXHAUSTED,
                "LIMIT_EXCEEDED",
                f"{message} (max-message-bytes)",
                limit="max-message-bytes",
            )


class Exchange:
    """The request's line and headers, its body on demand, and the means to answer."""

    def __init__(
        self,
        scope: Mapping[str, Any],
        receive: Callable[[], Awaitable[Any]],
        send: Callable[[Any], Awaitable[None]],
        limits: BodyLimits,
    ) -> None:
        self.method: str = scope["method"]
        self.path: str = scope["path"]
        self.query: bytes = scope["query_string"]
        self.headers: dict[str, str] = {
            name.decode("latin-1"): value.decode("latin-1") for name, value in scope["headers"]
        }
        self.client: tuple[str, int] = scope["client"] or ("", 0)
        self.certificate: Mapping[str, Any] = scope["state"]["certificate"] or {}
        self.limits = limits
        self.started = False
        self._receive, self._send = receive, send
        self._received = asyncio.Event()
        self._held = 0

    @property
    def content_type(self) -> str:
        """The media type of the body, without its parameters."""
        return self.headers.get("content-type", "").partition(";")[0].strip().lower()

    async def body(self) -> bytes:
        """The whole body.

        Raises:
            RefusalError: It is too large or too slow, or too many large ones are held.
        """
        limits, body = self.limits, bytearray()
        limits.check(int(self.headers.get("content-length", 0)))
        now = asyncio.get_running_loop().time
        begun = now()
        while True:
            earned = begun + len(body) / _LEAST_BYTES_PER_SECOND
            try:
                async with asyncio.timeout_at(min(earned, now()) + limits.pause_seconds):
                    message = await self._receive()
            except TimeoutError:
                cause = "the request's body arrived too slowly"
                raise RefusalError(Code.DEADLINE_EXCEEDED, "SLOW_REQUEST", cause) from None
            if message["type"] == "http.disconnect":
                raise asyncio.CancelledError
            body += message["body"]
            self.hold(len(body))
            if not message["more_body"]:
                self._received.set()
                return bytes(body)

    def hold(self, size: int) -> None:
        """Count the request as this large until it is answered, or refuse it."""
        self.limits.check(size)
        if size > max(_SMALL_BYTES, self._held):
            if size - self._held > self.limits.room:
                raise busy("FRONT_END_BUSY", "this front end has too many large requests to read")
            self.limits.room -= size - self._held
            self._held = size

    def release(self) -> None:
        """Stop counting the request's size."""
        self.limits.room += self._held
        self._held = 0

    async def while_connected(self, answering: Coroutine[Any, Any, None]) -> None:
        """Run the answer, and cancel it if the caller hangs up."""

        async def cancel_at_hang_up() -> None:
            if self.method == "POST":
                await self._received.wait()
            while (await self._receive())["type"] != "http.disconnect":
                pass
            task.cancel()

        task = asyncio.create_task(answering)
        watching = asyncio.create_task(cancel_at_hang_up())
        try:
            await asyncio.wait([task])
        finally:
            task.cancel()
            watching.cancel()
            self.release()
        if not task.cancelled():
            task.result()

    async def respond(self, status: int, headers: Mapping[str, str], body: bytes = b"") -> None:
        """Send a whole response."""
        await self.start(status, {**headers, "content-length": str(len(body))})
        await self.write(body, last=True)

    async def start(self, status: int, headers: Mapping[str, str]) -> None:
        """Send the status and the headers."""
        self.started = True
        lines = [(k.encode(), v.encode()) for k, v in {**_EVERY_RESPONSE, **headers}.items()]
        await self._send({"type": "http.response.start", "status": status, "headers": lines})

    async def write(self, data: bytes, last: bool = False) -> None:
        """Send a part of the body, and wait while the caller is behind."""
        await self._send({"type": "http.response.body", "body": data, "more_body": not last})
