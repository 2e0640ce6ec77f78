"""Where Redis is: one URL, read once for redis-py and for Celery."""

import ssl
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, quote, unquote, urlsplit

import redis
import redis.asyncio

from taktline import InputError

TIMEOUT_SECONDS = 2.0

_PORTS = {"redis": 6379, "rediss": 6379, "redis+sentinel": 26379, "rediss+sentinel": 26379}
_SOCKET_SCHEMES = ("unix", "redis+socket")
_TLS_FILES = ("ssl_ca_certs", "ssl_certfile", "ssl_keyfile")
_VERIFICATION = {"required": ssl.CERT_REQUIRED, "none": ssl.CERT_NONE}
_PARAMETERS = (
    *("db", "username", "password", "sentinel_username", "sentinel_password"),
    *("ssl_cert_reqs", *_TLS_FILES),
)
_FORMS = (
    "redis://[[USER]:PASSWORD@]HOST[:PORT][/DB], rediss://..., unix:///PATH or "
    "redis+sentinel://[:PASSWORD@]HOST[:PORT],.../NAME[/DB]"
)


@dataclass(frozen=True, repr=False)
class RedisAddress:
    """A server, a Unix socket, or the Sentinels that know the master. It prints without secrets."""

    hosts: tuple[tuple[str, int], ...] = ()
    socket: str = ""
    master: str = ""
    db: int = 0
    login: dict[str, str] = field(default_factory=dict)
    sentinel_login: dict[str, str] = field(default_factory=dict)
    tls: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def parse(cls, url: str) -> "RedisAddress":
        """Read a URL. No error repeats any of it, since it may hold a password."""
        try:
            return cls._parse(url)
        except InputError:
            raise
        except ValueError:
            raise InputError(
                f"the Redis URL must be {_FORMS}, with special characters percent-encoded"
            ) from None

    @classmethod
    def _parse(cls, url: str) -> "RedisAddress":
        scheme, _, rest = url.strip().partition("://")
        rest, _, query_text = rest.partition("?")
        authority, slash, path = rest.partition("/")
        user_info, _, places = authority.rpartition("@")
        query = dict(parse_qsl(query_text, strict_parsing=bool(query_text)))
        if not query.keys() <= set(_PARAMETERS):
            raise InputError(f"the Redis URL takes only the parameters {', '.join(_PARAMETERS)}")
        username, _, password = map(unquote, user_info.partition(":"))
        login = _login({"username": username, "password": password, **query}, "")
        db = int(query.get("db", 0))
        if scheme in _SOCKET_SCHEMES and path and not places:
            return cls(socket=unquote(slash + path), db=db, login=login)
        steps = [unquote(step) for step in path.split("/") if step]
        master = steps.pop(0) if scheme.endswith("+sentinel") and steps else ""
        parts = [urlsplit(f"//{place}") for place in places.split(",")]
        is_whole = bool(master) if scheme.endswith("+sentinel") else len(parts) == 1
        if scheme not in _PORTS or not is_whole or steps[1:] or not all(p.hostname for p in parts):
            raise ValueError
        return cls(
            hosts=tuple((str(part.hostname), part.port or _PORTS[scheme]) for part in parts),
            master=master,
            db=int(steps[0]) if steps else db,
            login=login,
            sentinel_login=_login(query, "sentinel_"),
            tls=_tls(query, scheme.startswith("rediss")),
        )

    def __repr__(self) -> str:
        places = self.socket or ",".join(f"{host}:{port}" for host, port in self.hosts)
        return f"{self.master} at {places}" if self.master else places

    @property
    def secrets(self) -> list[str]:
        """What no log may show."""
        passwords = [each.get("password", "") for each in (self.login, self.sentinel_login)]
        return [form for word in passwords if word for form in (word, quote(word, safe=""))]

    def connect(self) -> redis.Redis:
        """A client that connects when it is first used, and never repeats a command by itself."""
        client: redis.Redis = self._client(redis)
        return client

    def connect_async(self) -> redis.asyncio.Redis:
        """As `connect`, for asyncio."""
        client: redis.asyncio.Redis = self._client(redis.asyncio)
        return client

    def celery_settings(self) -> dict[str, Any]:
        """The settings that make this Redis the broker."""
        user, password = (quote(self.login.get(n, ""), safe="") for n in ("username", "password"))
        login = f"{user}:{password}@" if self.login else ""
        urls = [
            f"{'sentinel' if self.master else 'redis'}://{login}"
            f"{f'[{host}]' if ':' in host else host}:{port}/{self.db}"
            for host, port in self.hosts
        ]
        if self.socket:
            urls = [f"redis+socket://{login}{quote(self.socket)}?virtual_host={self.db}"]
        options: dict[str, Any] = {
            "socket_timeout": TIMEOUT_SECONDS * 2,
            "socket_connect_timeout": TIMEOUT_SECONDS,
            "socket_keepalive": True,
        }
        if self.master:
            options |= {"master_name": self.master, "sentinel_kwargs": self._sentinel_settings()}
        # Celery lets its variable CELERY_BROKER_URL override `broker_url`, but not these.
        return {
            **dict.fromkeys(("broker_url", "broker_read_url", "broker_write_url"), ";".join(urls)),
            "broker_use_ssl": self.tls or None,
            "broker_transport_options": options,
        }

    def _settings(self, login: dict[str, str]) -> dict[str, Any]:
        return {
            "socket_timeout": TIMEOUT_SECONDS,
            "socket_connect_timeout": TIMEOUT_SECONDS,
            "protocol": 2,
            "retry": None,
            **login,
            **({"ssl": True, **self.tls} if self.tls else {}),
        }

    def _sentinel_settings(self) -> dict[str, Any]:
        return self._settings(self.sentinel_login)

    def _client(self, library: Any) -> Any:
        settings = {**self._settings(self.login), "db": self.db}
        if self.master:
            sentinels = library.Sentinel(self.hosts, sentinel_kwargs=self._sentinel_settings())
            return sentinels.master_for(self.master, **settings)
        if self.socket:
            return library.Redis(unix_socket_path=self.socket, **settings)
        host, port = self.hosts[0]
        return library.Redis(host=host, port=port, **settings)


def _login(values: dict[str, str], prefix: str) -> dict[str, str]:
    return {n: values[prefix + n] for n in ("username", "password") if values.get(prefix + n)}


def _tls(query: dict[str, str], wanted: bool) -> dict[str, Any]:
    if not wanted:
        if any(name.startswith("ssl_") for name in query):
            raise InputError("the Redis URL has TLS parameters, so it must begin with rediss")
        return {}
    verification = query.get("ssl_cert_reqs", "required")
    if verification not in _VERIFICATION:
        raise InputError("ssl_cert_reqs in the Redis URL must be required or none")
    for name in _TLS_FILES:
        if name in query and not Path(query[name]).is_file():
            raise InputError(f"{name} in the Redis URL is {query[name]}, which is not a file")
    return {
        "ssl_cert_reqs": _VERIFICATION[verification],
        "ssl_check_hostname": verification == "required",
        **{name: query[name] for name in _TLS_FILES if name in query},
    }
