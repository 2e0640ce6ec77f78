"""Conversion between the library's classes and the messages of the gRPC contract."""

from taktline.wire.requests import request_from_json

__all__ = ["request_from_json"]
