"""Between a message's proto JSON and its bytes."""

import json
import re
from typing import Any

from google.protobuf import descriptor_pool, json_format, message_factory

from taktline.v1 import service_pb2
from taktline.wire.json_checks import check_request
from taktline_service.decoding import check_json_lists, check_json_text
from taktline_service.limits import RequestLimits
from taktline_service.statuses import invalid

_IN_FIELD = re.compile(r"Failed to parse (\w+) field: ")
_AT_FIELD = re.compile(r' at "?\w+\.([\w.\[\]]*[\w\]])')


def json_to_bytes(type_name: str, text: bytes, limits: RequestLimits) -> bytes:
    """Encode a message of the contract from its JSON.

    Raises:
        RefusalError: It is not such a message, has a field that this version does not know, or is
            far above the limits.
    """
    check_json_text(text, limits)
    value = parse_object(text)
    check_json_lists(value, limits)
    kind = _kind(type_name)
    check_request(value, kind.DESCRIPTOR)
    return bytes(from_json(kind, value).SerializeToString())


def bytes_to_json(type_name: str, data: bytes) -> bytes:
    """The JSON of an encoded message of the contract."""
    return compact(json_format.MessageToDict(_kind(type_name).FromString(data)))


def parse_object(text: bytes) -> dict[str, Any]:
    """A JSON object. A repeated key is refused, since one of its values would be ignored."""
    try:
        value = json.loads(text.decode("utf-8-sig"), object_pairs_hook=_without_repeats)
    except RecursionError:
        raise invalid("the request is nested too deeply", "") from None
    except ValueError as error:
        raise invalid(f"the request is not valid JSON: {error}", "") from None
    if not isinstance(value, dict):
        raise invalid("the request must be a JSON object", "")
    return value


def from_json(kind: Any, value: Any) -> Any:
    """The message of a type, from parsed JSON."""
    try:
        return json_format.ParseDict(value, kind())
    # Protobuf raises SystemError for a key that is not valid Unicode.
    except (json_format.ParseError, TypeError, ValueError, OverflowError, SystemError) as error:
        text = str(error).partition("\n")[0]
        cause = _IN_FIELD.sub("", text)
        if found := _AT_FIELD.search(cause):
            path = found[1]
        elif path := ".".join(_IN_FIELD.findall(text)):
            cause = f"{path}: {cause}"
        field = re.sub("[A-Z]", lambda letter: "_" + letter[0].lower(), path)
        name = kind.DESCRIPTOR.full_name
        raise invalid(f"the request is not a {name}: {cause.rstrip('.')}", field) from None


def compact(value: object) -> bytes:
    """JSON without spaces."""
    return json.dumps(value, separators=(",", ":")).encode()


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        repeated = next(key for key, _ in pairs if found.pop(key, pairs) is pairs)
        raise ValueError(f"the key {repeated!r} is given twice")
    return found


def _kind(type_name: str) -> Any:
    pool: descriptor_pool.DescriptorPool = service_pb2.DESCRIPTOR.pool
    return message_factory.GetMessageClass(pool.FindMessageTypeByName(type_name))
