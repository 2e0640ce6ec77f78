"""What both clients share, which is all but the waiting: requests, and the state of a stream."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeAlias

from taktline.balance import Balance
from taktline.client.channel import DEFAULT_ADDRESS, Tls, metadata_for, open_channel
from taktline.client.failures import Attempts, Patience
from taktline.errors import InputError
from taktline.options import Options
from taktline.problem import Problem
from taktline.update import StopReason, Update, closing
from taktline.v1 import service_pb2 as pb
from taktline.v1.service_pb2_grpc import BalancingServiceStub
from taktline.wire.requests import (
    balance_to_proto,
    options_from_proto,
    options_to_proto,
    problem_from_proto,
    problem_to_proto,
    write_problem,
)
from taktline.wire.results import UpdateReader

CALL_SECONDS = 60.0
"""The most that one try at a call other than a stream may take."""
CANCEL_SECONDS = 2.0
POLL_SECONDS = 0.02

RequestId: TypeAlias = str | uuid.UUID

_UNCONFIRMED = "The service could not be told to cancel the job, which may run to its deadline."


class Connection:
    """A channel and what goes with it."""

    _library: Any

    def __init__(
        self,
        address: str = DEFAULT_ADDRESS,
        *,
        api_key: str | None = None,
        tls: Tls | None = None,
        patience: float = 30.0,
    ) -> None:
        """`address` is HOST:PORT or any gRPC target; calls take turns among all that it names.

        While the service is unavailable, a call is made again for up to `patience` seconds; for
        two at most if the service has never answered this client.
        """
        self._metadata = metadata_for(api_key)
        self._patience = Patience(address, patience)
        self._channel = open_channel(self._library, address, tls)
        self._stub: Any = BalancingServiceStub(self._channel)


class Stream:
    """One job's updates, over as many calls as it takes."""

    def __init__(
        self,
        patience: Patience,
        *,
        request: pb.SolveRequest | None = None,
        job_id: str = "",
        after: int = 0,
    ) -> None:
        self.attempts = Attempts(patience)
        self.job_id = job_id
        self.latest: Update | None = None
        self._request = request
        self._after = after
        self._reader = UpdateReader()

    def open(self, stub: Any, metadata: object) -> Any:
        """Start the call that brings the next update."""
        if self._request is not None and not self.job_id:
            return stub.Solve(self._request, metadata=metadata)
        request = pb.WatchJobRequest(job_id=self.job_id, after_sequence=self._after)
        return stub.WatchJob(request, metadata=metadata)

    def opened(self, headers: Any) -> None:
        """Note the call's headers. They show that a stream stands, even if it stays silent."""
        if any(key == "taktline-watching" for key, _ in headers or ()):
            self.attempts.succeeded()

    def take(self, response: Any) -> Update:
        """Note a message of either kind of stream, and give its update."""
        self.attempts.succeeded()
        self.job_id = self.job_id or response.job_id
        self.latest = self._reader.read(response.update)
        self._after = self.latest.sequence
        return self.latest

    @property
    def running(self) -> bool:
        """Whether the job is known to exist, and not known to have ended."""
        return self.latest is not None and not self.latest.final

    def cancel_request(self) -> pb.CancelJobRequest:
        """The request that ends the job."""
        return pb.CancelJobRequest(job_id=self.job_id)

    def abandon(self) -> Update:
        """End with the best balance at hand, for a caller who cancels during an outage."""
        assert self.latest is not None
        notices = (*self.latest.notices, _UNCONFIRMED)
        self.latest = replace(closing(self.latest, StopReason.CANCELLED), notices=notices)
        return self.latest


def job_request(
    kind: Any, problem: Problem, options: Options | None, request_id: RequestId | None
) -> Any:
    """A request to solve or submit. It always has a request id, so that it can be sent again."""
    with _unicode_only():
        request = kind()
        write_problem(problem, request.problem)
        request.options.CopyFrom(options_to_proto(options or Options()))
        request.request_id = _spelt(request_id or uuid.uuid4().hex)
        return request


def find_request(request_id: RequestId) -> pb.GetJobRequest:
    """The request for the job that has a request id."""
    with _unicode_only():
        return pb.GetJobRequest(request_id=_spelt(request_id))


def submitted(answer: pb.GetJobProblemResponse) -> tuple[Problem, Options]:
    """What a job was submitted with."""
    return problem_from_proto(answer.problem), options_from_proto(answer.options)


def analyze_request(problem: Problem) -> pb.AnalyzeLineRequest:
    """The request to describe a line."""
    with _unicode_only():
        return pb.AnalyzeLineRequest(problem=problem_to_proto(problem))


def evaluate_request(problem: Problem, balance: Balance) -> pb.EvaluateBalanceRequest:
    """The request to check a balance."""
    with _unicode_only():
        return pb.EvaluateBalanceRequest(
            problem=problem_to_proto(problem), balance=balance_to_proto(balance)
        )


def _spelt(request_id: object) -> str:
    if not isinstance(request_id, str | uuid.UUID):
        kind = type(request_id).__name__
        raise InputError(f"a request id must be text or a UUID, not {kind}", "request_id")
    return str(request_id)


@contextmanager
def _unicode_only() -> Iterator[None]:
    try:
        yield
    except UnicodeEncodeError as error:
        raise InputError(f"{error.object[:100]!r} is not valid Unicode text") from None
