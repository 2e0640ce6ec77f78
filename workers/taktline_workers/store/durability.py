"""Whether a Redis is set up so that an accepted job cannot be lost."""

from typing import Any

import redis.asyncio

_LEAST_VERSION = 7
_NEEDED = {
    "appendonly": ("yes", "a restart of Redis loses every job"),
    "appendfsync": ("always", "a crash of Redis or its machine loses the newest jobs"),
    "maxmemory-policy": ("noeviction", "Redis may drop jobs when it is short of memory"),
}


async def unsafe_settings(client: redis.asyncio.Redis) -> list[str]:
    """A sentence for each setting that is not as the promise needs it."""
    found = []
    try:
        version = str((await client.info("server")).get("redis_version", _LEAST_VERSION))
        if int(version.partition(".")[0]) < _LEAST_VERSION:
            return [f"Redis {version} cannot run the job store, which needs {_LEAST_VERSION}.0"]
        settings: Any = await client.config_get(*_NEEDED)
    except redis.ResponseError:
        needs = ", ".join(f"{name} {value}" for name, (value, _) in _NEEDED.items())
        return [f"Redis does not show its settings; make sure that it has {needs}"]
    for name, (value, risk) in _NEEDED.items():
        if settings.get(name) != value:
            found.append(f"Redis has `{name} {settings.get(name)}`, so {risk}; set it to {value}")
    return found
