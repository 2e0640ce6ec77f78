"""The flags that say how long and with what to search."""

import dataclasses
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from taktline import InputError, Options, Problem
from taktline.question.values import amount
from taktline_cli.flags.balance import balance_in
from taktline_cli.flags.declaration import Flag

_SECTION = "The search"


@dataclass(frozen=True)
class Search:
    """Options, which replace those of a request's JSON."""

    deadline: Annotated[
        str | None, Flag("deadline", "SECONDS", "When to stop: 10 unless given.", _SECTION)
    ] = None
    search_time: Annotated[
        str | None, Flag("search-time", "SECONDS", "A cap that leaves out queueing.", _SECTION)
    ] = None
    gap: Annotated[
        str | None, Flag("gap", "SHARE", "Stop this near the bound, as in 0.02 or 2%.", _SECTION)
    ] = None
    smooth: Annotated[
        bool, Flag("smooth", None, "Spend the time that remains on even loads.", _SECTION)
    ] = False
    start: Annotated[Path | None, Flag("start", "FILE", "A balance to improve on.", _SECTION)] = (
        None
    )
    lanes: Annotated[int | None, Flag("lanes", "N", "Cores to use: 1 unless given.", _SECTION)] = (
        None
    )
    strategies: Annotated[
        str | None, Flag("strategies", "A,B", "Run only these strategies.", _SECTION)
    ] = None
    seed: Annotated[int | None, Flag("seed", "N", "For the random choices.", _SECTION)] = None
    priority: Annotated[
        int | None, Flag("priority", "0-9", "Higher leaves a server's queue first.", _SECTION)
    ] = None

    def options(self, problem: Problem, base: Options | None) -> Options:
        """`base` with the flags that are given."""
        changes: dict[str, Any] = {
            "lanes": self.lanes,
            "seed": self.seed,
            "priority": self.priority,
        }
        for name, spelt in (("deadline", self.deadline), ("search_time", self.search_time)):
            if spelt is not None:
                changes[name] = float(amount(spelt, "--" + name.replace("_", "-"), "s"))
        if self.gap is not None:
            try:
                share = float(self.gap.rstrip("%").replace(",", "."))
            except ValueError:
                raise InputError(f"--gap takes a share like 0.02 or 2%, not {self.gap!r}") from None
            changes["gap"] = share / (100 if "%" in self.gap else 1)
        if self.strategies is not None:
            changes["strategies"] = self.strategies.replace(",", " ").split()
        if self.start is not None:
            changes["start"] = balance_in(self.start, problem)
        given = {name: value for name, value in changes.items() if value is not None}
        return dataclasses.replace(base or Options(), **given)
