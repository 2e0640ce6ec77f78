"""What a front end needs to know to serve HTTP."""

import ssl
from dataclasses import dataclass
from pathlib import Path

from taktline.client.channel import is_loopback
from taktline_service.access import Access, Security
from taktline_workers.probes import Endpoint


@dataclass(frozen=True)
class HttpSettings:
    """Where to listen, under the same credentials as gRPC."""

    listen: Endpoint
    security: Security
    names: tuple[str, ...] = ()
    """The host names to answer to, beside those of loopback."""
    timeout: float = 10.0
    """The seconds that a caller may take to send a request's headers, or pause in its body."""
    read_seconds: float = 20.0
    """The most that reading an uploaded file, or writing a report, may take."""
    opened: Path | None = None
    """The file that the page starts with, for `taktline app`."""

    def check(self) -> str:
        """Apply the rule about loopback to this port, and give its warning, if any.

        Raises:
            InputError: The port faces a network without credentials.
        """
        return Access(self.security, self.listen).warning

    @property
    def allowed_names(self) -> frozenset[str] | None:
        """The host names to answer to, beside those of loopback. None allows any."""
        credentials = self.security.api_keys_file or self.security.tls_client_ca
        if self.names or (is_loopback(self.listen.host) and not credentials):
            return frozenset(name.lower() for name in self.names)
        return None

    def tls(self) -> ssl.SSLContext | None:
        """The server's side of TLS, if it has a certificate."""
        security = self.security
        if security.tls_cert is None:
            return None
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(security.tls_cert, security.tls_key, password="")
        if security.tls_client_ca:
            context.load_verify_locations(security.tls_client_ca)
            context.verify_mode = ssl.CERT_REQUIRED
        return context
