"""A solve request in the proto's JSON form."""

from taktline.errors import InputError
from taktline.readers.reading import Reading
from taktline.readers.sheet import MOST_ROWS

_MOST_VALUES = 2_000_000


def is_json(text: str) -> bool:
    """Whether the text starts as a JSON object does."""
    return text.lstrip().startswith("{")


def read_request(text: str, name: str) -> Reading:
    """The request's problem and options."""
    _check_size(text)

    from taktline.wire import request_from_json

    problem, options = request_from_json(text)
    return Reading(problem, ("request",), options=options)


def _check_size(text: str) -> None:
    """Refuse a request that would take long and much memory just to parse."""
    if text.count("{") + text.count("[") > 2 * MOST_ROWS or text.count(",") > _MOST_VALUES:
        raise InputError(
            f"the request is past the limit of {2 * MOST_ROWS:,} objects and lists, or of "
            f"{_MOST_VALUES:,} values"
        )
