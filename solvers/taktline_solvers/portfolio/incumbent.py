"""The one owner of a job's best balance and bound."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal

from taktline import (
    Balance,
    Improvement,
    NearestBalance,
    Options,
    Outcome,
    StopReason,
    TradeOffPoint,
    Update,
)
from taktline.checker import Checker
from taktline.update import revised
from taktline_solvers.portfolio.strategy import DropOutError, Instance
from taktline_solvers.portfolio.update_log import UpdateLog
from taktline_solvers.portfolio.variant import Compiled

_LOG = logging.getLogger(__name__)
_MOST_NOTICES = 20
_CONTRADICTION = (
    "A lower bound exceeded a valid balance, which is a fault in Taktline. "
    "The balance is checked and valid; no bound is reported for this job."
)


@dataclass(eq=False)
class Subproblem:
    """What a lane knows about one instance. A trade-off has one for each station count."""

    instance: Instance
    stations: int = 0
    """Its number of stations in a trade-off."""
    best: object | None = None
    value: int | None = None
    bound: int = 0
    tied_at: int | None = None
    """For the second objective's instance: the value of the first that its solutions keep to."""


class Incumbent:
    """Checks what strategies hand in, and publishes whatever betters the log's latest update.

    Each change is a function of the latest update, applied again if another lane got in first.
    """

    def __init__(self, compiled: Compiled, options: Options, log: UpdateLog) -> None:
        self.compiled = compiled
        self._options = options
        self._log = log
        self._checker = Checker(compiled.problem)
        self._counts = compiled.station_counts
        self.subproblems = [
            Subproblem(compiled.with_stations(count)[0], count) for count in self._counts
        ] or [Subproblem(compiled.instance)]
        self.latest = Update(sequence=0)
        self._value: int | None = None
        self._second = 0
        self._offered: tuple[Balance | None, object] = None, None
        self._ties: Subproblem | None = None
        self.refresh()

    def refresh(self) -> None:
        """Take in what other lanes have published."""
        latest = self._log.latest()
        if latest.sequence == self.latest.sequence:
            return
        if latest.balance is not None and latest.balance != self.latest.balance:
            balance, solution = self._offered
            is_own = latest.balance is balance
            self._adopt(solution if is_own else self.compiled.solution(latest.balance))
        self.latest = latest
        bounds: list[Decimal | None] = [point.lower_bound for point in latest.trade_off]
        for subproblem, bound in zip(
            self.subproblems, bounds or [latest.lower_bound], strict=False
        ):
            if bound is not None:
                subproblem.bound = max(subproblem.bound, self.compiled.bound_units(bound))
            if latest.outcome is Outcome.OPTIMAL and not self._counts:
                subproblem.bound = subproblem.value or 0
            if latest.contradicted:
                subproblem.bound = 0

    def ties(self) -> Subproblem | None:
        """The second objective's subproblem, if it is open. A better first objective renews it."""
        latest, value = self.latest, self._value
        if value is None or not self.compiled.has_second_objective or latest.second_proven:
            return None
        if self._ties is None or self._ties.tied_at != value:
            instance, best = self.compiled.tie_break(value), self.subproblems[0].best
            self._ties = Subproblem(instance, best=best, value=self._second, tied_at=value)
        return self._ties

    def is_open(self, subproblem: Subproblem) -> bool:
        """Whether a search for this subproblem's objective can still tell the caller anything."""
        if subproblem.tied_at is not None:
            return subproblem is self.ties() and self._settled(self.latest) is None
        if self._counts:
            return not self.latest.trade_off[self.subproblems.index(subproblem)].proven
        return self.latest.outcome is not Outcome.OPTIMAL and self._settled(self.latest) is None

    def is_valid(self, solution: object) -> bool:
        """Whether the checker accepts the solution."""
        return self._checker.evaluate(self.compiled.balance(solution)).valid

    def offer(self, solution: object, strategy: str) -> bool:
        """Publish the solution if it is valid and better. True if it was better."""
        if not self._is_promising(solution):
            return False
        balance = self.compiled.balance(solution)
        evaluation = self._checker.evaluate(balance)
        if not evaluation.valid:
            fault = evaluation.violations[0].message
            raise DropOutError(f"the checker refused its balance: {fault}")
        solution = self.compiled.solution(balance)
        self._offered = balance, solution
        value, second = self._objective(solution), self.compiled.second_value(solution)
        has_second = self.compiled.has_second_objective

        def change(latest: Update) -> Update | None:
            update = revised(latest, trade_off=self._with_solution(latest.trade_off, solution))
            if self._value is None or value < self._value:
                improved = Improvement.OBJECTIVE
                update = revised(update, second_proven=False, nearest=None)
            elif update.trade_off != latest.trade_off:
                return revised(update, improved=Improvement.TRADE_OFF)
            elif value == self._value and second < self._second:
                improved = Improvement.SECOND_OBJECTIVE
                if latest.second_proven:
                    update = self._contradicted(update, "the second objective's search")
            elif (
                self.compiled.problem.smooth
                and (value, second) == (self._value, self._second)
                and latest.evaluation is not None
                and evaluation.smoothness_index < latest.evaluation.smoothness_index
            ):
                improved = Improvement.SMOOTHNESS
            else:
                return None
            return revised(
                update,
                improved=improved,
                objective=self.compiled.value(value),
                second_objective=self.compiled.second_objective(solution) if has_second else None,
                strategy=strategy,
                balance=balance,
                evaluation=evaluation,
            )

        published = self._publish(change, value)
        self._record(solution)
        if ties := self.ties():
            self._offer_second_bound(ties, ties.bound)
        return published

    def offer_nearest(self, solution: object, strategy: str, is_closer: bool = False) -> None:
        """Publish an invalid solution if there is no balance, and none that is nearer."""
        if self.latest.balance is not None:
            return
        balance = self.compiled.balance(solution)
        violations = self._checker.evaluate(balance).violations
        if not violations:
            self.offer(solution, strategy)
            return

        def change(latest: Update) -> Update | None:
            known = latest.nearest
            is_nearer = is_closer or not known or len(violations) < len(known.violations)
            if latest.balance is not None or not is_nearer:
                return None
            nearest = NearestBalance(balance, violations)
            return revised(latest, improved=Improvement.NEAREST, nearest=nearest)

        self._publish(change)

    def offer_bound(self, subproblem: Subproblem, bound: int, strategy: str) -> bool:
        """Publish the bound if it is higher. True if it was."""
        if subproblem.tied_at is not None:
            return self._offer_second_bound(subproblem, bound)
        is_first = self.latest.lower_bound is None
        if (bound <= subproblem.bound and not is_first) or self.latest.contradicted:
            return False
        subproblem.bound = bound
        shown = self.compiled.bound(bound)

        def change(latest: Update) -> Update | None:
            update = revised(latest, improved=Improvement.BOUND, bound_strategy=strategy)
            if self._counts:
                # Fewer stations never allow a shorter cycle.
                points = tuple(
                    replace(point, lower_bound=max(point.lower_bound, shown))
                    if point.stations <= subproblem.stations
                    else point
                    for point in latest.trade_off
                )
                return revised(update, trade_off=points) if points != latest.trade_off else None
            if latest.lower_bound is None or shown > latest.lower_bound:
                return revised(update, lower_bound=shown)
            meets = self._value is not None and bound >= self._value
            return update if meets and latest.outcome is not Outcome.OPTIMAL else None

        return self._publish(change)

    def offer_infeasible(self, explanation: str, strategy: str) -> None:
        """End the job as infeasible, unless a valid balance says otherwise."""

        def change(latest: Update) -> Update | None:
            if latest.balance is not None:
                return self._contradicted(latest, strategy)
            return revised(
                latest,
                improved=None,
                outcome=Outcome.INFEASIBLE,
                lower_bound=None,
                bound_strategy=strategy,
                explanation=explanation,
            )

        self._publish(change)

    def note(self, notice: str) -> None:
        """Tell the caller something, once."""
        self._publish(
            lambda latest: (
                None
                if notice in latest.notices or len(latest.notices) >= _MOST_NOTICES
                else revised(latest, improved=None, notices=(*latest.notices, notice))
            )
        )

    def _offer_second_bound(self, ties: Subproblem, bound: int) -> bool:
        """Such a bound stays with its lane until it proves the second objective."""
        is_higher, ties.bound = bound > ties.bound, max(ties.bound, bound)

        def change(latest: Update) -> Update | None:
            if ties.tied_at != self._value or ties.bound < self._second or latest.contradicted:
                return None
            if ties.bound > self._second:
                return self._contradicted(latest, "the second objective's search")
            proven = revised(latest, improved=None, second_proven=True)
            return None if latest.second_proven else proven

        return self._publish(change) or is_higher

    def _publish(self, change: Callable[[Update], Update | None], value: int | None = None) -> bool:
        while not self.latest.final:
            update = change(self.latest)
            if update is None:
                break
            is_new = update.balance is not self.latest.balance
            update = self._judged(update, value if is_new else self._value)
            stored = self._log.publish(revised(update, sequence=self.latest.sequence + 1))
            self.refresh()
            if stored:
                return True
            if self._log.time_left() <= 0:
                break
        return False

    def _judged(self, update: Update, value: int | None) -> Update:
        """The update with the outcome and stop reason that its figures imply."""
        if value is not None and not update.contradicted:
            bound = self.subproblems[0].bound
            points = update.trade_off
            if points:
                bound = min(p.stations * self.compiled.bound_units(p.lower_bound) for p in points)
                points = tuple(replace(p, proven=p.lower_bound == p.cycle_time) for p in points)
                update = revised(update, trade_off=points, lower_bound=self.compiled.bound(bound))
            if bound > value or any(point.lower_bound > point.cycle_time for point in points):
                update = self._contradicted(update, update.bound_strategy)
            elif bound == value:
                update = revised(update, outcome=Outcome.OPTIMAL, lower_bound=update.objective)
            else:
                update = revised(update, outcome=Outcome.FEASIBLE)
        elif value is not None:
            update = revised(update, outcome=Outcome.FEASIBLE)
        smoothing = self.compiled.problem.smooth and self._could_be_smoother(update)
        return revised(update, stop_reason=None if smoothing else self._settled(update))

    def _settled(self, update: Update) -> StopReason | None:
        if update.outcome is Outcome.INFEASIBLE:
            return StopReason.PROVEN
        if (
            update.outcome is Outcome.OPTIMAL
            and all(point.proven for point in update.trade_off)
            and (update.second_proven or not self.compiled.has_second_objective)
        ):
            return StopReason.PROVEN
        if not (allowed := self._options.gap):
            return None
        gaps = [update.gap] + [
            float(1 - point.lower_bound / (point.cycle_time or 1)) for point in update.trade_off
        ]
        if all(gap is not None and gap <= allowed + 1e-12 for gap in gaps):
            return StopReason.GAP_REACHED
        return None

    def _could_be_smoother(self, update: Update) -> bool:
        evaluation = update.evaluation
        return evaluation is not None and self.compiled.could_be_smoother(evaluation)

    def _contradicted(self, update: Update, strategy: str) -> Update:
        _LOG.error("a bound by %s exceeds a valid balance of %s", strategy, update.objective)
        zero = self.compiled.bound(0)
        return revised(
            update,
            contradicted=True,
            second_proven=False,
            outcome=Outcome.FEASIBLE,
            lower_bound=zero,
            bound_strategy="",
            trade_off=tuple(replace(p, lower_bound=zero, proven=False) for p in update.trade_off),
            notices=tuple(dict.fromkeys((*update.notices, _CONTRADICTION))),
        )

    def _objective(self, solution: object) -> int:
        value: int = self.compiled.instance.value(solution)
        if self._counts:
            return value * max(self.compiled.station_count(solution), self._counts[0])
        return value

    def _stations_of(self, solution: object) -> int:
        return self.compiled.station_count(solution) if self._counts else 0

    def _is_promising(self, solution: object) -> bool:
        value: int = self.compiled.instance.value(solution)
        used = self._stations_of(solution)
        if value == self._value and self.compiled.second_value(solution) < self._second:
            return True
        return any(
            subproblem.value is None or value < subproblem.value + self.compiled.problem.smooth
            for subproblem in self.subproblems
            if used <= subproblem.stations
        )

    def _with_solution(
        self, points: tuple[TradeOffPoint, ...], solution: object
    ) -> tuple[TradeOffPoint, ...]:
        """The trade-off after a solution that serves its own station count and every higher one."""
        if not self._counts:
            return ()
        cycle_time = self.compiled.value(self.compiled.instance.value(solution))
        zero = self.compiled.bound(0)
        used = self._stations_of(solution)
        if not points:
            return tuple(TradeOffPoint(count, cycle_time, zero, False) for count in self._counts)
        return tuple(
            replace(point, cycle_time=min(point.cycle_time, cycle_time))
            if point.stations >= used
            else point
            for point in points
        )

    def _adopt(self, solution: object) -> None:
        self._value = self._objective(solution)
        self._second = self.compiled.second_value(solution)
        if self._ties and self._ties.tied_at == self._value:
            self._ties.best, self._ties.value = solution, self._second
        self._record(solution)
        if not self._counts:
            self.subproblems[0].best = solution

    def _record(self, solution: object) -> None:
        value: int = self.compiled.instance.value(solution)
        used = self._stations_of(solution)
        for subproblem in self.subproblems:
            fits = used <= subproblem.stations
            if fits and (subproblem.value is None or value < subproblem.value):
                subproblem.best, subproblem.value = solution, value
