"""The RPCs of `taktline.v1.BalancingService`."""

import asyncio
import time
from collections.abc import AsyncGenerator, Callable, Coroutine
from contextlib import aclosing
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

from taktline.v1 import service_pb2 as pb
from taktline_service import computations
from taktline_service.budget import Budget
from taktline_service.dispatcher import Dispatcher
from taktline_service.feeds import Feeds
from taktline_service.limits import RequestLimits
from taktline_service.metrics import FrontEndMetrics
from taktline_service.statuses import invalid
from taktline_service.thread_pools import ThreadPools, work_weight
from taktline_workers.logs import get_logger
from taktline_workers.store.jobs import JobStore, NewJob, StoreError

_LOG = get_logger(__name__)
_USUAL_PAGE, _LARGEST_PAGE = 50, 200
_Result = TypeVar("_Result")

Batches: TypeAlias = AsyncGenerator[list[Any], None]
"""A stream's responses, some at a time. An empty batch shows that the stream stands."""


@dataclass(frozen=True)
class Call:
    """Who calls, when the request arrived on the monotonic clock, and its size in bytes."""

    caller: str
    arrived: float
    size: int


class Balancing:
    """One method for each RPC, named as in the contract but in snake case."""

    def __init__(
        self,
        store: JobStore,
        feeds: Feeds,
        dispatcher: Dispatcher,
        threads: ThreadPools,
        limits: RequestLimits,
        metrics: FrontEndMetrics,
    ) -> None:
        self._store = store
        self._feeds = feeds
        self._dispatcher = dispatcher
        self._threads = threads
        self._limits = limits
        self._metrics = metrics
        self._background: set[asyncio.Task[Any]] = set()
        self.stopping = False
        """Once this is set, requests get the cheapest answer alone."""

    async def solve(self, request: pb.SolveRequest, call: Call) -> Batches:
        new = await self._compute(computations.admit_job, request, call)
        # The job may be stored while the caller hangs up, and must then still be cancelled.
        accepting = self._in_background(self._accept(new, call))
        ended = False
        try:
            job = await asyncio.shield(accepting)
            ended = job.latest.final
            after = 0
            if job.latest.sequence == 1:
                after = 1
                yield [pb.SolveResponse(job_id=job.id, update=job.latest)]
                if ended:
                    return
            following = self._feeds.follow(call.caller, job.id, after, found=True)
            async with aclosing(following) as batches:
                async for updates in batches:
                    yield [pb.SolveResponse(job_id=job.id, update=u) for u in updates]
        except (asyncio.CancelledError, GeneratorExit):
            if not (ended or self._feeds.closed):
                self._in_background(self._cancel_abandoned(accepting, call.caller))
            raise

    async def submit_job(self, request: pb.SubmitJobRequest, call: Call) -> pb.SubmitJobResponse:
        new = await self._compute(computations.admit_job, request, call)
        return pb.SubmitJobResponse(job=await self._accept(new, call))

    async def get_job(self, request: pb.GetJobRequest, call: Call) -> pb.GetJobResponse:
        if not request.request_id:
            return pb.GetJobResponse(job=await self._store.get(call.caller, request.job_id))
        if request.job_id:
            raise invalid("give a job id or a request id, not both", "request_id")
        return pb.GetJobResponse(job=await self._store.find(call.caller, request.request_id))

    async def get_job_problem(
        self, request: pb.GetJobProblemRequest, call: Call
    ) -> pb.GetJobProblemResponse:
        # What is stored is a request to submit, whose two fields have the same numbers.
        stored = await self._store.problem(call.caller, request.job_id)
        return pb.GetJobProblemResponse.FromString(stored)

    async def watch_job(self, request: pb.WatchJobRequest, call: Call) -> Batches:
        job_id, after = request.job_id, request.after_sequence
        if after < 0:
            raise invalid(f"after_sequence must not be negative, but is {after}", "after_sequence")
        async with aclosing(self._feeds.follow(call.caller, job_id, after, found=False)) as batches:
            async for updates in batches:
                yield [pb.WatchJobResponse(update=update) for update in updates]

    async def cancel_job(self, request: pb.CancelJobRequest, call: Call) -> pb.CancelJobResponse:
        return pb.CancelJobResponse(job=await self._store.cancel(call.caller, request.job_id))

    async def list_jobs(self, request: pb.ListJobsRequest, call: Call) -> pb.ListJobsResponse:
        if request.page_size < 0:
            raise invalid("the page size must not be negative", "page_size")
        size = min(request.page_size or _USUAL_PAGE, _LARGEST_PAGE)
        jobs, token = await self._store.page(call.caller, request.page_token, size)
        return pb.ListJobsResponse(jobs=jobs, next_page_token=token)

    async def delete_job(self, request: pb.DeleteJobRequest, call: Call) -> pb.DeleteJobResponse:
        await self._store.delete(call.caller, request.job_id)
        return pb.DeleteJobResponse()

    async def analyze_line(
        self, request: pb.AnalyzeLineRequest, call: Call
    ) -> pb.AnalyzeLineResponse:
        return await self._compute(computations.analyze_line, request, call)

    async def evaluate_balance(
        self, request: pb.EvaluateBalanceRequest, call: Call
    ) -> pb.EvaluateBalanceResponse:
        return await self._compute(computations.evaluate_balance, request, call)

    async def settle(self) -> None:
        """Wait for the work that outlives its call."""
        await asyncio.gather(*self._background, return_exceptions=True)

    async def _compute(
        self, work: Callable[[Any, RequestLimits, Budget], _Result], request: Any, call: Call
    ) -> _Result:
        budget = Budget(call.arrived, lambda: self.stopping)
        arguments, weight = (request, self._limits, budget), work_weight(request.problem)
        try:
            return await self._threads.run(call.caller, call.size, work, *arguments, weight=weight)
        finally:
            budget.interrupt()

    async def _accept(self, new: NewJob, call: Call) -> pb.Job:
        job, repeated, messages = await self._store.submit(
            call.caller, new, time.monotonic() - call.arrived
        )
        self._dispatcher.send(messages)
        if not repeated:
            options = new.options
            _LOG.info(
                "job accepted",
                job_id=job.id,
                caller=call.caller,
                lanes=options.lanes,
                deadline=options.deadline,
                priority=options.priority,
            )
            if job.latest.contradicted:
                self._metrics.contradictions.inc()
                _LOG.error("a bound exceeded a valid balance", job_id=job.id)
        return job

    async def _cancel_abandoned(self, accepting: Any, caller: str) -> None:
        try:
            await self._store.withdraw(caller, (await accepting).id)
        except StoreError as error:
            _LOG.info("no job cancelled for a caller who hung up", cause=str(error))

    def _in_background(self, work: Coroutine[Any, Any, Any]) -> asyncio.Task[Any]:
        task = asyncio.create_task(work)
        self._background.add(task)
        task.add_done_callback(self._background.discard)
        return task
