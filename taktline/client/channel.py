"""How a client connects: the channel's settings and credentials."""

import ipaddress
import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import grpc

from taktline.errors import InputError

DEFAULT_ADDRESS = "127.0.0.1:50051"

_OPTIONS = {
    "grpc.service_config": json.dumps({"loadBalancingConfig": [{"round_robin": {}}]}),
    "grpc.service_config_disable_resolution": 1,
    "grpc.dns_min_time_between_resolutions_ms": 1000,
    "grpc.initial_reconnect_backoff_ms": 100,
    "grpc.max_reconnect_backoff_ms": 1000,
    "grpc.use_local_subchannel_pool": 1,
    # A stream may be silent for hours, so only pings can tell that a front end has vanished.
    "grpc.keepalive_time_ms": 10_000,
    "grpc.http2.ping_timeout_ms": 10_000,
    "grpc.http2.max_pings_without_data": 0,
    "grpc.max_receive_message_length": -1,
}


@dataclass(frozen=True, kw_only=True)
class Tls:
    """TLS for a client, from PEM files. `Tls()` trusts the public certificate authorities."""

    ca: str | os.PathLike[str] | None = None
    """The authority that signed the server's certificate."""
    certificate: str | os.PathLike[str] | None = None
    """The client's own certificate, for mutual TLS."""
    key: str | os.PathLike[str] | None = None
    """The private key of `certificate`."""
    server_name: str | None = None
    """The name in the server's certificate, if it is not the one in the address."""


def read_pem(path: str | os.PathLike[str] | None, what: str) -> bytes | None:
    """The contents of a PEM file, if one is given."""
    if path is None:
        return None
    try:
        contents = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {what} {path}: {error.strerror}") from None
    if b"-----BEGIN " not in contents:
        raise InputError(f"{what} {path} is not a PEM file")
    return contents


def is_loopback(host: str) -> bool:
    """Whether a host, as written in an address, is certain to be this machine."""
    try:
        return host == "localhost" or ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return False


def open_channel(library: Any, address: str, tls: Tls | None) -> Any:
    """A channel of `grpc` or `grpc.aio` that spreads its calls over all that `address` names."""
    options = dict(_OPTIONS)
    if is_loopback(address.removeprefix("ipv4:").partition(",")[0].rpartition(":")[0]):
        options["grpc.enable_http_proxy"] = 0
    if tls is None:
        return library.insecure_channel(address, list(options.items()))
    if (tls.certificate is None) != (tls.key is None):
        raise InputError("mutual TLS needs both the client's certificate and its key")
    if tls.server_name:
        options["grpc.ssl_target_name_override"] = tls.server_name
    credentials = grpc.ssl_channel_credentials(
        read_pem(tls.ca, "the certificate authority"),
        read_pem(tls.key, "the private key"),
        read_pem(tls.certificate, "the certificate"),
    )
    return library.secure_channel(address, credentials, list(options.items()))


def metadata_for(api_key: str | None) -> tuple[tuple[str, str], ...]:
    """What each call carries to say who makes it."""
    if not api_key:
        return ()
    api_key = api_key.strip()
    if not (api_key.isascii() and api_key.isprintable()):
        raise InputError("an API key has only printable ASCII characters")
    return (("authorization", f"Bearer {api_key}"),)
