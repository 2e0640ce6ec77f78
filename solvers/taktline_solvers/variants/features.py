"""The features of an instance.

A strategy, a bound or a pruning rule lists those for which it is valid, and is off for any other.
So a new feature starts with nothing, and gets each only when someone has shown that it holds.
"""

from collections.abc import Collection, Mapping
from dataclasses import MISSING, fields
from enum import StrEnum
from typing import Any

from taktline import Objective


class Feature(StrEnum):
    """Each value is what messages call it. An instance's objective is among its features too."""

    U_LINE = "a U-line"
    EQUIPMENT = "equipment selection"
    TOGETHER = "tasks that share a station"
    APART = "tasks that must be apart"
    ALLOWED_STATIONS = "allowed stations"
    LIMITS = "limits or model ceilings"
    VARIATION = "a confidence"
    PARALLEL = "parallel operators"
    AS_NEEDED = "only the operators that a task needs"
    STATION_LIMIT = "a limit on parallel stations"
    SPARE_OPERATORS = "operators to spare"
    MACHINES = "a limit on machine types"
    TEAM = "a team"
    CURRENT_STATIONS = "a count of moves"


class UnknownObjectiveError(NotImplementedError):
    """Code that treats each objective in its own way has met one for which it has none."""


def features_of(
    instance: Any, plain: Collection[str], known: Mapping[str, Feature]
) -> frozenset[str]:
    """An instance's objective, and its `set_fields`."""
    return set_fields(instance, plain, known) | {instance.objective}


def set_fields(
    instance: Any, plain: Collection[str], known: Mapping[str, Feature]
) -> frozenset[str]:
    """A feature for each field of a dataclass that is neither `plain` nor at its default.

    A field that is not `known` is a feature of its own name, for which nothing is valid.
    """
    found: set[str] = set()
    for field in fields(instance):
        default = field.default if field.default_factory is MISSING else field.default_factory()
        if field.name not in plain and getattr(instance, field.name) != default:
            found.add(known.get(field.name, field.name))
    return frozenset(found)


def in_words(features: frozenset[str]) -> str:
    """`minimising stations with a U-line and allowed stations`."""
    objectives = features & frozenset(Objective)
    present = " and ".join(sorted(features - objectives))
    objective = " and ".join(objectives).replace("_", " ")
    return f"minimising {objective}" + (f" with {present}" if present else "")
