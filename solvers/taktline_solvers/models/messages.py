"""What a lane and its child say to each other: JSON, one `[kind, content]` to a line.

Both run the same installed code, so the format has no version.
"""

import json
from dataclasses import fields, is_dataclass
from enum import StrEnum
from typing import Any

from taktline import Objective
from taktline_solvers.instance import Ceiling, Instance, Tool
from taktline_solvers.plan import Plan


class Kind(StrEnum):
    """The first two go to the child, and the others come from it."""

    JOB = "job"
    BOARD = "board"
    PLAN = "plan"
    BOUND = "bound"
    INFEASIBLE = "infeasible"
    DROP_OUT = "drop_out"
    FINISHED = "finished"


def encode(kind: Kind, content: object = None) -> bytes:
    """One line."""
    return json.dumps([kind, content], default=_plain).encode() + b"\n"


def decode(line: bytes) -> tuple[Kind, Any]:
    """The kind and content of one line."""
    kind, content = json.loads(line)
    return Kind(kind), content


def plan_from(content: dict[str, Any]) -> Plan:
    """The plan that was encoded."""
    return Plan(tuple(content["stations"]), frozenset(content["back"]), tuple(content["equipment"]))


def instance_from(content: dict[str, Any]) -> Instance:
    """The instance that was encoded."""
    values = {name: _frozen(value) for name, value in content.items()}
    values.update(
        objective=Objective(values["objective"]),
        tools=tuple(Tool(**tool) for tool in values["tools"]),
        ceilings=tuple(Ceiling(**ceiling) for ceiling in values["ceilings"]),
        allowed={int(task): stations for task, stations in values["allowed"].items()},
        homes={int(task): station for task, station in values["homes"].items()},
    )
    return Instance(**values)


def _plain(value: Any) -> object:
    if is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in fields(value)}
    return sorted(value) if isinstance(value, frozenset) else dict(value)


def _frozen(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _frozen(each) for key, each in value.items()}
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
