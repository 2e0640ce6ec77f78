"""The page's files, and its own routes. These are private, and not part of the contract.

No route keeps anything, so any front end can answer. Jobs go through the contract's RPCs.
"""

import asyncio
import hashlib
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from urllib.parse import quote

from taktline import InputError
from taktline_service.access import Access
from taktline_service.http.child_pool import ChildPool
from taktline_service.http.context import CallContext
from taktline_service.http.exchange import Exchange
from taktline_service.http.proto_json import parse_object
from taktline_service.limits import RequestLimits
from taktline_service.statuses import Code, RefusalError

_HERE = Path(__file__).parent
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'; trusted-types 'none'"
)
_MODULES = {"read": "reading", "view": "view", "job": "jobs", "report": "jobs"}
"""For each route that runs in a child process, the module with the function of its name."""
_MOST_NAME_BYTES = 1000


class Page:
    """Answers every path that belongs to the page."""

    def __init__(
        self, access: Access, limits: RequestLimits, children: ChildPool, opened: Path | None
    ) -> None:
        self._access, self._limits, self._children = access, limits, children
        self._opened = opened
        self._files = {
            f"/static/{path.name}": (_TYPES[path.suffix], path.read_bytes())
            for path in (_HERE / "static").iterdir()
            if path.suffix in _TYPES
        }
        self._files["/"] = self._files.pop("/static/index.html")
        self._routes = {f"/page/{name}" for name in (*_MODULES, "example", "opened")}
        self._warming: asyncio.Task[None] | None = None

    def serves(self, exchange: Exchange) -> bool:
        """Whether the request is for the page."""
        if exchange.method == "POST":
            return exchange.path in self._routes
        return exchange.method in ("GET", "HEAD") and exchange.path in self._files

    async def answer(self, exchange: Exchange) -> None:
        """Send a file, which anyone may have, or run a route for a caller who may call."""
        if exchange.method != "POST":
            return await self._send_file(exchange)
        caller = self._access.caller(CallContext(exchange))
        name, body = exchange.path.rpartition("/")[2], await exchange.body()
        headers = {"content-type": "application/json"}
        if name in _MODULES:
            if self._warming:
                await asyncio.shield(self._warming)
            sender, quick = (caller, exchange.client[0]), name in ("view", "job")
            answer = await self._children.run(sender, _run, name, body, self._limits, quick=quick)
        else:
            path = self._opened if name == "opened" else _example(body)
            answer = await asyncio.to_thread(_contents, path)
            headers["taktline-file-name"] = quote(path.name if path else "", errors="replace")
        if name in ("report", "example", "opened"):
            headers["content-type"] = "application/octet-stream"
        return await exchange.respond(200, headers, answer)

    async def _send_file(self, exchange: Exchange) -> None:
        if exchange.path == "/" and self._children.empty and not self._warming:
            self._warming = asyncio.create_task(self._warm_up())
        kind, content = self._files[exchange.path]
        headers = {
            "content-type": f"{kind}; charset=utf-8",
            "content-security-policy": _POLICY,
            "cache-control": "no-cache",
            "etag": f'"{hashlib.sha256(content).hexdigest()[:20]}"',
        }
        if exchange.headers.get("if-none-match") == headers["etag"]:
            await exchange.start(304, headers)
            await exchange.write(b"", last=True)
        else:
            await exchange.respond(200, headers, content)

    async def _warm_up(self) -> None:
        """Have a child ready by the time that the planner has found the file."""
        try:
            with suppress(RefusalError):
                await self._children.run(None, _load_readers)
        finally:
            self._warming = None


def _run(route: str, body: bytes, limits: RequestLimits) -> bytes:
    """In the child. The front end itself loads no reader and no report."""
    module = import_module(f"taktline_service.http.page.{_MODULES[route]}")
    return bytes(getattr(module, route)(body, limits))


def _load_readers() -> bytes:
    for name in _MODULES.values():
        import_module(f"taktline_service.http.page.{name}")
    for name in ("python_calamine", "taktline.readers.formats.workbook"):
        import_module(name)
    return _run("read", b"{}\ntask,time\n1,1\n", RequestLimits())


def _example(body: bytes) -> Path | None:
    """A wheel has a copy of the examples; a checkout has them at its root."""
    folder = _HERE / "examples" if (_HERE / "examples").is_dir() else _HERE.parents[3] / "examples"
    wanted = parse_object(body[:_MOST_NAME_BYTES]).get("file")
    return next((path for path in folder.glob("*.csv") if path.name == wanted), None)


def _contents(path: Path | None) -> bytes:
    if path is None:
        raise RefusalError(Code.NOT_FOUND, "FILE_NOT_FOUND", "this service has no such file")
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path.name}: {error.strerror}") from None
