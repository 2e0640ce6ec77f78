"""Whether a Redis is set up so that an accepted job cannot be lost."""

from contextlib import suppress
from typing import Any, NamedTuple

import redis.asyncio

_LEAST_VERSION = 7
_NEEDED = {
    "appendonly": ("yes", "a restart of Redis loses every job"),
    "appendfsync": ("always", "a crash of Redis or its machine loses the newest jobs"),
    "maxmemory-policy": ("noeviction", "Redis may drop jobs when it is short of memory"),
}


class Inspection(NamedTuple):
    """What Redis shows of itself."""

    unsafe: list[str]
    """A sentence for each setting that puts jobs at risk."""
    hidden: list[str]
    """Each setting that it does not show, with the value that it should have."""
    memory_ratio: float | None
    """Its memory over its `maxmemory`: 0 without one, and None if the user may not run INFO."""


async def inspect(client: redis.asyncio.Redis) -> Inspection:
    """Read the settings from CONFIG and from INFO, either of which may be forbidden."""
    info: dict[str, Any] = {}
    settings: dict[Any, Any] = {}
    with suppress(redis.ResponseError):
        info = await client.info()
    if "aof_enabled" in info:
        settings["appendonly"] = "yes" if info["aof_enabled"] else "no"
    if "maxmemory_policy" in info:
        settings["maxmemory-policy"] = info["maxmemory_policy"]
    with suppress(redis.ResponseError):
        settings |= await client.config_get(*_NEEDED)

    unsafe = [
        f"Redis has `{name} {settings[name]}`, so {risk}; set it to {value}"
        for name, (value, risk) in _NEEDED.items()
        if settings.get(name, value) != value
    ]
    version = str(info.get("redis_version", _LEAST_VERSION))
    if int(version.partition(".")[0]) < _LEAST_VERSION:
        unsafe = [f"Redis {version} cannot run the job store, which needs {_LEAST_VERSION}.0"]
    hidden = [f"{name} {value}" for name, (value, _) in _NEEDED.items() if name not in settings]
    ratio = info["used_memory"] / info["maxmemory"] if info.get("maxmemory") else 0
    return Inspection(unsafe, hidden, ratio if info else None)
