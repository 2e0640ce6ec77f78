"""Typed access to the JSON that the page sends."""

import base64
from functools import lru_cache
from typing import Any, TypeVar

from taktline import Balance, Problem
from taktline.checker.evaluation import Checker
from taktline.v1 import problem_pb2 as pb
from taktline.wire import requests
from taktline_service.decoding import decode
from taktline_service.http.proto_json import from_json
from taktline_service.limits import RequestLimits
from taktline_service.statuses import invalid

_Value = TypeVar("_Value")


def typed(value: object, kind: type[_Value], name: str) -> _Value:
    """The value, if it has the type. Null stands for the type's empty value."""
    if value is None:
        return kind()
    if not isinstance(value, kind):
        raise invalid(f"{name} must be of the type {kind.__name__}", name)
    return value


class Fields:
    """A JSON object. A field that is missing is empty, and one of another type is refused."""

    def __init__(self, value: object, limits: RequestLimits) -> None:
        self._values: dict[str, Any] = typed(value, dict, "an entry")
        self.limits = limits

    def get(self, name: str, kind: type[_Value]) -> _Value:
        """A plain field."""
        return typed(self._values.get(name), kind, name)

    def inner(self, name: str) -> "Fields":
        """An object."""
        return Fields(self._values.get(name), self.limits)

    def each(self, name: str) -> list["Fields"]:
        """A list of objects."""
        return [Fields(entry, self.limits) for entry in self.get(name, list)]

    def texts(self, name: str) -> dict[str, str]:
        """An object whose values are text."""
        return {key: typed(value, str, name) for key, value in self.get(name, dict).items()}

    def problem(self) -> tuple[Problem, Checker]:
        """The field `problem`, as `encoded` wrote it, with its checker."""
        return _decoded(self.get("problem", str), self.limits)

    def balance(self) -> Balance | None:
        """The field `balance`, in proto JSON."""
        message = from_json(pb.Balance, self.get("balance", dict))
        self.limits.check_balance(message, "balance")
        return requests.balance_from_proto(message) if message.stations else None

    def pins(self) -> dict[str, int]:
        """The field `pins`: pairs of a task and its station."""
        pairs = [typed(pair, list, "pins") for pair in self.get("pins", list)]
        if any(len(pair) != 2 for pair in pairs):
            raise invalid("a pin is a task and a station", "pins")
        return {typed(task, str, "pins"): typed(station, int, "pins") for task, station in pairs}


def checked_proto(problem: Problem, limits: RequestLimits) -> pb.Problem:
    """The problem's message, if it is within the service's limits."""
    message = requests.problem_to_proto(problem)
    limits.check_problem(message)
    return message


def encoded(message: pb.Problem) -> str:
    """A problem as the page holds it. Equal problems give equal text."""
    return base64.b64encode(message.SerializeToString(deterministic=True)).decode()


@lru_cache(maxsize=4)
def _decoded(text: str, limits: RequestLimits) -> tuple[Problem, Checker]:
    """Each drag sends the same problem again."""
    try:
        data = base64.b64decode(text, validate=True)
    except ValueError:
        raise invalid("the problem is not base64", "problem") from None
    message = decode(pb.Problem, data, limits)
    limits.check_problem(message)
    problem = requests.problem_from_proto(message)
    return problem, Checker(problem)
