"""No more tasks leave their current station than the problem allows."""

from collections.abc import Iterator

from taktline.balance import Violation
from taktline.balance import ViolationKind as Kind
from taktline.checker.measurement import Measurement


def violations(measured: Measurement) -> Iterator[Violation]:
    problem = measured.problem
    moves = measured.moves
    if problem.max_moves is not None and len(moves) > problem.max_moves:
        message = f"{len(moves)} tasks move, but at most {problem.max_moves} may"
        yield Violation(Kind.MOVES, message, tuple(m.task for m in moves))
