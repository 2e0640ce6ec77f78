"""A gRPC status as the Connect protocol writes it."""

import base64
import json
import math
from collections.abc import Iterable, Mapping
from typing import Any

from google.protobuf import descriptor_pool, json_format, message_factory
from google.rpc import error_details_pb2, status_pb2  # type: ignore[import-untyped]

from taktline_service.http.exchange import Exchange
from taktline_service.statuses import Code

Status = tuple[Code, str, Iterable[tuple[str, bytes]]]
"""A code, a message and the trailers, as `RefusalError.status` gives them."""

_HTTP_STATUS = {
    Code.CANCELLED: 499,
    Code.INVALID_ARGUMENT: 400,
    Code.DEADLINE_EXCEEDED: 504,
    Code.NOT_FOUND: 404,
    Code.ALREADY_EXISTS: 409,
    Code.PERMISSION_DENIED: 403,
    Code.RESOURCE_EXHAUSTED: 429,
    Code.FAILED_PRECONDITION: 400,
    Code.ABORTED: 409,
    Code.OUT_OF_RANGE: 400,
    Code.UNIMPLEMENTED: 501,
    Code.UNAVAILABLE: 503,
    Code.UNAUTHENTICATED: 401,
}


def error_json(status: Status) -> dict[str, Any]:
    """The error, with each detail both encoded and readable."""
    code, message, _ = status
    details = [
        {
            "type": detail.DESCRIPTOR.full_name,
            "value": base64.b64encode(detail.SerializeToString()).decode().rstrip("="),
            "debug": json_format.MessageToDict(detail),
        }
        for detail in _details(status)
    ]
    name = "canceled" if code is Code.CANCELLED else code.name.lower()
    return {"code": name, "message": message, "details": details}


async def send_error(
    exchange: Exchange,
    status: Status,
    http_status: int | None = None,
    headers: Mapping[str, str] | None = None,
) -> None:
    """Answer with the error, under its code's HTTP status unless another is given."""
    code, lines = status[0], {"content-type": "application/json", **(headers or {})}
    if code is Code.UNAUTHENTICATED:
        lines["www-authenticate"] = "Bearer"
    for detail in _details(status):
        if isinstance(detail, error_details_pb2.RetryInfo):
            lines["retry-after"] = str(math.ceil(detail.retry_delay.ToMilliseconds() / 1000))
    body = json.dumps(error_json(status)).encode()
    await exchange.respond(http_status or _HTTP_STATUS.get(code, 500), lines, body)


def _details(status: Status) -> list[Any]:
    encoded = dict(status[2]).get("grpc-status-details-bin", b"")
    find = descriptor_pool.Default().FindMessageTypeByName
    return [
        message_factory.GetMessageClass(find(packed.TypeName())).FromString(packed.value)
        for packed in status_pb2.Status.FromString(encoded).details
    ]
