"""What front ends and workers do about an error from Redis: log its cause, and maybe reconnect."""

import threading
import time
from collections.abc import Callable
from typing import Any

import redis
from redis.exceptions import MasterDownError, ReadOnlyError

from taktline_workers.logs import get_logger
from taktline_workers.store import scripts

NOT_PRIMARY = (ReadOnlyError, MasterDownError)
"""The server has become a replica. A new connection to the same address may reach the primary."""

_LOG = get_logger(__name__)
_REPEAT_SECONDS = 10.0
_logged: dict[tuple[str, str], float] = {}
_lock = threading.Lock()


def cause_of(error: Exception) -> str:
    """The error in a few words, without the place in a script."""
    return str(error).partition(" script: ")[0] or type(error).__name__


def log_failure(operation: str, error: Exception) -> None:
    """Log why an operation failed. An outage repeats its causes, so each is logged every 10 s."""
    now, cause = time.monotonic(), cause_of(error)
    with _lock:
        for old in [each for each, at in _logged.items() if now - at > _REPEAT_SECONDS]:
            del _logged[old]
        if (operation, cause) in _logged:
            return
        _logged[operation, cause] = now
    _LOG.warning("a call to Redis failed", operation=operation, cause=cause)


def blocking_script(client: redis.Redis, name: str) -> Callable[..., Any]:
    """A function that runs the script with its arguments. It logs an error before raising it."""
    script = client.register_script(scripts.source(name))

    def run(*arguments: str | bytes | int) -> Any:
        try:
            return script(args=arguments)
        except redis.RedisError as error:
            log_failure(name, error)
            if isinstance(error, NOT_PRIMARY):
                client.connection_pool.disconnect(inuse_connections=False)
            raise

    return run
