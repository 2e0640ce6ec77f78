"""The client for threads."""

import threading
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, suppress
from typing import Any, Self

import grpc

from taktline.analysis import Analysis
from taktline.balance import Balance, Evaluation
from taktline.client import calls
from taktline.client.failures import Attempts
from taktline.job import Job
from taktline.options import Options
from taktline.problem import Problem
from taktline.service_errors import JobNotFoundError
from taktline.update import Update
from taktline.v1 import service_pb2 as pb
from taktline.wire.results import analysis_from_proto, evaluation_from_proto, job_from_proto


class Client(calls.Connection):
    """A connection to the service, which threads may share. Use it in a `with` block.

    Calls and streams outlast a restart of the service: no job is submitted twice and no update is
    repeated. A malformed request raises `InputError`, and any other failure a `ServiceError`.
    """

    _library = grpc

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the connection."""
        self._channel.close()

    def solve(
        self,
        problem: Problem,
        options: Options | None = None,
        *,
        on_update: Callable[[Update], object] | None = None,
        cancel: threading.Event | None = None,
        request_id: calls.RequestId | None = None,
    ) -> Update:
        """Balance a line.

        If this call ends in an exception, the job is cancelled, unless another call has asked for
        it with the same `request_id`.

        Args:
            problem: The line, its limits and its objective.
            options: The deadline, and what may run until then.
            on_update: Gets each update in order, the final one too.
            cancel: Setting it ends the job with the best balance so far.
            request_id: As in `submit`.

        Returns:
            The final update.

        Raises:
            InputError: The request is malformed or above a limit of the server.
            ServiceError: The service is busy or unavailable, or refuses the caller.
        """
        request = calls.job_request(pb.SolveRequest, problem, options, request_id)
        stream = calls.Stream(self._patience, request=request)
        done = threading.Event()
        if cancel:
            threading.Thread(target=self._relay, args=(stream, cancel, done), daemon=True).start()
        try:
            with closing(self._follow(stream, cancel)) as updates:
                for update in updates:
                    if on_update:
                        on_update(update)
        finally:
            done.set()
            if not request_id:  # else the hang-up cancels it, unless another call asked for it
                self._cancel_job(stream)
        return stream.latest if stream.latest and not stream.running else self._result(stream)

    def submit(
        self,
        problem: Problem,
        options: Options | None = None,
        *,
        request_id: calls.RequestId | None = None,
    ) -> Job:
        """Start a job, which runs whether or not anyone watches.

        Args:
            problem: The line, its limits and its objective.
            options: The deadline, and what may run until then.
            request_id: Text or a UUID. The same id gives the same job for as long as that is kept.

        Returns:
            The job, which has its first update already.

        Raises:
            InputError: The request is malformed or above a limit, or its id is another request's.
            ServiceError: The service is busy or unavailable, or refuses the caller.
        """
        request = calls.job_request(pb.SubmitJobRequest, problem, options, request_id)
        return job_from_proto(self._call(self._stub.SubmitJob, request).job)

    def get(self, job_id: str) -> Job:
        """The job with its latest update."""
        return job_from_proto(self._call(self._stub.GetJob, pb.GetJobRequest(job_id=job_id)).job)

    def find(self, request_id: calls.RequestId) -> Job:
        """Look a job up by the request id that it was submitted with.

        Args:
            request_id: Text or a UUID.

        Returns:
            The job with its latest update.

        Raises:
            JobNotFoundError: No job of this caller has that request id.
        """
        return job_from_proto(self._call(self._stub.GetJob, calls.find_request(request_id)).job)

    def problem(self, job_id: str) -> tuple[Problem, Options]:
        """Fetch what a job was submitted with, as a `Report` of its result needs it.

        Args:
            job_id: The job's id.

        Returns:
            The problem and the options.

        Raises:
            JobNotFoundError: The job has expired, or is another caller's.
            ServiceError: The problem is no longer kept.
        """
        request = pb.GetJobProblemRequest(job_id=job_id)
        return calls.submitted(self._call(self._stub.GetJobProblem, request))

    def watch(self, job_id: str, after: int = 0) -> Iterator[Update]:
        """The job's updates with a sequence number above `after`, until the final one."""
        return self._follow(calls.Stream(self._patience, job_id=job_id, after=after))

    def cancel(self, job_id: str) -> Job:
        """End the job, and return it with its best balance."""
        request = pb.CancelJobRequest(job_id=job_id)
        return job_from_proto(self._call(self._stub.CancelJob, request).job)

    def list(self) -> Iterator[Job]:
        """The caller's jobs, newest first, without their balances. Pages are fetched as needed."""
        request = pb.ListJobsRequest()
        while True:
            page = self._call(self._stub.ListJobs, request)
            yield from map(job_from_proto, page.jobs)
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    def delete(self, job_id: str) -> None:
        """Forget a finished job."""
        attempts = Attempts(self._patience)
        try:
            self._call(self._stub.DeleteJob, pb.DeleteJobRequest(job_id=job_id), attempts)
        except JobNotFoundError:
            if not attempts.repeated:
                raise

    def analyze(self, problem: Problem) -> Analysis:
        """The line's work, critical path, bounds and station windows."""
        answer = self._call(self._stub.AnalyzeLine, calls.analyze_request(problem))
        return analysis_from_proto(answer.analysis)

    def evaluate(self, problem: Problem, balance: Balance) -> Evaluation:
        """The violations and figures of the caller's own balance."""
        answer = self._call(self._stub.EvaluateBalance, calls.evaluate_request(problem, balance))
        return evaluation_from_proto(answer.evaluation)

    def _call(self, method: Any, request: object, attempts: Attempts | None = None) -> Any:
        attempts = attempts or Attempts(self._patience)
        while True:
            try:
                answer = method(request, metadata=self._metadata, timeout=calls.CALL_SECONDS)
            except grpc.RpcError as error:
                time.sleep(attempts.pause_after(error))
            else:
                attempts.succeeded()
                return answer

    def _follow(
        self, stream: calls.Stream, cancel: threading.Event | None = None
    ) -> Generator[Update, None, None]:
        while True:
            call = stream.open(self._stub, self._metadata)
            try:
                stream.opened(call.initial_metadata())
                yield from map(stream.take, call)
                return
            except grpc.RpcError as error:
                if stream.latest and stream.latest.final:
                    return
                pause = stream.attempts.pause_after(error)
            finally:
                call.cancel()
            if cancel and cancel.is_set() and stream.running:
                yield stream.abandon()
                return
            time.sleep(pause)

    def _result(self, stream: calls.Stream) -> Update:
        """The end of a job whose store lost updates, so that its numbers went back."""
        return self.get(stream.job_id).latest

    def _relay(self, stream: calls.Stream, cancel: threading.Event, done: threading.Event) -> None:
        while not done.wait(calls.POLL_SECONDS):
            if cancel.is_set():
                self._cancel_job(stream)

    def _cancel_job(self, stream: calls.Stream) -> None:
        if stream.running:
            with suppress(grpc.RpcError, ValueError):  # ValueError: the channel has been closed
                self._stub.CancelJob(
                    stream.cancel_request(), metadata=self._metadata, timeout=calls.CANCEL_SECONDS
                )
