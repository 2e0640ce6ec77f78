"""What the service's benchmarks send, and how they judge what comes back."""

import asyncio
import math
import random
import time
from collections.abc import Callable, Coroutine, Sequence
from itertools import count, islice
from pathlib import Path
from typing import TypeVar

from benchmarks.generate import random_line
from taktline import AsyncClient, Options, Outcome, Problem, Task, read
from taktline_solvers.admission import admit

_Result = TypeVar("_Result")


def easy_problem() -> Problem:
    """The example of 62 tasks, which a worker proves in a few milliseconds."""
    return read(Path(__file__).parents[1] / "examples/e-bike.csv").replace(stations=13)


async def time_to_proof(client: AsyncClient, problem: Problem) -> float:
    """Milliseconds until the job is proven; infinite if it is not."""
    start = time.monotonic()
    result = await client.solve(problem)
    return (time.monotonic() - start) * 1000 if result.outcome is Outcome.OPTIMAL else math.inf


def small_problems(how_many: int) -> list[Problem]:
    """Lines of 20 tasks that admission does not prove, so that each must pass through a worker."""
    lines = (random_line(20, seed) for seed in count())
    return list(islice((line for line in lines if not admit(line, Options()).final), how_many))


def endless_problem(size: int = 400, seed: int = 0) -> Problem:
    """A line with times around half the cycle, whose gap stays open."""
    draw = random.Random(seed)
    tasks = [
        Task(
            str(number),
            min(990, max(10, round(draw.gauss(500, 150)))),
            map(str, draw.sample(range(max(0, number - 40), number), min(number, 2))),
        )
        for number in range(size)
    ]
    return Problem(tasks, cycle_time=1000)


async def at_rate(
    jobs: int, rate: float, run: Callable[[int, float], Coroutine[None, None, _Result]]
) -> list[_Result]:
    """Start so many jobs a second, however long they take. Each gets its number and due time."""
    start, tasks = time.monotonic(), []
    async with asyncio.TaskGroup() as group:
        for number in range(jobs):
            due = start + number / rate
            await asyncio.sleep(due - time.monotonic())
            tasks.append(group.create_task(run(number, due)))
    return [task.result() for task in tasks]


def percentile(values: Sequence[float], share: float) -> float:
    """The value that this share of the values does not exceed."""
    return sorted(values)[min(len(values) - 1, int(share * len(values)))]


class Verdict:
    """Prints figures beside their targets, and remembers a miss."""

    def __init__(self) -> None:
        self.missed = False

    def show(self, what: str, value: float, unit: str = "", most: float | None = None) -> None:
        """One figure. `most` is its target, if it has one."""
        line = f"{what:<62}{value:>10,.{1 if unit else 0}f} {unit:<4}"
        if most is not None:
            self.missed |= value > most
            line += f"target {most:g}" + ("  MISSED" if value > most else "")
        print(line.rstrip(), flush=True)
