"""The flags that say what is to be solved."""

import os
from dataclasses import dataclass, replace
from typing import Annotated

from taktline import Problem
from taktline.question.question import Question
from taktline_cli.flags.declaration import Flag
from taktline_cli.output.terminal import say

_SECTION = "The problem"
_STATION_SECTION = "The stations"


@dataclass(frozen=True)
class ProblemFlags:
    """Limits and an objective, which replace any that the file has."""

    cycle_time: Annotated[
        str | None, Flag("cycle-time", "TIME", "Find the fewest stations for this.", _SECTION)
    ] = None
    stations: Annotated[
        str | None,
        Flag(
            "stations",
            "M|M-N",
            "Find the shortest cycle time on at most M, or the best efficiency on M to N.",
            _SECTION,
        ),
    ] = None
    demand: Annotated[
        str | None, Flag("demand", "PIECES", "With --available, sets the cycle time.", _SECTION)
    ] = None
    available: Annotated[
        str | None, Flag("available", "TIME", "The time to meet the demand, as in 7.5h.", _SECTION)
    ] = None
    layout: Annotated[
        str | None, Flag("layout", "straight|u|two-sided", "The line's shape.", _SECTION)
    ] = None
    equipment: Annotated[
        list[str] | None,
        Flag("equipment", "NAME=COST", "An equipment type with a column time:NAME.", _SECTION),
    ] = None
    model: Annotated[
        list[str] | None,
        Flag("model", "NAME=SHARE[:CEILING]", "A product model with a column time:NAME.", _SECTION),
    ] = None
    minimize: Annotated[
        str | None,
        Flag(
            "minimize",
            "WHAT",
            "stations, operators, cycle-time, cost, capacity or moves. All but moves follow from "
            "the limits.",
            _SECTION,
        ),
    ] = None
    max_moves: Annotated[
        int | None, Flag("max-moves", "K", "Move at most K tasks from today's stations.", _SECTION)
    ] = None
    operators: Annotated[
        int | None,
        Flag("operators", "N", "Find the shortest cycle time with at most N operators.", _SECTION),
    ] = None
    parallel: Annotated[
        str | None,
        Flag("parallel", "K|needed", "Up to K operators, each on a workpiece.", _STATION_SECTION),
    ] = None
    crew: Annotated[
        int | None, Flag("crew", "K", "Up to K operators on the same workpiece.", _STATION_SECTION)
    ] = None
    team: Annotated[
        str | None,
        Flag("team", "all|A,B,C=2", "Members with a column time:NAME each.", _STATION_SECTION),
    ] = None
    max_machines: Annotated[
        int | None,
        Flag("max-machines", "K", "At most K types of the column machine.", _STATION_SECTION),
    ] = None
    limit: Annotated[
        list[str] | None,
        Flag("limit", "NAME=AMOUNT", "The most that a column may sum to.", _STATION_SECTION),
    ] = None
    confidence: Annotated[
        str | None,
        Flag("confidence", "95%", "Keep to the cycle time this often.", _STATION_SECTION),
    ] = None

    @property
    def question(self) -> Question:
        """What the flags ask."""
        # `jobs list --limit N` has the same variable, and a bare number there is meant for it.
        for_jobs = os.environ.get("TAKTLINE_LIMIT", "").strip()
        limits = [each for each in self.limit or () if not (each == for_jobs and each.isdigit())]
        return replace(Question(**vars(self)), limit=limits)

    def apply(self, problem: Problem) -> tuple[Problem, str | None]:
        """The problem with these limits, and the unit of its times."""
        problem = self.question.apply(problem, say)
        return problem, problem.line.unit or None
