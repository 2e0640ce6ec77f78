"""Updates, evaluations, analyses and jobs, to messages and back."""

from datetime import UTC, datetime

from taktline.analysis import Analysis, TaskAnalysis
from taktline.balance import Balance, Evaluation, Move, Violation, ViolationKind
from taktline.job import Job, JobState
from taktline.update import Improvement, NearestBalance, Outcome, StopReason, TradeOffPoint, Update
from taktline.v1 import result_pb2 as pb
from taktline.v1 import service_pb2
from taktline.wire.requests import OBJECTIVES, balance_from_proto, balance_to_proto
from taktline.wire.scalars import (
    EnumCodec,
    decimal_of,
    decimals_of,
    nearest,
    optional,
    optional_decimal,
)

STOP_REASONS = EnumCodec(StopReason, pb.StopReason, "STOP_REASON")
IMPROVEMENTS = EnumCodec(Improvement, pb.Improvement, "IMPROVEMENT")
_OUTCOMES = EnumCodec(Outcome, pb.Outcome, "OUTCOME")
_VIOLATIONS = EnumCodec(ViolationKind, pb.ViolationKind, "VIOLATION_KIND")
_STATES = EnumCodec(JobState, service_pb2.JobState, "JOB_STATE")


def update_to_proto(update: Update) -> pb.Update:
    """The message for an update."""
    return pb.Update(
        sequence=update.sequence,
        final=update.final,
        outcome=_OUTCOMES.write(update.outcome),
        stop_reason=STOP_REASONS.write(update.stop_reason),
        objective=nearest(update.objective),
        lower_bound=nearest(update.lower_bound),
        gap=update.gap,
        elapsed=update.elapsed,
        search_time=update.search_time,
        improved=IMPROVEMENTS.write(update.improved),
        strategy=update.strategy,
        bound_strategy=update.bound_strategy,
        balance=balance_to_proto(update.balance) if update.balance else None,
        evaluation=evaluation_to_proto(update.evaluation) if update.evaluation else None,
        trade_off=[
            pb.TradeOffPoint(
                stations=point.stations,
                cycle_time=float(point.cycle_time),
                lower_bound=float(point.lower_bound),
                proven=point.proven,
            )
            for point in update.trade_off
        ],
        explanation=update.explanation,
        notices=update.notices,
        contradicted=update.contradicted,
        second_objective=nearest(update.second_objective),
        second_proven=update.second_proven,
        nearest=_nearest_to_proto(update.nearest) if update.nearest else None,
    )


class UpdateReader:
    """Reads the updates of one job. Most repeat the balance before, which is not read again."""

    def __init__(self) -> None:
        self._before = pb.Update()
        self._balance: Balance | None = None
        self._evaluation: Evaluation | None = None

    def read(self, message: pb.Update) -> Update:
        """The update for a message."""
        if not message.HasField("balance"):
            self._balance = self._evaluation = None
        elif (
            self._balance is None
            or message.evaluation != self._before.evaluation
            or message.balance != self._before.balance
        ):
            self._balance = balance_from_proto(message.balance)
            self._evaluation = evaluation_from_proto(message.evaluation)
        self._before = message
        reason = STOP_REASONS.read_or(message.stop_reason, StopReason.STRATEGIES_EXHAUSTED)
        return Update(
            sequence=message.sequence,
            outcome=_OUTCOMES.read_or(message.outcome, Outcome.UNKNOWN),
            stop_reason=reason if message.final else None,
            objective=optional_decimal(message, "objective"),
            lower_bound=optional_decimal(message, "lower_bound"),
            elapsed=message.elapsed,
            search_time=message.search_time,
            improved=IMPROVEMENTS.read_known(message.improved),
            strategy=message.strategy,
            bound_strategy=message.bound_strategy,
            balance=self._balance,
            evaluation=self._evaluation,
            trade_off=tuple(
                TradeOffPoint(
                    p.stations, decimal_of(p.cycle_time), decimal_of(p.lower_bound), p.proven
                )
                for p in message.trade_off
            ),
            explanation=message.explanation,
            notices=tuple(message.notices),
            contradicted=message.contradicted,
            second_objective=optional_decimal(message, "second_objective"),
            second_proven=message.second_proven,
            nearest=_nearest_from_proto(message.nearest) if message.HasField("nearest") else None,
        )


def evaluation_to_proto(evaluation: Evaluation) -> pb.Evaluation:
    """The message for an evaluation."""
    return pb.Evaluation(
        valid=evaluation.valid,
        violations=map(_violation_to_proto, evaluation.violations),
        cycle_time=float(evaluation.cycle_time),
        loads=map(float, evaluation.loads),
        idle_time=float(evaluation.idle_time),
        efficiency=evaluation.efficiency,
        smoothness_index=evaluation.smoothness_index,
        cost=nearest(evaluation.cost),
        moves=[
            pb.Move(task=move.task, from_station=move.from_station, to_station=move.to_station)
            for move in evaluation.moves
        ],
        model_loads=[
            pb.ModelLoads(model=model, loads=map(float, loads))
            for model, loads in evaluation.model_loads.items()
        ],
        operators=evaluation.operators,
        machines=[pb.StationMachines(machines=each) for each in evaluation.machines],
        machines_needed=evaluation.machines_needed,
        amounts=[
            pb.StationAmounts(name=name, amounts=map(float, amounts))
            for name, amounts in evaluation.amounts.items()
        ],
        margins=map(float, evaluation.margins),
        overrun_chances=evaluation.overrun_chances,
    )


