"""The flags that say which server to call, and how."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from taktline_cli.flags.declaration import Flag

if TYPE_CHECKING:
    from taktline import Client

SECTION = "The server"


@dataclass(frozen=True)
class Connection:
    """A server's address and credentials."""

    server: Annotated[str | None, Flag("server", "HOST:PORT", "The service to call.", SECTION)] = (
        None
    )
    api_key: Annotated[
        str | None,
        Flag("api-key", "KEY", "Safer in TAKTLINE_API_KEY, where ps cannot see it.", SECTION),
    ] = field(default=None, repr=False)
    tls: Annotated[bool, Flag("tls", None, "Use TLS. The flags below imply it.", SECTION)] = False
    tls_ca: Annotated[
        Path | None,
        Flag("tls-ca", "FILE", "The authority that signed the server's certificate.", SECTION),
    ] = None
    tls_client_cert: Annotated[
        Path | None, Flag("tls-client-cert", "FILE", "Your certificate, for mutual TLS.", SECTION)
    ] = None
    tls_client_key: Annotated[
        Path | None, Flag("tls-client-key", "FILE", "The private key of that certificate.", SECTION)
    ] = None
    tls_server_name: Annotated[
        str | None,
        Flag("tls-server-name", "NAME", "The name in the server's certificate.", SECTION),
    ] = None

    def client(self) -> "Client":
        """A client of the server, or of the one on this machine if none is given."""
        from taktline import Client, Tls
        from taktline.client.channel import DEFAULT_ADDRESS

        tls = Tls(
            ca=self.tls_ca,
            certificate=self.tls_client_cert,
            key=self.tls_client_key,
            server_name=self.tls_server_name,
        )
        secure = self.tls or tls != Tls()
        address = self.server or DEFAULT_ADDRESS
        return Client(address, api_key=self.api_key, tls=tls if secure else None)
