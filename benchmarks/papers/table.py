"""Markdown tables in which a paper's figures stand beside ours."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Effort:
    """The extent of a time-limited table."""

    seconds: float
    """For each line and method, the start of a child process included."""
    scale: float
    """The factor on the usual size of each sample."""

    def sample(self, usual: int) -> int:
        """The size of a sample."""
        return max(1, round(usual * self.scale))


def markdown(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table under its title."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join([title, "", *(f"| {' | '.join(map(str, line))} |" for line in lines), ""])


def beside(ours: Iterable[object], theirs: str) -> list[str]:
    """Each of our figures with the paper's, given in one spaced string, in brackets."""
    pairs = zip(ours, theirs.split(), strict=True)
    return [f"{f'{own:.2f}' if isinstance(own, float) else own} ({other})" for own, other in pairs]
