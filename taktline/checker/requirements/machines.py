"""No station has more types of machine than the problem allows."""

from collections.abc import Iterator

from taktline.balance import Violation
from taktline.balance import ViolationKind as Kind
from taktline.checker.measurement import Measurement


def violations(measured: Measurement) -> Iterator[Violation]:
    most = measured.problem.max_machines
    for number, machines in enumerate(measured.machines, 1):
        if most is not None and len(machines) > most:
            message = (
                f"station {number} has {len(machines)} machine types ({', '.join(machines)}), "
                f"above the limit of {most}"
            )
            yield Violation(Kind.MACHINES, message, (), number)
