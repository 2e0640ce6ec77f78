"""The client for asyncio."""

import asyncio
import inspect
from collections.abc import AsyncGenerator, AsyncIterator, Callable
from contextlib import aclosing, suppress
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


class AsyncClient(calls.Connection):
    """`Client` for asyncio. Make it inside the running loop, in an `async with` block."""

    _library = grpc.aio

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *error: object) -> None:
        await self.close()

    async def close(self) -> None:
        """Close the connection."""
        await self._channel.close()

    async def solve(
        self,
        problem: Problem,
        options: Options | None = None,
        *,
        on_update: Callable[[Update], object] | None = None,
        cancel: asyncio.Event | None = None,
        request_id: calls.RequestId | None = None,
    ) -> Update:
        """As `Client.solve`. `on_update` may be async, and cancelling the task cancels the job."""
        request = calls.job_request(pb.SolveRequest, problem, options, request_id)
        stream = calls.Stream(self._patience, request=request)
        relay = asyncio.create_task(self._relay(stream, cancel)) if cancel else None
        try:
            async with aclosing(self._follow(stream, cancel)) as updates:
                async for update in updates:
                    if on_update and inspect.isawaitable(shown := on_update(update)):
                        await shown
        finally:
            if relay:
                relay.cancel()
            if not request_id:  # else the hang-up cancels it, unless another call asked for it
                await self._cancel_job(stream)
        return stream.latest if stream.latest and not stream.running else await self._result(stream)

    async def submit(
        self,
        problem: Problem,
        options: Options | None = None,
        *,
        request_id: calls.RequestId | None = None,
    ) -> Job:
        """As `Client.submit`."""
        request = calls.job_request(pb.SubmitJobRequest, problem, options, request_id)
        return await self._job(self._stub.SubmitJob, request)

    async def get(self, job_id: str) -> Job:
        """As `Client.get`."""
        return await self._job(self._stub.GetJob, pb.GetJobRequest(job_id=job_id))

    async def find(self, request_id: calls.RequestId) -> Job:
        """As `Client.find`."""
        return await self._job(self._stub.GetJob, calls.find_request(request_id))

    async def problem(self, job_id: str) -> tuple[Problem, Options]:
        """As `Client.problem`."""
        request = pb.GetJobProblemRequest(job_id=job_id)
        return calls.submitted(await self._call(self._stub.GetJobProblem, request))

    def watch(self, job_id: str, after: int = 0) -> AsyncIterator[Update]:
        """As `Client.watch`, for `async for`."""
        return self._follow(calls.Stream(self._patience, job_id=job_id, after=after))

    async def cancel(self, job_id: str) -> Job:
        """As `Client.cancel`."""
        return await self._job(self._stub.CancelJob, pb.CancelJobRequest(job_id=job_id))

    async def list(self) -> AsyncIterator[Job]:
        """As `Client.list`, for `async for`."""
        token: str | None = None
        while token != "":
            page = await self._call(self._stub.ListJobs, pb.ListJobsRequest(page_token=token or ""))
            for job in page.jobs:
                yield job_from_proto(job)
            token = page.next_page_token

    async def delete(self, job_id: str) -> None:
        """As `Client.delete`."""
        attempts = Attempts(self._patience)
        try:
            await self._call(self._stub.DeleteJob, pb.DeleteJobRequest(job_id=job_id), attempts)
        except JobNotFoundError:
            if not attempts.repeated:
                raise

    async def analyze(self, problem: Problem) -> Analysis:
        """As `Client.analyze`."""
        answer = await self._call(self._stub.AnalyzeLine, calls.analyze_request(problem))
        return analysis_from_proto(answer.analysis)

    async def evaluate(self, problem: Problem, balance: Balance) -> Evaluation:
        """As `Client.evaluate`."""
        request = calls.evaluate_request(problem, balance)
        answer = await self._call(self._stub.EvaluateBalance, request)
        return evaluation_from_proto(answer.evaluation)

    async def _job(self, method: Any, request: object) -> Job:
        return job_from_proto((await self._call(method, request)).job)

    async def _call(self, method: Any, request: object, attempts: Attempts | None = None) -> Any:
        attempts = attempts or Attempts(self._patience)
        while True:
            try:
                answer = await method(request, metadata=self._metadata, timeout=calls.CALL_SECONDS)
            except grpc.RpcError as error:
                await asyncio.sleep(attempts.pause_after(error))
            else:
                attempts.succeeded()
                return answer

    async def _follow(
        self, stream: calls.Stream, cancel: asyncio.Event | None = None
    ) -> AsyncGenerator[Update, None]:
        while True:
            call = stream.open(self._stub, self._metadata)
            try:
                stream.opened(await call.initial_metadata())
                async for response in call:
                    yield stream.take(response)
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
            await asyncio.sleep(pause)

    async def _result(self, stream: calls.Stream) -> Update:
        return (await self.get(stream.job_id)).latest

    async def _relay(self, stream: calls.Stream, cancel: asyncio.Event) -> None:
        await cancel.wait()
        while True:
            await self._cancel_job(stream)
            await asyncio.sleep(calls.POLL_SECONDS)

    async def _cancel_job(self, stream: calls.Stream) -> None:
        if stream.running:
            with suppress(grpc.RpcError):
                await self._stub.CancelJob(
                    stream.cancel_request(), metadata=self._metadata, timeout=calls.CANCEL_SECONDS
                )
