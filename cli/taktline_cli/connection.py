"""The flags that say which server to call, and how."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from taktline_cli.flags import Flag

if TYPE_CHECKING:
    from taktline import Client

_SECTION = "The server"


@dataclass(frozen=True)
class Connection:
    """A server's address and credentials."""

    server: Annotated[str | None, Flag("server", "HOST:PORT", "The service to call.", _SECTION)] = (
        None
    )

    def client(self) -> "Client":
        """A client of the server, or of the one on this machine if none is given."""
        from taktline import Client

        return Client(self.server or "127.0.0.1:50051")
