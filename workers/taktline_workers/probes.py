"""The HTTP port of a front end or a worker: /metrics, /healthz and /readyz."""

import socket
import socketserver
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from typing import Any, NamedTuple

from taktline import InputError

_REQUEST_SECONDS = 10
_LARGEST_PORT = 65_535

SECONDS_BUCKETS = (
    *(0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5),
    *(1, 2.5, 5, 10, 30, 60, 300, 1800, 7200),
)


class Endpoint(NamedTuple):
    """A host and a port to listen on. Port 0 is any free one."""

    host: str
    port: int

    @classmethod
    def parse(cls, text: str, flag: str) -> "Endpoint":
        """Read HOST:PORT."""
        host, _, port = text.rpartition(":")
        if not host or not port.isdecimal() or int(port) > _LARGEST_PORT:
            raise InputError(f"{flag} takes HOST:PORT, such as 127.0.0.1:50051, not {text!r}")
        return cls(host.strip("[]"), int(port))

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


@contextmanager
def serve_probes(
    endpoint: Endpoint | None, registry: Any, alive: Callable[[], bool], ready: Callable[[], bool]
) -> Iterator[Endpoint | None]:
    """Answer on threads of their own, and give the endpoint as bound. None serves nothing."""
    if endpoint is None:
        yield None
        return
    # A worker must choose the library's mode before it is first imported.
    from prometheus_client import exposition

    class Handler(BaseHTTPRequestHandler):
        timeout = _REQUEST_SECONDS

        def do_GET(self) -> None:
            path, kind = self.path.partition("?")[0], "text/plain"
            if path == "/metrics":
                status, kind = HTTPStatus.OK, exposition.CONTENT_TYPE_PLAIN_0_0_4
            elif probe := {"/healthz": alive, "/readyz": ready}.get(path):
                status = HTTPStatus.OK if probe() else HTTPStatus.SERVICE_UNAVAILABLE
            else:
                status = HTTPStatus.NOT_FOUND
            text = f"{status.phrase}\n".encode()
            body = exposition.generate_latest(registry) if path == "/metrics" else text
            self.send_response(status)
            self.send_header("Content-Type", kind)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *arguments: Any) -> None:
            """Probes come too often to log."""

    family = socket.AF_INET6 if ":" in endpoint.host else socket.AF_INET

    class Server(socketserver.ThreadingTCPServer):
        address_family = family
        allow_reuse_address = daemon_threads = True

        def handle_error(self, *arguments: Any) -> None:
            """A scraper that hangs up is no fault of ours."""

    try:
        server = Server(endpoint, Handler)
    except OSError as error:
        raise InputError(f"cannot serve metrics on {endpoint}: {error.strerror}") from None
    with server:
        threading.Thread(target=server.serve_forever, args=(0.1,), daemon=True).start()
        try:
            yield endpoint._replace(port=server.server_address[1])
        finally:
            server.shutdown()
