"""Keeps other sites' pages from using a planner's browser to reach the service."""

from collections.abc import Mapping, Set

from taktline.client.channel import is_loopback
from taktline_service.statuses import Code, RefusalError


def check_origin(headers: Mapping[str, str], allowed_names: Set[str] | None) -> None:
    """Refuse a request that another site's page made.

    A page can also point its own host name at loopback, and then is its own origin. So where
    nothing else tells callers apart, the name that was asked for must be a known one.

    Raises:
        RefusalError: With the code PERMISSION_DENIED, which is HTTP's 403.
    """
    host = headers.get("host", "").lower()
    name, _, port = host.rpartition(":")
    name = name if port.isdecimal() else host
    if not (allowed_names is None or name in allowed_names or is_loopback(name)):
        cause = "this service does not answer to that host name (see --http-name)"
        raise RefusalError(Code.PERMISSION_DENIED, "FOREIGN_HOST", cause)
    # The scheme is not compared, because a proxy in front may end TLS.
    named = headers.get("origin", f"http://{host}").lower().partition("://")[2] == host
    # Browsers name no origin when a page embeds an address. A link may lead here.
    embedded = (
        headers.get("sec-fetch-site") in ("cross-site", "same-site")
        and headers.get("sec-fetch-dest") != "document"
    )
    if embedded or not named:
        cause = "this service takes no requests from the pages of other sites"
        raise RefusalError(Code.PERMISSION_DENIED, "FOREIGN_ORIGIN", cause)
