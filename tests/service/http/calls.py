"""The Connect protocol as a caller without a library speaks it."""

import json
import struct
from contextlib import contextmanager

from google.protobuf.json_format import MessageToDict

from tests.stacks import request_for

RPC = "/taktline.v1.BalancingService/"
STREAM = {"content-type": "application/connect+json"}


def job_json(problem, options=None, request_id=None):
    return MessageToDict(request_for(problem, options, request_id))


def envelope(data, flags=0):
    data = data if isinstance(data, bytes) else json.dumps(data).encode()
    return struct.pack(">BI", flags, len(data)) + data


def messages(response):
    """The flags and JSON of each envelope, as it arrives."""
    held = b""
    for part in response.iter_bytes():
        held += part
        while len(held) >= 5 and len(held) >= (end := 5 + int.from_bytes(held[1:5])):
            yield held[0], json.loads(held[5:end])
            held = held[end:]
    assert not held


@contextmanager
def stream(http, name, request, **headers):
    content, headers = envelope(request), STREAM | headers
    with http.stream("POST", RPC + name, content=content, headers=headers) as response:
        assert response.status_code == 200
        yield messages(response)


def details(error):
    """An error's details as one dictionary."""
    return {key: value for each in error["details"] for key, value in each["debug"].items()}


def verdict(response):
    """The HTTP status, the code and the reason of a refusal."""
    error = response.json()
    return response.status_code, error["code"], details(error).get("reason")
