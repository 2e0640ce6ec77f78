"""How a refusal reaches the caller: a gRPC status with standard details."""

from dataclasses import dataclass

import grpc
from google.rpc import error_details_pb2, status_pb2  # type: ignore[import-untyped]

from taktline import InputError
from taktline_workers.store.jobs import Refusal, StoreError
from taktline_workers.store.records import FormatError

Code = grpc.StatusCode

_MOST_MESSAGE_BYTES = 600
"""A status travels in the trailers, three times over, and clients take 8 KiB of those."""


@dataclass(eq=False)
class RefusalError(Exception):
    """A call that the service does not carry out. `reason` is part of the contract."""

    code: grpc.StatusCode
    reason: str
    message: str
    field: str = ""
    retry_after: float | None = None
    limit: str = ""
    """The setting that the call ran into."""

    def status(self) -> tuple[grpc.StatusCode, str, tuple[tuple[str, bytes], ...]]:
        """The code, the message and the trailers."""
        encoded = self.message.encode(errors="replace")
        message = encoded[:_MOST_MESSAGE_BYTES].decode(errors="ignore")
        message += "..." if len(encoded) > _MOST_MESSAGE_BYTES else ""
        status = status_pb2.Status(code=self.code.value[0], message=message)
        metadata = {"limit": self.limit} if self.limit else None
        status.details.add().Pack(
            error_details_pb2.ErrorInfo(reason=self.reason, domain="taktline", metadata=metadata)
        )
        if self.field:
            request = error_details_pb2.BadRequest()
            request.field_violations.add(field=self.field, description=message)
            status.details.add().Pack(request)
        if self.retry_after is not None:
            retry = error_details_pb2.RetryInfo()
            retry.retry_delay.FromMilliseconds(round(self.retry_after * 1000))
            status.details.add().Pack(retry)
        return self.code, message, (("grpc-status-details-bin", status.SerializeToString()),)


def busy(reason: str, message: str, limit: str = "") -> RefusalError:
    """A refusal for lack of room."""
    return RefusalError(Code.RESOURCE_EXHAUSTED, reason, message, retry_after=1.0, limit=limit)


def draining() -> RefusalError:
    """What a front end that is stopping says to a call that another must take over."""
    message = "this front end is stopping; resume with WatchJob, or send the request again"
    return RefusalError(Code.UNAVAILABLE, "DRAINING", message, retry_after=0.0)


def invalid(message: str, field: str) -> RefusalError:
    """A refusal of a malformed request."""
    return RefusalError(Code.INVALID_ARGUMENT, "INVALID_REQUEST", message, field)


def refusal_for(error: Exception) -> RefusalError | None:
    """The refusal for an error that is not a fault of the service's own."""
    match error:
        case RefusalError():
            return error
        case InputError():
            return invalid(str(error), error.field)
        case FormatError():
            return RefusalError(Code.UNAVAILABLE, "NEWER_FORMAT", str(error), retry_after=1.0)
        case StoreError():
            return _STORE[error.refusal]
    return None


_STORE = {
    Refusal.NOT_FOUND: RefusalError(
        Code.NOT_FOUND,
        "JOB_NOT_FOUND",
        "there is no such job; a finished job expires in time, and Redis may have evicted it",
    ),
    Refusal.NO_PROBLEM: RefusalError(
        Code.FAILED_PRECONDITION,
        "PROBLEM_NOT_KEPT",
        "the job's problem is no longer kept: release 0.1 ended the job, or Redis evicted it",
    ),
    Refusal.UNFINISHED: RefusalError(
        Code.FAILED_PRECONDITION, "JOB_UNFINISHED", "the job has not finished; cancel it first"
    ),
    Refusal.CONFLICT: RefusalError(
        Code.ALREADY_EXISTS,
        "REQUEST_ID_REUSED",
        "this request id belongs to a job with another problem or other options",
        "request_id",
    ),
    Refusal.QUOTA: busy(
        "QUOTA_EXCEEDED", "you have as many unfinished jobs as your quota allows", "quota"
    ),
    Refusal.QUEUE: busy("QUEUE_FULL", "the queue is full; try again shortly", "max-queued"),
    Refusal.MEMORY: busy("STORE_FULL", "the job store is out of memory; try again later"),
    Refusal.UNAVAILABLE: RefusalError(
        Code.UNAVAILABLE,
        "STORE_UNAVAILABLE",
        "the job store does not answer; try again with the same request id",
        retry_after=0.5,
    ),
}
