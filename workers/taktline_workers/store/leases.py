"""A worker's side of the job store: leasing a lane, and storing that lane's updates."""

import threading
import time
import uuid
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from enum import StrEnum
from typing import Any

import redis

from taktline import Options, Problem, Update
from taktline.v1.service_pb2 import SubmitJobRequest
from taktline.wire.requests import options_from_proto, problem_from_proto
from taktline.wire.results import UpdateReader
from taktline_workers.logs import get_logger
from taktline_workers.store import compatibility, records, scripts
from taktline_workers.store.failures import blocking_script, log_failure
from taktline_workers.store.scripts import MICROSECONDS

_LOG = get_logger(__name__)
_RENEW_SECONDS = 0.5
_RETRY_SECONDS = 0.1
_LISTEN_AFTER_SECONDS = 0.02
"""Most small jobs end sooner than this, and so never pay for a subscription."""


class Result(StrEnum):
    """How a lane's lease ends."""

    FINISHED = "finished"
    """The job has ended."""
    EXHAUSTED = "exhausted"
    FAILED = "failed"
    RETURNED = "returned"
    """The lane is handed back, for another worker or for later."""
    YIELDED = "yielded"
    """The lane's turn is over, and its slot keeps the search for the next one."""


class Lanes:
    """The queue of waiting lanes."""

    def __init__(self, client: redis.Redis) -> None:
        self.client = client
        self.scripts = {
            name: blocking_script(client, name) for name in ("claim", "decline", "renew", "release")
        }

    def claim(self, suspended: Sequence[str] = ()) -> "Lease | None":
        """Lease the most urgent lane that this worker understands, if any waits.

        `suspended` are the names of the lanes whose search this slot has kept.
        """
        while True:
            holder = uuid.uuid4().hex
            claimed = self.scripts["claim"](holder, compatibility.REVISION, *suspended)
            if not claimed:
                return None
            described, lane, _, request, *_ = claimed
            job = records.StoredJob(*described)
            unknown = compatibility.unknown_part(job, request)
            if unknown is None:
                return Lease(self, holder, claimed)
            self.scripts["decline"](job.id, lane, holder, compatibility.REVISION)
            _LOG.warning("job left to a newer worker", job_id=job.id.decode(), cause=unknown)


class Lease:
    """One turn of a lane, for as long as it is renewed. After `open`, it is an `UpdateLog`.

    While Redis is away, the search goes on against the deadline as last known, until it has an
    update; then it waits until that can be stored.
    """

    def __init__(self, lanes: Lanes, holder: str, claimed: Sequence[Any]) -> None:
        described, lane, waited, self._problem, left, turns, ended = claimed
        self._job = records.StoredJob(*described)
        self.job_id = self._job.id.decode()
        self.lane = int(lane)
        self.name = f"{self.job_id}:{self.lane}"
        self.earlier_turns: int = turns
        self.ended_lanes: list[str] = [name.decode() for name in ended]
        """Those of the slot's suspended lanes that will have no further turn."""
        self.should_yield = False
        self.waited: float = waited / MICROSECONDS
        self.on_publish: Callable[[Update, Update], object] = lambda before, after: None
        self.interrupted: Callable[[], bool] = lambda: False
        self._lanes = lanes
        self._identity = (self.job_id, self.lane, holder)
        self._end: float = time.monotonic() + left / MICROSECONDS
        self._stopped = False
        self._latest = Update(sequence=0)
        self._reader, self._writer = UpdateReader(), records.UpdateWriter()
        self._lock = threading.Lock()
        self._released = threading.Event()

    def open(self) -> tuple[Problem, Options]:
        """Read the job."""
        self._job.check_format()
        with self._lock:
            if not self._latest.sequence:
                self._latest = records.update_of(self._job.latest, self._reader)
        request = SubmitJobRequest.FromString(self._problem)
        return problem_from_proto(request.problem), options_from_proto(request.options)

    def follows(self, before: "Lease") -> bool:
        """Whether Redis still has all that an earlier turn knew. A failover can lose updates."""
        return int(self._job.latest[0]) >= before._latest.sequence

    def resume(self, before: "Lease") -> None:
        """In place of `open`: go on from an earlier turn, whose balance is not read again."""
        with self._lock:
            if not self._latest.sequence:
                self._reader, self._latest = before._reader, before._latest
                if int(self._job.latest[0]) != self._latest.sequence:
                    self._latest = records.update_of(self._job.latest, self._reader)

    def latest(self) -> Update:
        return self._latest

    def publish(self, update: Update) -> bool:
        before = self._latest
        try:
            stored = self._renew(update)
        except redis.RedisError:
            time.sleep(_RETRY_SECONDS)
            return False
        if stored:
            self.on_publish(before, update)
        return stored

    def time_left(self) -> float:
        return 0.0 if self._stopped or self.interrupted() else self._end - time.monotonic()

    @property
    def is_over(self) -> bool:
        """Whether the job has ended or reached its deadline, and not just this lane its end."""
        return self._latest.final or (not self._stopped and time.monotonic() >= self._end)

    def keep(self) -> None:
        """Renew the lease and take in the job's news, until the lane must stop. For a thread."""
        pause = _LISTEN_AFTER_SECONDS
        while not self._released.wait(pause) and self._is_wanted():
            try:
                self._listen()
            except redis.RedisError as error:
                log_failure("listen", error)
                pause = _RETRY_SECONDS

    def release(self, result: Result) -> bool:
        """End the lease. True if the lane is thereby given up."""
        self._released.set()
        # Should Redis be away, the lease lapses and the lane is queued again.
        with self._lock, suppress(redis.RedisError):
            if not self._latest.final:
                return bool(self._lanes.scripts["release"](*self._identity, result.value))
        return False

    def is_released(self, within: float) -> bool:
        """Wait for `release`."""
        return self._released.wait(within)

    def _is_wanted(self) -> bool:
        return self.time_left() > 0 and not self._released.is_set()

    def _listen(self) -> None:
        with self._lanes.client.pubsub() as news:
            news.subscribe(scripts.channel_of(self.job_id))
            due = time.monotonic() + _RENEW_SECONDS
            while self._is_wanted():
                message = news.get_message(timeout=max(0.0, due - time.monotonic()))
                is_news = message and (
                    message["type"] == "subscribe" or int(message["data"]) > self._latest.sequence
                )
                if (is_news or time.monotonic() >= due) and self._is_wanted():
                    self._renew()
                    due = time.monotonic() + _RENEW_SECONDS

    def _renew(self, update: Update | None = None) -> bool:
        given = self._writer.arguments(update) if update else ()
        with self._lock:
            known = update.sequence - 1 if update else self._latest.sequence
            left, should_yield, stamps, entry = self._lanes.scripts["renew"](
                *self._identity, known, *given
            )
            if entry and int(entry[0]) < known and not entry[2]:
                left = 0  # Redis has lost updates that this search builds on, so it starts anew
            elif entry:
                self._latest = records.update_of(entry, self._reader)
            elif update and stamps:
                elapsed, searched = (int(stamp) / MICROSECONDS for stamp in stamps)
                self._latest = replace(update, elapsed=elapsed, search_time=searched)
            self._end = time.monotonic() + left / MICROSECONDS
            self._stopped |= left <= 0
            self.should_yield = bool(should_yield)
        return bool(stamps)
