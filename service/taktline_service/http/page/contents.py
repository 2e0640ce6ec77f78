"""What the page shows, as the reports' contents: a job's result, or the planner's own balance."""

from dataclasses import dataclass, replace

from taktline import Balance, Outcome, Problem, Update
from taktline.checker.evaluation import Checker
from taktline.reports import words
from taktline.reports.contents import Contents
from taktline.update import NearestBalance
from taktline.v1 import result_pb2
from taktline.wire.results import UpdateReader
from taktline_service.http.page.fields import Fields
from taktline_service.http.proto_json import from_json
from taktline_service.statuses import invalid


@dataclass(frozen=True)
class OwnBalance(Contents):
    """A balance that no search gave for this problem, so nothing is known of how good it is."""

    @property
    def verdict(self) -> words.Verdict:
        """Whether it is valid."""
        if violations := self.evaluation.violations:
            first = violations[0].message
            headline = f"This balance breaks {words.counted(len(violations), 'rule')}"
            return words.Verdict(headline, f"{first[:1].upper()}{first[1:]}.")
        detail = "It or its line has been changed, so it is not known whether it is the best."
        return words.Verdict("This balance is valid", detail)


@dataclass(frozen=True)
class Solved(Contents):
    """A job's result."""

    pinned: int = 0

    @property
    def verdict(self) -> words.Verdict:
        """What is known, which holds only with the pins."""
        headline, detail = super().verdict
        pins = f", with {words.counted(self.pinned, 'task')} pinned" if self.pinned else ""
        return words.Verdict(headline + pins, detail)


def contents_of(
    request: Fields, problem: Problem, checker: Checker, balance: Balance | None
) -> Contents:
    """Check the balance anew. It counts as the result of `update` only if that agrees."""
    evaluation, unit = balance and checker.evaluate(balance), problem.line.unit or None
    if request.get("update", dict):
        update = _update(request.get("update", dict))
        history = [_update(each) for each in request.get("history", list)]
        if balance and evaluation and update.objective is None:
            update = replace(update, nearest=NearestBalance(balance, evaluation.violations))
        elif evaluation and evaluation.valid:
            update = replace(update, balance=balance, evaluation=evaluation)
        if update.balance or update.objective is None:
            return Solved(problem, update, history, unit, request.get("pinned", int))
    if not evaluation:
        raise invalid("there is no balance", "balance")
    own = Update(
        outcome=Outcome.FEASIBLE if evaluation.valid else Outcome.UNKNOWN,
        balance=balance,
        evaluation=evaluation,
        notices=tuple(violation.message for violation in evaluation.violations),
    )
    return OwnBalance(problem, own, (), unit)


def _update(value: object) -> Update:
    message = from_json(result_pb2.Update, value)
    for name in ("balance", "evaluation", "nearest"):
        message.ClearField(name)
    return UpdateReader().read(message)
