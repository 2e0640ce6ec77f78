"""The whole real stack, for as long as a `with` block: Valkey, a Celery worker and gRPC."""

import asyncio
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, contextmanager
from typing import TYPE_CHECKING

from taktline_cli.embedded.processes import await_redis, child_processes

if TYPE_CHECKING:
    from taktline_service.http.settings import HttpSettings

_MOST_LANES = 64
_LONGEST_DEADLINE = 365 * 86_400.0


def embedded_stack(lanes: int = 1) -> AbstractContextManager[str]:
    """Give the address of a new service on loopback, whose worker can run so many lanes at once.

    Nothing of it outlasts the block, even if this process is killed.
    """
    return _stack(lanes, None)


def embedded_page(lanes: int, http: "HttpSettings") -> AbstractContextManager[str]:
    """As `embedded_stack`, but serve HTTP too, and give that address."""
    return _stack(lanes, http)


@contextmanager
def _stack(lanes: int, http: "HttpSettings | None") -> Iterator[str]:
    flags = ("--log-level", "error", "--log-format", "text")
    with (
        child_processes(None, None, min(lanes, _MOST_LANES), flags) as url,
        _front_end(url, http) as address,
    ):
        # A worker that waits for a message is a blocked client. Start it before any deadline runs.
        await_redis(url, lambda info: info["blocked_clients"], "the worker did not start")
        yield address


@contextmanager
def _front_end(url: str, http: "HttpSettings | None") -> Iterator[str]:
    from taktline_service.access import Access, Security
    from taktline_service.front_end import FrontEnd, Settings
    from taktline_service.limits import RequestLimits
    from taktline_workers.address import RedisAddress
    from taktline_workers.probes import Endpoint

    listen = Endpoint("127.0.0.1", 0)
    limits = RequestLimits(max_lanes=_MOST_LANES, max_deadline=_LONGEST_DEADLINE)
    settings = Settings(
        listen, Access(Security(), listen), limits=limits, drain=0, durable=False, http=http
    )
    listening: Future[tuple[Endpoint, Callable[[], object]]] = Future()

    async def run() -> None:
        front_end, loop = FrontEnd(RedisAddress.parse(url), settings), asyncio.get_running_loop()

        def stop() -> None:
            loop.call_soon_threadsafe(front_end.stop)

        await front_end.run(
            lambda endpoint: listening.set_result((front_end.http_endpoint or endpoint, stop))
        )

    with ThreadPoolExecutor(1, thread_name_prefix="front end") as thread:
        running = thread.submit(asyncio.run, run())
        try:
            wait([listening, running], return_when=FIRST_COMPLETED)  # type: ignore[arg-type]
            if not listening.done():
                running.result()
            yield str(listening.result()[0])
        finally:
            # This runs at once if the front end listens, and else as soon as it does.
            listening.add_done_callback(lambda done: running.done() or done.result()[1]())
    running.result()
