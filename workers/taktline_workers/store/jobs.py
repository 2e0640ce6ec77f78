"""The front end's side of the job store."""

import asyncio
import hashlib
import re
import uuid
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple

import redis.asyncio
from google.protobuf.message import DecodeError

from taktline import InputError, Options, TaktlineError, Update
from taktline.v1 import result_pb2, service_pb2
from taktline_workers.address import TIMEOUT_SECONDS
from taktline_workers.store import records, scripts
from taktline_workers.store.failures import NOT_PRIMARY, cause_of, log_failure
from taktline_workers.store.scripts import MICROSECONDS, microseconds

_MOST_CONNECTIONS = 32
_UPDATES_A_READ = 16
JOB_ID = re.compile("[0-9a-f]{32}")
_POSITION = re.compile("([0-9a-f]{48})?")


class Refusal(StrEnum):
    """Why the store did not do as asked."""

    NOT_FOUND = "not_found"
    NO_PROBLEM = "no_problem"
    UNFINISHED = "unfinished"
    CONFLICT = "conflict"
    QUOTA = "quota"
    QUEUE = "queue"
    MEMORY = "memory"
    UNAVAILABLE = "unavailable"


class StoreError(TaktlineError):
    """The store refused a call, or did not answer it."""

    def __init__(self, refusal: Refusal, detail: str = "") -> None:
        super().__init__(detail or refusal)
        self.refusal = refusal


@dataclass(frozen=True)
class Policy:
    """How much the store takes on, and how long it keeps it."""

    max_queued: int = 5000
    """Jobs that wait for their first lane."""
    quota: int = 1000
    """Unfinished jobs of one caller."""
    retention: float = 86_400.0
    """Seconds for which a finished job is kept."""
    history_bytes: int = 2**20
    """The size of a job's kept updates. The latest is kept whatever its size."""


@dataclass(frozen=True)
class NewJob:
    """An admitted request, encoded for the store."""

    about: service_pb2.Job
    problem: bytes
    """A `SubmitJobRequest` without its request id, in deterministic encoding."""
    options: Options
    first: Sequence[str | bytes]

    @classmethod
    def of(cls, about: service_pb2.Job, request: Any, options: Options, first: Update) -> "NewJob":
        """Encode a request to solve or submit."""
        stored = service_pb2.SubmitJobRequest(problem=request.problem, options=request.options)
        encoded = stored.SerializeToString(deterministic=True)
        return cls(about, encoded, options, records.UpdateWriter().arguments(first))


class Accepted(NamedTuple):
    """A stored job. `messages` is how many Celery messages must now be sent."""

    job: service_pb2.Job
    repeated: bool
    messages: int


class Batch(NamedTuple):
    """Some of a job's updates, and where the job stands."""

    updates: list[result_pb2.Update]
    finished: bool
    time_left: float
    more: bool


class Ending(NamedTuple):
    """How a job ended. Times are seconds since its acceptance, and `late` since its deadline."""

    job_id: str
    outcome: str
    stop_reason: str
    gap: float | None
    elapsed: float
    first_balance: float | None
    best_balance: float | None
    late: float
    search_time: float | None
    starved: bool


class Sweep(NamedTuple):
    """The state of the queue, and what has happened since the sweep before."""

    messages: int
    waiting_lanes: int
    queued_jobs: int
    running_lanes: int
    lost: list[tuple[str, int, bool]]
    """Each lane whose lease lapsed: the job's id, the lane, and whether it was given up."""
    endings: list[Ending]
    declined_lanes: int
    reminders: int
    """Messages to send now, so that a newer worker finds the declined lanes."""
    damaged: list[tuple[str, str]]
    """The id of each job that was found damaged, and how."""


def digest(text: str | bytes) -> str:
    """What stands for a caller's text in a key."""
    return hashlib.sha256(text.encode() if isinstance(text, str) else text).hexdigest()[:32]


