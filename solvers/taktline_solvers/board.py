"""The board: the one owner of a job's incumbent and bound."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal

from taktline import Improvement, Objective, Options, Outcome, StopReason, TradeOffPoint, Update
from taktline.checker import Checker
from taktline_solvers.home import Home
from taktline_solvers.instance import Instance
from taktline_solvers.plan import Plan
from taktline_solvers.scaling import Scaling
from taktline_solvers.strategy import DropOutError
from taktline_solvers.support import station_counts

_LOG = logging.getLogger(__name__)
_MOST_NOTICES = 20
_CONTRADICTION = (
    "A lower bound exceeded a valid balance, which is a fault in Taktline. "
    "The balance is checked and valid; no bound is reported for this job."
)


@dataclass(eq=False)
class Standing:
    """What a lane knows about one instance. A trade-off has one for each station count."""

    instance: Instance
    best: Plan | None = None
    value: int | None = None
    bound: int = 0


class Board:
    """Checks what strategies hand in, and publishes whatever betters the home's latest update.

    Each change is a function of the latest update, applied again if another lane got in first.
    """

    def __init__(self, scaling: Scaling, options: Options, home: Home) -> None:
        self.scaling = scaling
        self._options = options
        self._home = home
        self._checker = Checker(scaling.problem)
        self._counts = station_counts(scaling.problem)
        instance = scaling.instance
        self.standings = [Standing(instance.with_stations(count)) for count in self._counts] or [
            Standing(instance)
        ]
        self.latest = Update(sequence=0)
        self._value: int | None = None
        self.refresh()

    def refresh(self) -> None:
        """Take in what other lanes have published."""
        latest = self._home.latest()
        if latest.sequence == self.latest.sequence:
            return
        if latest.balance is not None and latest.balance != self.latest.balance:
            self._adopt(self.scaling.plan(latest.balance))
        self.latest = latest
        bounds: list[Decimal | None] = [point.lower_bound for point in latest.trade_off]
        for standing, bound in zip(self.standings, bounds or [latest.lower_bound], strict=False):
            if bound is not None:
                standing.bound = max(standing.bound, self.scaling.bound_units(bound))
            if latest.outcome is Outcome.OPTIMAL and not self._counts:
                standing.bound = standing.value or 0
            if latest.contradicted:
                standing.bound = 0

    def is_open(self, standing: Standing) -> bool:
        """Whether a search for this standing's objective can still tell the caller anything."""
        if self._counts:
            return not self.latest.trade_off[self.standings.index(standing)].proven
        return self._settled(self.latest) is None

    def offer(self, plan: Plan, strategy: str) -> bool:
        """Publish the plan if it is valid and better. True if it was better."""
        if not self._is_promising(plan):
            return False
        balance = self.scaling.balance(plan)
        evaluation = self._checker.evaluate(balance)
        if not evaluation.valid:
            fault = evaluation.violations[0].message
            raise DropOutError(f"the checker refused its balance: {fault}")
        plan = self.scaling.plan(balance)
        value = self._objective(plan)

        def change(latest: Update) -> Update | None:
            update = replace(latest, trade_off=self._with_plan(latest.trade_off, plan))
            if self._value is None or value < self._value:
                improved = Improvement.OBJECTIVE
            elif update.trade_off != latest.trade_off:
                return replace(update, improved=Improvement.TRADE_OFF)
            elif (
                self.scaling.problem.smooth
                and value == self._value
                and latest.evaluation is not None
                and evaluation.smoothness_index < latest.evaluation.smoothness_index
            ):
                improved = Improvement.SMOOTHNESS
            else:
                return None
            return replace(
                update,
                improved=improved,
                objective=self.scaling.value(value),
                strategy=strategy,
                balance=balance,
                evaluation=evaluation,
            )

        published = self._publish(change, value)
        self._share(plan)
        return published

    def offer_bound(self, standing: Standing, bound: int, strategy: str) -> bool:
        """Publish the bound if it is higher. True if it was."""
        is_first = self.latest.lower_bound is None
        if (bound <= standing.bound and not is_first) or self.latest.contradicted:
            return False
        standing.bound = bound
        shown = self.scaling.bound(bound)

        def change(latest: Update) -> Update | None:
            update = replace(latest, improved=Improvement.BOUND, bound_strategy=strategy)
            if self._counts:
                # Fewer stations never allow a shorter cycle.
                points = tuple(
                    replace(point, lower_bound=max(point.lower_bound, shown))
                    if point.stations <= standing.instance.stations
                    else point
                    for point in latest.trade_off
                )
                return replace(update, trade_off=points) if points != latest.trade_off else None
            if latest.lower_bound is None or shown > latest.lower_bound:
                return replace(update, lower_bound=shown)
            meets = self._value is not None and bound >= self._value
            return update if meets and latest.outcome is not Outcome.OPTIMAL else None

        return self._publish(change)

    def offer_infeasible(self, explanation: str, strategy: str) -> None:
        """End the job as infeasible, unless a valid balance says otherwise."""

        def change(latest: Update) -> Update | None:
            if latest.balance is not None:
                return self._contradicted(latest, strategy)
            return replace(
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
                else replace(latest, improved=None, notices=(*latest.notices, notice))
            )
        )

    def _publish(self, change: Callable[[Update], Update | None], value: int | None = None) -> bool:
        while not self.latest.final:
            update = change(self.latest)
            if update is None:
                break
            is_new = update.balance is not self.latest.balance
            update = self._judged(update, value if is_new else self._value)
            stored = self._home.publish(replace(update, sequence=self.latest.sequence + 1))
            self.refresh()
            if stored:
                return True
            if self._home.time_left() <= 0:
                break
        return False

    def _judged(self, update: Update, value: int | None) -> Update:
        """The update with the outcome and stop reason that its figures imply."""
        if value is not None and not update.contradicted:
            bound = self.standings[0].bound
            points = update.trade_off
            if points:
                bound = min(p.stations * self.scaling.bound_units(p.lower_bound) for p in points)
                points = tuple(replace(p, proven=p.lower_bound == p.cycle_time) for p in points)
                update = replace(update, trade_off=points, lower_bound=self.scaling.bound(bound))
            if bound > value or any(point.lower_bound > point.cycle_time for point in points):
                update = self._contradicted(update, update.bound_strategy)
            elif bound == value:
                update = replace(update, outcome=Outcome.OPTIMAL, lower_bound=update.objective)
            else:
                update = replace(update, outcome=Outcome.FEASIBLE)
        elif value is not None:
            update = replace(update, outcome=Outcome.FEASIBLE)
        smoothing = self.scaling.problem.smooth and self._could_be_smoother(update)
        return replace(update, stop_reason=None if smoothing else self._settled(update))

    def _settled(self, update: Update) -> StopReason | None:
        if update.outcome is Outcome.INFEASIBLE:
            return StopReason.PROVEN
        if update.outcome is Outcome.OPTIMAL and all(point.proven for point in update.trade_off):
            return StopReason.PROVEN
        gaps = [update.gap] + [
            float(1 - point.lower_bound / (point.cycle_time or 1)) for point in update.trade_off
        ]
        allowed = self._options.gap
        if allowed and all(gap is not None and gap <= allowed + 1e-12 for gap in gaps):
            return StopReason.GAP_REACHED
        return None

    def _could_be_smoother(self, update: Update) -> bool:
        """False if the loads are as even as whole units allow. Tools can change the total."""
        if update.evaluation is None:
            return False
        loads = update.evaluation.loads
        if self.scaling.instance.tools:
            return update.evaluation.smoothness_index > 0 and len(loads) > 1
        return max(loads) - min(loads) > self.scaling.time(1)

    def _contradicted(self, update: Update, strategy: str) -> Update:
        _LOG.error("a bound by %s exceeds a valid balance of %s", strategy, update.objective)
        zero = self.scaling.bound(0)
        return replace(
            update,
            contradicted=True,
            outcome=Outcome.FEASIBLE,
            lower_bound=zero,
            bound_strategy="",
            trade_off=tuple(replace(p, lower_bound=zero, proven=False) for p in update.trade_off),
            notices=tuple(dict.fromkeys((*update.notices, _CONTRADICTION))),
        )

    def _objective(self, plan: Plan) -> int:
        value = self.scaling.instance.value(plan)
        if self.scaling.objective is Objective.CAPACITY:
            return value * max(len(set(plan.stations)), self._counts[0])
        return value

    def _is_promising(self, plan: Plan) -> bool:
        value = self.scaling.instance.value(plan)
        used = len(set(plan.stations))
        return any(
            standing.value is None or value < standing.value + self.scaling.problem.smooth
            for standing in self.standings
            if not self._counts or used <= standing.instance.stations
        )

    def _with_plan(
        self, points: tuple[TradeOffPoint, ...], plan: Plan
    ) -> tuple[TradeOffPoint, ...]:
        """The trade-off after a plan that serves its own station count and every higher one."""
        if not self._counts:
            return ()
        cycle_time = self.scaling.value(self.scaling.instance.value(plan))
        zero = self.scaling.bound(0)
        if not points:
            return tuple(TradeOffPoint(count, cycle_time, zero, False) for count in self._counts)
        return tuple(
            replace(point, cycle_time=min(point.cycle_time, cycle_time))
            if point.stations >= plan.station_count
            else point
            for point in points
        )

    def _adopt(self, plan: Plan) -> None:
        self._value = self._objective(plan)
        self._share(plan)
        if not self._counts:
            self.standings[0].best = plan

    def _share(self, plan: Plan) -> None:
        value = self.scaling.instance.value(plan)
        for standing in self.standings:
            fits = not self._counts or plan.station_count <= standing.instance.stations
            if fits and (standing.value is None or value < standing.value):
                standing.best, standing.value = plan, value
