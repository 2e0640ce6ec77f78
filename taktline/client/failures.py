"""What a failed call means, and whether to make it again."""

import random
import time
from typing import Any

import grpc
from google.rpc import error_details_pb2, status_pb2  # type: ignore[import-untyped]

from taktline.errors import InputError, TaktlineError
from taktline.service_errors import BusyError, JobNotFoundError, ServiceError, UnavailableError

_Code = grpc.StatusCode
# CANCELLED is how a server that is shutting down turns away a call that it has not begun.
_PASSING = (_Code.UNAVAILABLE, _Code.DEADLINE_EXCEEDED, _Code.CANCELLED)
# Without the service's own reason, these are a proxy's word for a front end that has died.
_BROKEN = (_Code.INTERNAL, _Code.UNKNOWN)
_FIRST_CONTACT_SECONDS = 2.0
_FIRST_PAUSE, _LONGEST_PAUSE = 0.02, 0.5


class Patience:
    """How long a client bears with an outage. A server that has never answered gets less."""

    def __init__(self, address: str, seconds: float) -> None:
        self.address = address
        self.reached = False
        self._seconds = seconds

    @property
    def seconds(self) -> float:
        return self._seconds if self.reached else min(self._seconds, _FIRST_CONTACT_SECONDS)


class Attempts:
    """The tries at one call, or at keeping one stream going."""

    def __init__(self, patience: Patience) -> None:
        self._patience = patience
        self._failing_since: float | None = None
        self._pause = _FIRST_PAUSE
        self.repeated = False
        """Whether an earlier try may have taken effect unseen."""

    def succeeded(self) -> None:
        """Note an answer from the server."""
        self._patience.reached = True
        self._failing_since, self._pause = None, _FIRST_PAUSE

    def pause_after(self, error: grpc.RpcError) -> float:
        """The seconds to wait before the next try. Raises, if there is to be none."""
        failure = translate(error, self._patience.address)
        if not isinstance(failure, UnavailableError):
            raise failure from None
        now = time.monotonic()
        if self._failing_since is None:
            self._failing_since = now
        if now - self._failing_since >= self._patience.seconds:
            raise failure from None
        pause = self._pause * random.uniform(0.5, 1)
        self.repeated = True
        self._pause = min(2 * self._pause, _LONGEST_PAUSE)
        return pause


def translate(error: grpc.RpcError, address: str) -> TaktlineError:
    """The error that a caller sees for a gRPC status."""
    code, message = error.code(), error.details() or error.code().name
    info = error_details_pb2.ErrorInfo()
    request = error_details_pb2.BadRequest()
    retry = error_details_pb2.RetryInfo()
    trailers: Any = error.trailing_metadata() or ()
    for key, value in trailers:
        if key == "grpc-status-details-bin":
            for detail in status_pb2.Status.FromString(value).details:
                _ = detail.Unpack(info) or detail.Unpack(request) or detail.Unpack(retry)

    if code in (_Code.INVALID_ARGUMENT, _Code.ALREADY_EXISTS):
        field = request.field_violations[0].field if request.field_violations else ""
        return InputError(message, field.removeprefix("problem.").removeprefix("options."))
    if code is _Code.RESOURCE_EXHAUSTED and "larger than max" in message:
        return InputError(f"the request is above the server's limit on message size: {message}")
    if code is _Code.RESOURCE_EXHAUSTED:
        return BusyError(message, info.reason, retry.retry_delay.ToMilliseconds() / 1000 or 1.0)
    if code is _Code.NOT_FOUND:
        return JobNotFoundError(message, info.reason)
    if code in _PASSING or (code in _BROKEN and not info.reason):
        return UnavailableError(f"the service at {address} is unavailable: {message}", info.reason)
    return ServiceError(message, info.reason)
