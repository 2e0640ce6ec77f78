"""No product model loads a station above that model's ceiling."""

from collections.abc import Iterator

from taktline.balance import Violation
from taktline.balance import ViolationKind as Kind
from taktline.checker.measurement import Measurement
from taktline.checker.overloads import overloads
from taktline.quantities import millionths


def violations(measured: Measurement) -> Iterator[Violation]:
    problem = measured.problem
    for model in problem.models:
        if model.ceiling is not None:
            what = f"model {model.name}'s ceiling"
            ceiling = millionths(model.ceiling)
            yield from overloads(
                measured.model_loads[model.name], ceiling, measured.cycles, Kind.MODEL_CEILING, what
            )
