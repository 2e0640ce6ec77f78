"""Markdown tables in which a paper's figures stand beside ours."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from benchmarks.papers.trial import Trial
from taktline import Problem, Task


@dataclass(frozen=True)
class Effort:
    """The extent of a time-limited table."""

    seconds: float
    """For each line and method."""
    scale: float
    """The factor on the usual size of each sample."""

    def sample(self, usual: int) -> int:
        """The size of a sample."""
        return max(1, round(usual * self.scale))

    def limit(self, strategy: str) -> float:
        """The seconds for a run, with those that its solver takes to load on top."""
        return self.seconds + _start_up(strategy.partition(":")[0])


@cache
def _start_up(strategy: str) -> float:
    """How long a line of one task takes, the second time."""
    for _ in range(2):
        started = time.monotonic()
        Trial(Problem([Task("only", 1)], cycle_time=1), with_bounds=False).run(strategy)
    return time.monotonic() - started


def markdown(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table under its title."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join([title, "", *(f"| {' | '.join(map(str, line))} |" for line in lines), ""])


def beside(ours: Iterable[object], theirs: str) -> list[str]:
    """Each of our figures with the paper's, given in one spaced string, in brackets."""
    pairs = zip(ours, theirs.split(), strict=True)
    return [f"{f'{own:.2f}' if isinstance(own, float) else own} ({other})" for own, other in pairs]
