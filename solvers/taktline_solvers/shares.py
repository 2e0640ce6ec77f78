"""How a lane divides its time at the start, from the features of the line."""

from dataclasses import dataclass

from taktline_solvers.instance import Instance


@dataclass(frozen=True)
class Share:
    weight: float
    delay: float = 0.0
    memory: float = 1.0


def shares(instance: Instance, lane: int, lanes: int) -> dict[str, Share]:
    return {
        "beam": Share(1),
        "bbr": Share(1),
        "tabu": Share(0.2, 0.2),
        "cpsat": Share(0.2, 1),
        "milp": Share(0.1, 2),
    }
