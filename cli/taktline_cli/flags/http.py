"""The flags with which `serve` also takes HTTP."""

import dataclasses
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Annotated

from taktline_cli.flags.declaration import Flag
from taktline_cli.flags.service import Credentials, checked

if TYPE_CHECKING:
    from taktline_service.http.settings import HttpSettings

_http = partial(Flag, section="HTTP")


@dataclass(frozen=True)
class HttpFlags:
    """The fields of `HttpSettings`."""

    http: Annotated[
        str | None, _http("http", "HOST:PORT", "Also serve JSON, and the planner's page.")
    ] = None
    http_names: Annotated[
        list[str] | None,
        _http("http-name", "NAME", "Answer only to this host name and loopback's. Repeatable."),
    ] = None
    http_timeout: Annotated[
        float, _http("http-timeout", "SECONDS", "How long a request may stall: 10 unless given.")
    ] = 10.0
    max_read_seconds: Annotated[
        float, _http("max-read-seconds", "SECONDS", "To read an uploaded file: 20 unless given.")
    ] = 20.0

    def settings(self, credentials: Credentials) -> "HttpSettings | None":
        """The settings, if HTTP is asked for.

        Raises:
            InputError: A flag is malformed, or the port faces a network without credentials.
        """
        from taktline_service.access import Security
        from taktline_service.http.settings import HttpSettings
        from taktline_workers.probes import Endpoint

        if not self.http:
            return None
        settings = HttpSettings(
            Endpoint.parse(self.http, "--http"),
            Security(**dataclasses.asdict(credentials)),
            names=tuple(self.http_names or ()),
            timeout=checked("http_timeout", self.http_timeout),
            read_seconds=checked("max_read_seconds", self.max_read_seconds),
        )
        settings.check()
        return settings
