"""The flags that say what is to be solved."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Any

from taktline import Equipment, InputError, Line, Objective, Problem, ProductModel
from taktline.quantities import MILLION, from_millionths
from taktline_cli.flags.declaration import Flag
from taktline_cli.flags.source import pairs
from taktline_cli.output.terminal import note, say

_SECTION = "The problem"
_HAS_UNIT = re.compile(r"[^\d.,\s+eE-]")
_STATIONS = re.compile(r"(?:(\d{1,9}) ?(?:-|\.\.) ?)?(\d{1,9})")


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
    layout: Annotated[str | None, Flag("layout", "straight|u", "The line's shape.", _SECTION)] = (
        None
    )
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
            "stations, cycle-time, cost, capacity or moves. All but moves follow from the limits.",
            _SECTION,
        ),
    ] = None
    max_moves: Annotated[
        int | None, Flag("max-moves", "K", "Move at most K tasks from today's stations.", _SECTION)
    ] = None

    def apply(self, problem: Problem) -> tuple[Problem, str | None]:
        """The problem with these limits, and the unit of its times."""
        unit = problem.line.unit or None
        timed = [self.cycle_time, self.available, *(m.partition(":")[2] for m in self.model or ())]
        if unit is None and any(_HAS_UNIT.search(each or "") for each in timed):
            unit = "s"
            problem = problem.replace(line=Line(problem.line, problem.line.name, unit))
            note("the file's times have no unit, and are taken as seconds; --unit changes that")
        changes: dict[str, Any] = {"layout": (self.layout or problem.layout).lower()}
        if self.minimize:
            changes["minimize"] = self.minimize.lower().replace("-", "_")
        if self.max_moves is not None:
            changes["max_moves"] = self.max_moves
        given = {**self._cycle_time(unit), **self._stations()}
        if given and changes.get("minimize", problem.minimize) != Objective.MOVES:
            # A benchmark file's cycle time must give way to --stations, and the other way round.
            changes = {
                **dict.fromkeys(("cycle_time", "stations", "min_stations", "minimize")),
                **changes,
            }
        problem = problem.replace(**{**changes, **given, **self._variants(problem, unit)})
        _check_variants(problem)
        return problem, unit

    def _cycle_time(self, unit: str | None) -> dict[str, Decimal]:
        if (self.demand is None) != (self.available is None):
            raise InputError(
                "--demand and --available go together, as in --demand 420 --available 7.5h"
            )
        if self.demand is None or self.available is None:
            if self.cycle_time is None:
                return {}
            return {"cycle_time": _floored(amount(self.cycle_time, "--cycle-time", unit))}
        if self.cycle_time is not None:
            raise InputError("give --cycle-time or --demand, not both")
        pieces = _plain(self.demand, "--demand", often_large=True)
        if not pieces:
            raise InputError("--demand must be above 0")
        cycle_time = _floored(amount(self.available, "--available", unit) / Fraction(pieces))
        say(f"Cycle time: {self.available} / {self.demand} = {cycle_time} {unit or ''}".strip())
        if not _HAS_UNIT.search(self.available):
            taken = f"in {unit}" if unit else "in the unit of the file's times"
            note(f"--available {self.available} is taken {taken}; 7.5h or 450min says otherwise")
        return {"cycle_time": cycle_time}

    def _stations(self) -> dict[str, int | None]:
        if self.stations is None:
            return {}
        if not (found := _STATIONS.fullmatch(self.stations.strip())):
            raise InputError(
                f"--stations takes a number or a range like 5-9, not {self.stations!r}"
            )
        return {"min_stations": int(found[1]) if found[1] else None, "stations": int(found[2])}

    def _variants(self, problem: Problem, unit: str | None) -> dict[str, object]:
        names = {name.casefold(): name for task in problem.line for name in task.times}

        def named(given: list[str] | None, form: str) -> dict[str, str]:
            found = pairs(given, form)
            known = {name for task in problem.line for name in task.times}
            for name in found:
                if name.casefold() not in names:
                    has = f"it has times for {', '.join(sorted(known))}" if known else "it has none"
                    raise InputError(f"the file has no column time:{name}; {has}")
            return {(n if n in known else names[n.casefold()]): v for n, v in found.items()}

        equipment = [
            Equipment(name, _plain(cost, f"the cost of {name}", often_large=True))
            for name, cost in named(self.equipment, "--equipment NAME=COST").items()
        ]
        models = []
        shares = named(self.model, "--model NAME=SHARE[:CEILING]")
        for name, value in shares.items():
            share, _, limit = value.partition(":")
            ceiling = _floored(amount(limit, f"the ceiling of {name}", unit)) if limit else None
            weight = _plain(share.removesuffix("%"), f"the share of {name}")
            if weight > 1 and "%" not in share and "%" in "".join(shares.values()):
                raise InputError(f"the share of {name} needs a % like the others, not {share}")
            models.append(ProductModel(name, weight / 100 if "%" in share else weight, ceiling))
        return {"equipment": equipment or problem.equipment, "models": models or problem.models}


def amount(spelt: str, what: str, unit: str | None) -> Fraction:
    """A time from the command line, in `unit`. A plain number is in that unit already."""
    from taktline.readers.vocabulary.units import parse_amount

    _refuse_thousands(spelt, what, what == "--available" and not _HAS_UNIT.search(spelt))
    # 7:30 is a shift of seven and a half hours, and 1:30 a cycle of a minute and a half.
    found = parse_amount(spelt.strip(), hours=what == "--available")
    if found is None:
        raise InputError(f"{what} takes a time such as 60, 0.75, 90s or 7.5h, not {spelt!r}")
    return found.to(unit)


def _plain(spelt: str, what: str, often_large: bool = False) -> Decimal:
    _refuse_thousands(spelt, what, often_large)
    if not re.fullmatch(r"\d{1,15}([.,]\d{0,15})?|[.,]\d{1,15}", spelt.strip()):
        raise InputError(f"{what} must be a number, not {spelt!r}")
    return Decimal(spelt.replace(",", "."))


def _refuse_thousands(spelt: str, what: str, often_large: bool) -> None:
    """1,200 may mean 1200 anywhere, and so may 1.200 where such amounts are usual."""
    found = re.match(r"\s*([1-9]\d{0,2})([.,])(\d{3})(?![\d.,])", spelt)
    if found and (found[2] == "," or often_large):
        whole, _, rest = found.groups()
        raise InputError(
            f"{what}: write {whole}{rest} or {whole}.{rest}{'0' * often_large}, not {spelt}"
        )


def _floored(limit: Fraction) -> Decimal:
    """Rounding a limit up could give a line that just misses the demand."""
    return from_millionths(math.floor(limit * MILLION))


def _check_variants(problem: Problem) -> None:
    given = {entry.name for entry in problem.equipment or problem.models}
    for task in problem.line:
        for name in task.times.keys() - given:
            equipment, model = f'--equipment "{name}=COST"', f'--model "{name}=SHARE"'
            either = model if problem.models else f"{equipment} or {model}"
            fix = equipment if problem.equipment else either
            raise InputError(f"the file has times for {name}; pass {fix}")
