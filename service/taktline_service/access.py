"""Who may call: TLS, client certificates and API keys."""

import hashlib
import hmac
import re
import ssl
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import grpc

from taktline import InputError
from taktline.client.channel import is_loopback, read_pem
from taktline_service.statuses import Code, RefusalError
from taktline_workers.probes import Endpoint

_LEAST_KEY_LENGTH = 16
_KEY_LINE = re.compile(r"([\w.@-]+)\s*:\s*([!-~]+)")


@dataclass(frozen=True)
class Security:
    """The files that hold a front end's credentials."""

    tls_cert: Path | None = None
    tls_key: Path | None = None
    tls_client_ca: Path | None = None
    api_keys_file: Path | None = None
    insecure: bool = False


class Access:
    """Tells callers apart. The name of a caller is what owns its jobs and its quota."""

    def __init__(self, security: Security, listen: Endpoint) -> None:
        """Read the credentials, and refuse to face a network without any."""
        self._mutual = security.tls_client_ca is not None
        self._keys = _read_keys(security.api_keys_file) if security.api_keys_file else {}
        self.credentials = _server_credentials(security)
        self.warning = ""
        if is_loopback(listen.host):
            return
        if not (self._keys or self._mutual):
            self.warning = f"anyone who reaches {listen} can run, read and cancel jobs"
            if not security.insecure:
                raise InputError(
                    f"{self.warning}: give --api-keys-file or --tls-client-ca, or else --insecure"
                )
        elif self.credentials is None:
            self.warning = f"without --tls-cert, API keys and lines reach {listen} unencrypted"

    def caller(self, context: Any) -> str:
        """The name behind the call's API key or, without keys, its certificate."""
        if self._keys:
            return "key " + self._key_owner(dict(context.invocation_metadata() or ()))
        if self._mutual:
            names = context.peer_identities()
            if not names:
                raise _unauthenticated("the client's certificate names nobody")
            return "certificate " + ",".join(sorted(n.decode(errors="replace") for n in names))
        return "anyone"

    def _key_owner(self, metadata: dict[str, str]) -> str:
        scheme, _, key = metadata.get("authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            raise _unauthenticated("this service needs an API key (`authorization: Bearer KEY`)")
        # Digests have one length and every key is tried, so the time taken tells nothing.
        shown = _digest(key.strip())
        owners = [name for known, name in self._keys.items() if hmac.compare_digest(known, shown)]
        if not owners:
            raise _unauthenticated("the API key is not valid")
        return owners[0]


def _unauthenticated(message: str) -> RefusalError:
    return RefusalError(Code.UNAUTHENTICATED, "UNAUTHENTICATED", message)


def _digest(key: str) -> bytes:
    return hashlib.sha256(key.encode(errors="replace")).digest()


def _read_keys(path: Path) -> dict[bytes, str]:
    try:
        lines = path.read_text(encoding="utf-8-sig", errors="replace").splitlines()
    except OSError as error:
        raise InputError(f"cannot read the file of API keys: {error.strerror}") from None
    keys: dict[bytes, str] = {}
    for number, line in enumerate(map(str.strip, lines), 1):
        if not line or line.startswith("#"):
            continue
        entry = _KEY_LINE.fullmatch(line)
        if not entry or len(entry[2]) < _LEAST_KEY_LENGTH:
            raise InputError(
                f"{path}, line {number}: write NAME:KEY, with a key of at least "
                f"{_LEAST_KEY_LENGTH} ASCII characters and no spaces"
            )
        if keys.setdefault(_digest(entry[2]), entry[1]) != entry[1]:
            raise InputError(f"{path}, line {number}: this key is another caller's already")
    if not keys:
        raise InputError(f"{path} has no API keys")
    return keys


def _server_credentials(security: Security) -> grpc.ServerCredentials | None:
    certificate = read_pem(security.tls_cert, "the certificate")
    key = read_pem(security.tls_key, "the private key")
    authority = read_pem(security.tls_client_ca, "the clients' certificate authority")
    if not (certificate or key or authority):
        return None
    if not (certificate and key):
        raise InputError("TLS needs both --tls-cert and --tls-key")
    try:  # gRPC would say only that it cannot bind the port
        trial = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        trial.load_cert_chain(str(security.tls_cert), security.tls_key, password="")
        if authority:
            trial.load_verify_locations(security.tls_client_ca)
    except ssl.SSLError as error:
        raise InputError(
            "the TLS files must be a certificate, its unencrypted key and, if given, an "
            f"authority's certificate ({error.reason or 'unreadable'})"
        ) from None
    return grpc.ssl_server_credentials([(key, certificate)], authority, authority is not None)