class JobStore:
    """Jobs by owner. Another owner's job is not found. Any call may raise `StoreError`."""

    def __init__(self, client: redis.asyncio.Redis, policy: Policy) -> None:
        self._met_replica = False
        self.failovers = 0
        """How often the server has turned out to be a replica, or has answered again after that."""
        self._client = client
        self._policy = policy
        self._connections = asyncio.Semaphore(_MOST_CONNECTIONS)
        self._scripts = {
            name: client.register_script(scripts.source(name))
            for name in ("submit", "get", "problem", "cancel", "read", "list", "delete", "sweep")
        }

    async def submit(self, owner: str, new: NewJob, age: float) -> Accepted:
        """Store a job that arrived `age` seconds ago, or find the one with its request id."""
        options, policy, request_id = new.options, self._policy, new.about.request_id
        verdict, *rest = await self._run(
            "submit",
            *(uuid.uuid4().hex, digest(owner), request_id and digest(request_id)),
            *(digest(new.problem), new.about.SerializeToString(), new.problem),
            *(microseconds(age), microseconds(options.deadline)),
            microseconds(min(options.search_time, options.deadline)) if options.search_time else "",
            *(options.lanes, options.priority, microseconds(policy.retention)),
            *(policy.history_bytes, policy.max_queued, policy.quota, *new.first),
        )
        if not rest:
            raise StoreError(Refusal(verdict.decode()))
        return Accepted(records.job_of(rest[0]), verdict == b"repeated", rest[1])

    async def get(self, owner: str, job_id: str) -> service_pb2.Job:
        """The job with its latest update."""
        return records.job_of(await self._run_on("get", owner, job_id))

    async def find(self, owner: str, request_id: str) -> service_pb2.Job:
        """The job that was submitted with this request id."""
        if not (described := await self._run("get", digest(owner), "", digest(request_id))):
            raise StoreError(Refusal.NOT_FOUND)
        return records.job_of(described)

    async def problem(self, owner: str, job_id: str) -> bytes:
        """The job's `NewJob.problem`."""
        problem: bytes = (await self._run_on("problem", owner, job_id))[0]
        if not problem:
            raise StoreError(Refusal.NO_PROBLEM)
        return problem

    async def cancel(self, owner: str, job_id: str) -> service_pb2.Job:
        """End the job, unless it has ended."""
        return records.job_of(await self._run_on("cancel", owner, job_id, 0))

    async def withdraw(self, owner: str, job_id: str) -> None:
        """Take back one `submit` of the job. When none is left, the job is cancelled."""
        await self._run_on("cancel", owner, job_id, 1)

    async def read(self, owner: str, job_id: str, after: int) -> Batch:
        """The first of the kept updates that follow a sequence number."""
        finished, left, entries = await self._run_on("read", owner, job_id, after, _UPDATES_A_READ)
        updates = [records.message_of(entry) for entry in entries]
        return Batch(updates, bool(finished), left / MICROSECONDS, len(updates) == _UPDATES_A_READ)

    async def page(self, owner: str, token: str, size: int) -> tuple[list[service_pb2.Job], str]:
        """Jobs without their balances, newest first, and the token of the next page."""
        if not _POSITION.fullmatch(token):
            raise InputError("the page token is not one that ListJobs gave", "page_token")
        following, described = await self._run("list", digest(owner), token, size)
        jobs = []
        for each in described:
            with suppress(records.FormatError, DecodeError):  # it must not hide the others
                jobs.append(records.job_of(each))
        return jobs, following.decode()

    async def delete(self, owner: str, job_id: str) -> None:
        """Forget a finished job."""
        if await self._run_on("delete", owner, job_id) == b"unfinished":
            raise StoreError(Refusal.UNFINISHED)

    async def sweep(self, check_leases: bool) -> Sweep:
        """Do what is due. Each ending and each lost lane is reported to one front end alone."""
        answer = await self._run("sweep", int(check_leases))
        messages, waiting, queued, running, lost, endings, declined, reminders, damaged = answer
        lanes = [(job.decode(), int(lane), bool(given_up)) for job, lane, given_up in lost]
        ended = list(map(_ending_of, endings))
        harmed = [each.decode(errors="replace").partition(":")[::2] for each in damaged]
        return Sweep(messages, waiting, queued, running, lanes, ended, declined, reminders, harmed)

    async def _run_on(self, name: str, owner: str, job_id: str, *arguments: int) -> Any:
        answer = JOB_ID.fullmatch(job_id) and await self._run(
            name, digest(owner), job_id, *arguments
        )
        if not answer:
            raise StoreError(Refusal.NOT_FOUND)
        return answer

    async def _run(self, name: str, *arguments: str | bytes | int) -> Any:
        try:
            async with asyncio.timeout(TIMEOUT_SECONDS):
                await self._connections.acquire()
            try:
                answer = await self._scripts[name](args=arguments)
            finally:
                self._connections.release()
            # The address may have moved only now, after connections were renewed to the old server.
            self.failovers += self._met_replica
            self._met_replica = False
            return answer
        except (redis.RedisError, OSError) as error:
            log_failure(name, error)
            if isinstance(error, NOT_PRIMARY):
                self.failovers += 1
                self._met_replica = True
                with suppress(redis.RedisError, OSError):
                    await self._client.connection_pool.disconnect(inuse_connections=False)
            is_full = isinstance(error, redis.OutOfMemoryError)
            refusal = Refusal.MEMORY if is_full else Refusal.UNAVAILABLE
            raise StoreError(refusal, cause_of(error)) from error
        finally:
            # In Python 3.11, redis-py loses a cancellation that meets the end of a write.
            if (task := asyncio.current_task()) and task.cancelling():
                raise asyncio.CancelledError


def _ending_of(record: bytes) -> Ending:
    job_id, outcome, stop, gap, elapsed, first, best, late, *added = record.decode().split(",")
    searched, starved, *_ = *added, "", ""  # release 0.1 writes neither
    return Ending(
        job_id,
        outcome,
        stop,
        float(gap) if gap else None,
        int(elapsed) / MICROSECONDS,
        int(first) / MICROSECONDS if first else None,
        int(best) / MICROSECONDS if best else None,
        int(late) / MICROSECONDS,
        int(searched) / MICROSECONDS if searched else None,
        bool(starved),
    )