def evaluation_from_proto(message: pb.Evaluation) -> Evaluation:
    """The evaluation for a message."""
    return Evaluation(
        violations=tuple(map(_violation_from_proto, message.violations)),
        cycle_time=decimal_of(message.cycle_time),
        loads=decimals_of(message.loads[:]),
        idle_time=decimal_of(message.idle_time),
        efficiency=message.efficiency,
        smoothness_index=message.smoothness_index,
        cost=optional_decimal(message, "cost"),
        moves=tuple(Move(m.task, m.from_station, m.to_station) for m in message.moves),
        model_loads={m.model: decimals_of(m.loads[:]) for m in message.model_loads},
        operators=tuple(message.operators),
        machines=tuple(tuple(each.machines) for each in message.machines),
        machines_needed=dict(sorted(message.machines_needed.items())),
        amounts={each.name: decimals_of(each.amounts[:]) for each in message.amounts},
        margins=decimals_of(message.margins[:]),
        overrun_chances=tuple(message.overrun_chances),
    )


def analysis_to_proto(analysis: Analysis) -> pb.Analysis:
    """The message for an analysis."""
    return pb.Analysis(
        total_work=float(analysis.total_work),
        critical_path=analysis.critical_path,
        critical_path_time=float(analysis.critical_path_time),
        order_strength=analysis.order_strength,
        tasks=[
            pb.TaskAnalysis(
                id=task.id,
                earliest_start=float(task.earliest_start),
                latest_start=float(task.latest_start),
                slack=float(task.slack),
                earliest_station=task.earliest_station,
                latest_station=task.latest_station,
            )
            for task in analysis.tasks
        ],
        lower_bound=nearest(analysis.lower_bound),
        upper_bound=nearest(analysis.upper_bound),
        bounds=[pb.Bound(name=name, value=float(value)) for name, value in analysis.bounds.items()],
        explanation=analysis.explanation,
    )


def analysis_from_proto(message: pb.Analysis) -> Analysis:
    """The analysis for a message."""
    return Analysis(
        total_work=decimal_of(message.total_work),
        critical_path=tuple(message.critical_path),
        critical_path_time=decimal_of(message.critical_path_time),
        order_strength=message.order_strength,
        tasks=tuple(
            TaskAnalysis(
                task.id,
                decimal_of(task.earliest_start),
                decimal_of(task.latest_start),
                decimal_of(task.slack),
                optional(task, "earliest_station"),
                optional(task, "latest_station"),
            )
            for task in message.tasks
        ),
        lower_bound=optional_decimal(message, "lower_bound"),
        upper_bound=optional_decimal(message, "upper_bound"),
        bounds={bound.name: decimal_of(bound.value) for bound in message.bounds},
        explanation=message.explanation,
    )


def job_from_proto(message: service_pb2.Job) -> Job:
    """The job for a message."""

    def moment(field: str) -> datetime | None:
        stamp = optional(message, field)
        return None if stamp is None else stamp.ToDatetime(UTC)

    return Job(
        id=message.id,
        state=_STATES.read_or(message.state, JobState.RUNNING),
        latest=UpdateReader().read(message.latest),
        request_id=message.request_id,
        name=message.name,
        objective=OBJECTIVES.read_known(message.objective),
        created=message.create_time.ToDatetime(UTC),
        started=moment("start_time"),
        deadline=message.deadline_time.ToDatetime(UTC),
        finished=moment("finish_time"),
    )


def _nearest_to_proto(found: NearestBalance) -> pb.NearestBalance:
    violations = map(_violation_to_proto, found.violations)
    return pb.NearestBalance(balance=balance_to_proto(found.balance), violations=violations)


def _nearest_from_proto(message: pb.NearestBalance) -> NearestBalance:
    violations = tuple(map(_violation_from_proto, message.violations))
    return NearestBalance(balance_from_proto(message.balance), violations)


def _violation_to_proto(violation: Violation) -> pb.Violation:
    return pb.Violation(
        kind=_VIOLATIONS.write(violation.kind),
        message=violation.message,
        tasks=violation.tasks,
        station=violation.station,
    )


def _violation_from_proto(message: pb.Violation) -> Violation:
    # A kind that a later server has added is still a violation, and its message says which.
    kind = _VIOLATIONS.read_or(message.kind, ViolationKind.STATIONS)
    return Violation(kind, message.message, tuple(message.tasks), optional(message, "station"))
