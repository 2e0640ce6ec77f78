"""What is to be solved, as the command's flags spell it."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from taktline.errors import InputError
from taktline.line import Line
from taktline.problem import Equipment, Layout, Objective, Problem, ProductModel
from taktline.question import stations
from taktline.question.values import HAS_UNIT, amount, floored, pairs, plain

if TYPE_CHECKING:
    from taktline.readers.reading import Hints

_EQUIPMENT_FORM = "--equipment NAME=COST"
_MODEL_FORM = "--model NAME=SHARE[:CEILING]"
_STATIONS = re.compile(r"(?:(\d{1,9}) ?(?:-|\.\.) ?)?(\d{1,9})")


@dataclass(frozen=True)
class Question:
    """Limits and an objective, which replace any that the file has. Each field is a flag."""

    cycle_time: str | None = None
    stations: str | None = None
    demand: str | None = None
    available: str | None = None
    layout: str | None = None
    equipment: list[str] | None = None
    model: list[str] | None = None
    minimize: str | None = None
    max_moves: int | None = None
    operators: int | None = None
    parallel: str | None = None
    crew: int | None = None
    team: str | None = None
    max_machines: int | None = None
    limit: list[str] | None = None
    confidence: str | None = None

    def hints(self, base: "Hints") -> "Hints":
        """`base`, with the columns that this question needs the reader to find."""
        variants = [
            *pairs(self.equipment, _EQUIPMENT_FORM),
            *pairs(self.model, _MODEL_FORM),
            *(name for name, _ in (stations.team_entries(self.team) if self.team else ())),
        ]
        needs = {
            "machine": self.max_machines is not None,
            "deviation": self.confidence is not None,
            "side": self._layout() == Layout.TWO_SIDED,
            "station": self.max_moves is not None or (self.minimize or "").lower() == "moves",
        }
        return replace(
            base,
            variants=tuple(variants),
            amounts=tuple(pairs(self.limit, stations.LIMIT_FORM)),
            needs=base.needs | {role for role, needed in needs.items() if needed},
        )

    def balance_roles(self) -> tuple[str, ...]:
        """The columns besides `station` that a balance for this question may have."""
        scheduled = self.crew is not None or self._layout() == Layout.TWO_SIDED
        roles = {
            "staffed by": self.team,
            "operators": self.parallel,
            "operator": scheduled,
            "start": scheduled,
            "side": self._layout() == Layout.U,
            "equipment": self.equipment,
        }
        return tuple(role for role, applies in roles.items() if applies)

    def apply(self, problem: Problem, tell: Callable[[str], None]) -> Problem:
        """The problem with these limits. `tell` gets each line that the planner should read."""
        unit = problem.line.unit or None
        timed = [self.cycle_time, self.available, *(m.partition(":")[2] for m in self.model or ())]
        if unit is None and any(HAS_UNIT.search(each or "") for each in timed):
            unit = "s"
            problem = problem.replace(line=Line(problem.line, problem.line.name, unit))
            tell(
                "note: the file's times have no unit, and are taken as seconds; --unit changes that"
            )
        changes: dict[str, Any] = {"layout": self._layout() or problem.layout}
        changes |= self._station_fields(problem)
        if self.minimize:
            changes["minimize"] = self.minimize.lower().replace("-", "_")
        if self.max_moves is not None:
            changes["max_moves"] = self.max_moves
        given: dict[str, Any] = {**self._cycle_time(unit, tell), **self._stations()}
        if self.operators is not None:
            given["operators"] = self.operators
        if given and changes.get("minimize", problem.minimize) != Objective.MOVES:
            # A benchmark file's cycle time must give way to --stations, and the other way round.
            changes = {
                **dict.fromkeys(
                    ("cycle_time", "stations", "min_stations", "operators", "minimize")
                ),
                **changes,
            }
        problem = problem.replace(**{**changes, **given, **self._variants(problem, unit)})
        _check_variants(problem)
        if note := stations.sides_note(problem):
            tell(f"note: {note}")
        return problem

    def _layout(self) -> str:
        return (self.layout or "").lower().replace("_", "-")

    def _station_fields(self, problem: Problem) -> dict[str, object]:
        line = problem.line
        fields: dict[str, object] = {}
        if self.parallel is not None:
            fields["parallel"] = stations.parallel(self.parallel)
        if self.crew is not None:
            fields["crew"] = self.crew
        if self.team is not None:
            fields["team"] = stations.team(self.team, line)
        if self.max_machines is not None:
            fields["max_machines"] = stations.max_machines(self.max_machines, line)
        if self.confidence is not None:
            fields["safety_factor"] = stations.safety_factor(self.confidence, line)
        return fields | {"limits": {**problem.limits, **stations.limits(self.limit, line)}}

    def _cycle_time(self, unit: str | None, tell: Callable[[str], None]) -> dict[str, Decimal]:
        if (self.demand is None) != (self.available is None):
            raise InputError(
                "--demand and --available go together, as in --demand 420 --available 7.5h"
            )
        if self.demand is None or self.available is None:
            if self.cycle_time is None:
                return {}
            return {"cycle_time": floored(amount(self.cycle_time, "--cycle-time", unit))}
        if self.cycle_time is not None:
            raise InputError("give --cycle-time or --demand, not both")
        pieces = plain(self.demand, "--demand", often_large=True)
        if not pieces:
            raise InputError("--demand must be above 0")
        cycle_time = floored(amount(self.available, "--available", unit) / Fraction(pieces))
        tell(f"Cycle time: {self.available} / {self.demand} = {cycle_time} {unit or ''}".strip())
        if not HAS_UNIT.search(self.available):
            taken = f"in {unit}" if unit else "in the unit of the file's times"
            tell(
                f"note: --available {self.available} is taken {taken}; "
                "7.5h or 450min says otherwise"
            )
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
        known = {name for task in problem.line for name in task.times}

        def named(given: list[str] | None, form: str) -> dict[str, str]:
            found = pairs(given, form).items()
            return {stations.column_name(name, known, "time"): v for name, v in found}

        equipment = [
            Equipment(name, plain(cost, f"the cost of {name}", often_large=True))
            for name, cost in named(self.equipment, _EQUIPMENT_FORM).items()
        ]
        models = []
        shares = named(self.model, _MODEL_FORM)
        for name, value in shares.items():
            share, _, limit = value.partition(":")
            ceiling = floored(amount(limit, f"the ceiling of {name}", unit)) if limit else None
            weight = plain(share.removesuffix("%"), f"the share of {name}")
            if weight > 1 and "%" not in share and "%" in "".join(shares.values()):
                raise InputError(f"the share of {name} needs a % like the others, not {share}")
            models.append(ProductModel(name, weight / 100 if "%" in share else weight, ceiling))
        return {"equipment": equipment or problem.equipment, "models": models or problem.models}


def _check_variants(problem: Problem) -> None:
    given = {entry.name for entry in problem.equipment or problem.models}
    for task in () if problem.team else problem.line:
        for name in task.times.keys() - given:
            equipment, model = f'--equipment "{name}=COST"', f'--model "{name}=SHARE"'
            either = model if problem.models else f"{equipment} or {model}, or --team all"
            fix = equipment if problem.equipment else either
            raise InputError(f"the file has times for {name}; pass {fix}")
