"""An HTTP request in the shape of gRPC's call context, which is what the gateway works with."""

import ipaddress
import time
from collections.abc import Awaitable, Callable, Iterable

from taktline_service.http.errors import Status
from taktline_service.http.exchange import Exchange
from taktline_service.statuses import Code

_NAME_KINDS = ("DNS", "URI", "email", "IP Address")


class CallContext:
    """The methods of `grpc.aio.ServicerContext` that the service uses."""

    write: Callable[[bytes], Awaitable[None]]
    send_initial_metadata: Callable[[Iterable[tuple[str, str]]], Awaitable[None]]

    def __init__(self, exchange: Exchange) -> None:
        self._exchange = exchange
        self.deadline: float | None = None
        """When the caller gives up, on the monotonic clock."""
        self.status: Status = (Code.OK, "", ())

    def invocation_metadata(self) -> Iterable[tuple[str, str]]:
        """The request's headers."""
        return self._exchange.headers.items()

    def peer(self) -> str:
        """The caller's address."""
        host, port = self._exchange.client
        return f"ipv6:[{host}]:{port}" if ":" in host else f"ipv4:{host}:{port}"

    def peer_identities(self) -> list[bytes]:
        """The names that gRPC reads in a client certificate, so that both see one caller."""
        certificate = self._exchange.certificate
        names = [
            str(ipaddress.ip_address(name.strip())) if kind == "IP Address" else name
            for kind, name in certificate.get("subjectAltName", ())
            if kind in _NAME_KINDS
        ]
        subject = (entry for part in certificate.get("subject", ()) for entry in part)
        names = names or [name for kind, name in subject if kind == "commonName"][:1]
        return [name.encode() for name in names]

    def time_remaining(self) -> float | None:
        """The seconds until the caller gives up, if it has said."""
        return None if self.deadline is None else max(0.0, self.deadline - time.monotonic())

    def set_code(self, code: Code) -> None:
        """Set the status's code."""
        self.status = (code, *self.status[1:])

    def set_details(self, message: str) -> None:
        """Set the status's message."""
        self.status = (self.status[0], message, self.status[2])

    def set_trailing_metadata(self, trailers: Iterable[tuple[str, bytes]]) -> None:
        """Set the trailers, which hold the status's details."""
        self.status = (*self.status[:2], trailers)
