"""How jobs and updates are stored.

An update is an entry of eight parts. Its `sequence`, `elapsed`, `stop`, `improved` and `searched`
are plain text, which lets a script end a job. `head` and `body` are `taktline.v1.Update` messages
that merge into one: the body has the balances and the evaluation, and the head all else. So a front
end passes an update on without reading its balance. `exact` is empty unless a double cannot hold
one of the update's decimals; then it is JSON that spells them all.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple, TypeAlias

from google.protobuf.message import DecodeError

from taktline import Improvement, StopReason, TaktlineError, Update
from taktline.v1 import result_pb2, service_pb2
from taktline.wire.results import IMPROVEMENTS, STOP_REASONS, UpdateReader, update_to_proto
from taktline.wire.scalars import decimal_of
from taktline_workers.store.scripts import FORMAT, MICROSECONDS

Entry: TypeAlias = Sequence[bytes]

_STOPS = {each.encode(): STOP_REASONS.write(each) for each in StopReason}
_IMPROVEMENTS = {each.encode(): IMPROVEMENTS.write(each) for each in Improvement}
_UNREADABLE = (
    "Redis holds this update in a damaged state. Submit the job again with a new request id."
)
_ALWAYS_EXACT_BELOW = 10**9
"""With six decimals, such a number has at most 15 digits."""


class FormatError(TaktlineError):
    """A job was stored by a later release, in a format that this one cannot read."""


class UpdateWriter:
    """Encodes the updates of one job. Most repeat the balance before, which is encoded once."""

    def __init__(self) -> None:
        self._before = Update()
        self._body = b""

    def arguments(self, update: Update) -> tuple[str | bytes, ...]:
        """The update as `append_given` of the scripts takes it."""
        before, self._before = self._before, update
        large = {name: getattr(update, name) for name in ("balance", "evaluation", "nearest")}
        if any(part is not getattr(before, name) for name, part in large.items()):
            whole = update_to_proto(Update(**large))
            whole.ClearField("sequence")
            whole.ClearField("outcome")
            self._body = whole.SerializeToString()
        head = replace(
            update,
            sequence=0,
            elapsed=0.0,
            search_time=0.0,
            stop_reason=None,
            improved=None,
            balance=None,
            evaluation=None,
            nearest=None,
        )
        return (
            update.outcome.value,
            "" if update.gap is None else repr(update.gap),
            str(update.stop_reason or ""),
            str(update.improved or ""),
            update_to_proto(head).SerializeToString(),
            self._body,
            _spell_exactly(update),
        )


def message_of(entry: Entry) -> result_pb2.Update:
    """The update as the contract sends it."""
    sequence, elapsed, stop, improved, head, body, _, searched = entry
    try:
        message = result_pb2.Update.FromString(head + body)
    except DecodeError:
        message = update_to_proto(Update(notices=(_UNREADABLE,)))
    message.sequence = int(sequence)
    message.elapsed = int(elapsed) / MICROSECONDS
    message.search_time = int(searched) / MICROSECONDS
    message.final = bool(stop)
    # A word that a later release has added is left unspecified.
    message.stop_reason = _STOPS.get(stop, result_pb2.STOP_REASON_UNSPECIFIED)
    message.improved = _IMPROVEMENTS.get(improved, result_pb2.IMPROVEMENT_UNSPECIFIED)
    return message


def update_of(entry: Entry, reader: UpdateReader) -> Update:
    """Exactly the update that was stored."""
    update = reader.read(message_of(entry))
    return _with_exact(update, json.loads(entry[6])) if entry[6] else update


class StoredJob(NamedTuple):
    """What `describe` of the scripts gives. Times are microseconds, or empty if yet to come."""

    format: bytes
    id: bytes
    about: bytes
    """A `taktline.v1.Job` with the fields that never change."""
    created: bytes
    deadline: bytes
    started: bytes
    finished: bytes
    latest: Entry

    def check_format(self) -> None:
        """Refuse a job that this release cannot read."""
        if int(self.format) > FORMAT:
            raise FormatError(
                f"job {self.id.decode()} is stored in format {int(self.format)}, "
                f"but this release reads only up to format {FORMAT}"
            )


def job_of(described: Sequence[Any]) -> service_pb2.Job:
    """The job as the contract sends it."""
    stored = StoredJob(*described)
    stored.check_format()
    job = service_pb2.Job.FromString(stored.about)
    job.id = stored.id.decode()
    job.latest.CopyFrom(message_of(stored.latest))
    job.deadline_time.FromMicroseconds(int(stored.deadline))
    for moment, stamp, state in (
        (stored.created, job.create_time, service_pb2.JOB_STATE_QUEUED),
        (stored.started, job.start_time, service_pb2.JOB_STATE_RUNNING),
        (stored.finished, job.finish_time, service_pb2.JOB_STATE_FINISHED),
    ):
        if moment:
            stamp.FromMicroseconds(int(moment))
            job.state = state
    return job


def _spell_exactly(update: Update) -> str:
    figures: dict[str, Sequence[Decimal | None]] = {
        "objective": (update.objective, update.lower_bound),
        "trade_off_times": [point.cycle_time for point in update.trade_off],
        "trade_off_bounds": [point.lower_bound for point in update.trade_off],
    }
    if evaluation := update.evaluation:
        figures["totals"] = (evaluation.cycle_time, evaluation.idle_time, evaluation.cost)
        figures["loads"] = evaluation.loads
        figures |= {f"model {name}": loads for name, loads in evaluation.model_loads.items()}
    if all(
        value is None or value < _ALWAYS_EXACT_BELOW or decimal_of(float(value)) == value
        for values in figures.values()
        if max(filter(None, values), default=0) >= _ALWAYS_EXACT_BELOW
        for value in values
    ):
        return ""
    return json.dumps(figures, default=str)


def _with_exact(update: Update, spelt: Mapping[str, Sequence[str | None]]) -> Update:
    figures: dict[str, Any] = {
        name: tuple(None if value is None else Decimal(value) for value in values)
        for name, values in spelt.items()
    }
    objective, lower_bound = figures["objective"]
    points = zip(
        update.trade_off, figures["trade_off_times"], figures["trade_off_bounds"], strict=True
    )
    evaluation = update.evaluation
    if evaluation:
        cycle_time, idle_time, cost = figures["totals"]
        evaluation = replace(
            evaluation,
            cycle_time=cycle_time,
            idle_time=idle_time,
            cost=cost,
            loads=figures["loads"],
            model_loads={name: figures[f"model {name}"] for name in evaluation.model_loads},
        )
    return replace(
        update,
        objective=objective,
        lower_bound=lower_bound,
        evaluation=evaluation,
        trade_off=tuple(replace(p, cycle_time=time, lower_bound=low) for p, time, low in points),
    )
