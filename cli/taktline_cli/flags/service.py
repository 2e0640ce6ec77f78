"""The flags of `serve` and `worker`. One that is not given keeps the service's own default."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

from taktline import InputError
from taktline_cli.flags.declaration import Flag

if TYPE_CHECKING:
    from taktline_workers.probes import Endpoint

_Number = TypeVar("_Number", int, float)
_LARGEST = {"max_time": 10**12}
_LARGEST_OTHERWISE = 2**31 - 1
_LEVELS = ("debug", "info", "warning", "error")

_operation = partial(Flag, section="Operation")
_security = partial(Flag, section="Security")
_load = partial(Flag, section="Load")
_limit = partial(Flag, section="Limits")


def checked(name: str, value: _Number, least: float | None = None) -> _Number:
    """Refuse a setting that is absurd, or not above zero unless `least` allows it."""
    most = _LARGEST.get(name, _LARGEST_OTHERWISE)
    if not ((value > 0 if least is None else value >= least) and value <= most):
        lowest = "above 0" if least is None else f"at least {least}"
        spelt = name.replace("_", "-")
        raise InputError(f"--{spelt} must be {lowest} and at most {most:,}, not {value}")
    return value


@dataclass(frozen=True)
class Operation:
    """What front ends and workers both take."""

    metrics: Annotated[
        str | None, _operation("metrics", "HOST:PORT", "Serve /metrics, /healthz and /readyz.")
    ] = None
    log_level: Annotated[
        str, _operation("log-level", "LEVEL", "debug, info (the default), warning or error.")
    ] = "info"
    log_format: Annotated[
        str | None, _operation("log-format", "json|text", "JSON, unless on a terminal.")
    ] = None
    lane_memory: Annotated[
        int, _operation("lane-memory", "MIB", "What one lane may use: 1024 unless given.")
    ] = 1024

    def start_logs(self, secrets: Sequence[str]) -> None:
        """Set up this process's logs."""
        from taktline_workers.logs import configure_logs

        if self.log_level.lower() not in _LEVELS:
            raise InputError(f"--log-level takes {', '.join(_LEVELS)}, not {self.log_level!r}")
        configure_logs(self.log_level, self._format() == "json", secrets)

    def endpoint(self) -> "Endpoint | None":
        """Where to serve the metrics and probes."""
        from taktline_workers.probes import Endpoint

        return Endpoint.parse(self.metrics, "--metrics") if self.metrics else None

    def lane_bytes(self) -> int:
        """The memory of a lane."""
        return checked("lane_memory", self.lane_memory) << 20

    def worker_flags(self) -> list[str]:
        """What `serve` passes on to its own worker."""
        memory = str(self.lane_bytes() >> 20)
        return [
            "--log-level",
            self.log_level,
            "--log-format",
            self._format(),
            "--lane-memory",
            memory,
        ]

    def _format(self) -> str:
        if self.log_format not in (None, "json", "text"):
            raise InputError(f"--log-format takes json or text, not {self.log_format!r}")
        return self.log_format or ("text" if sys.stderr.isatty() else "json")


@dataclass(frozen=True)
class Credentials:
    """The fields of `Security`."""

    tls_cert: Annotated[Path | None, _security("tls-cert", "FILE", "The server's certificate.")] = (
        None
    )
    tls_key: Annotated[Path | None, _security("tls-key", "FILE", "Its private key.")] = None
    tls_client_ca: Annotated[
        Path | None,
        _security("tls-client-ca", "FILE", "Require a client certificate that this signed."),
    ] = None
    api_keys_file: Annotated[
        Path | None, _security("api-keys-file", "FILE", "Require an API key: one NAME:KEY a line.")
    ] = None
    insecure: Annotated[
        bool, _security("insecure", None, "Listen beyond loopback without either.")
    ] = False


@dataclass(frozen=True)
class Load:
    """The fields of `Policy`."""

    max_queued: Annotated[int | None, _load("max-queued", "N", "Jobs that wait to start.")] = None
    quota: Annotated[int | None, _load("quota", "N", "Unfinished jobs of one caller.")] = None
    retention: Annotated[
        float | None, _load("retention", "SECONDS", "How long a finished job is kept.")
    ] = None
    history_bytes: Annotated[
        int | None, _load("history-bytes", "N", "The size of one job's kept updates.")
    ] = None


@dataclass(frozen=True)
class LimitFlags:
    """The fields of `RequestLimits`."""

    max_tasks: Annotated[int | None, _limit("max-tasks", "N", "Tasks of a line.")] = None
    max_arcs: Annotated[int | None, _limit("max-arcs", "N", "Precedences; entries of a rule.")] = (
        None
    )
    max_stations: Annotated[int | None, _limit("max-stations", "N", "The highest station.")] = None
    max_variants: Annotated[
        int | None, _limit("max-variants", "N", "Equipment types or models.")
    ] = None
    max_values: Annotated[int | None, _limit("max-values", "N", "All values of a request.")] = None
    max_message_bytes: Annotated[
        int | None, _limit("max-message-bytes", "N", "A request's size.")
    ] = None
    max_id_length: Annotated[int | None, _limit("max-id-length", "N", "Characters of an id.")] = (
        None
    )
    max_name_length: Annotated[
        int | None, _limit("max-name-length", "N", "Characters of a name.")
    ] = None
    max_time: Annotated[float | None, _limit("max-time", "TIME", "A task or cycle time.")] = None
    max_deadline: Annotated[float | None, _limit("max-deadline", "SECONDS", "A deadline.")] = None
    max_lanes: Annotated[int | None, _limit("max-lanes", "N", "Lanes of a job.")] = None
    max_streams: Annotated[
        int | None, _limit("max-streams", "N", "Open streams on a front end.")
    ] = None
