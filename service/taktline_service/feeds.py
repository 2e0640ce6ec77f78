"""Updates for any number of watchers, over one subscription to Redis.

The subscription only says when to read. What is sent always comes from the job's stored history,
so a lost announcement costs a moment, and a watcher that stops reading holds up nobody else.
"""

import asyncio
import time
from collections.abc import AsyncGenerator, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NoReturn

import redis.asyncio

from taktline.v1.result_pb2 import Update
from taktline_service.statuses import draining
from taktline_service.task_group import until_first_ends
from taktline_workers.store.failures import log_failure
from taktline_workers.store.jobs import JOB_ID, Batch, JobStore, Refusal, StoreError
from taktline_workers.store.scripts import PREFIX, channel_of

_POLL_SECONDS = 3.0
_RETRY_SECONDS = 0.1
_OUTAGE_SECONDS = 30.0
"""How long a stream that has begun stays open while Redis is away."""
_PING_SECONDS = 1.0
_SUBSCRIBE_SECONDS = 0.02


class _Feed:
    """One watched job. Watchers that have come equally far share a read until its next news."""

    def __init__(self) -> None:
        self.watchers = 0
        self.changed = asyncio.Event()
        self.reads: dict[tuple[str, int], asyncio.Task[Batch]] = {}

    def wake(self) -> None:
        self.changed.set()
        self.changed, self.reads = asyncio.Event(), {}


class Feeds:
    """The jobs that this front end's streams follow."""

    def __init__(self, client: redis.asyncio.Redis, store: JobStore) -> None:
        self._client = client
        self._store = store
        self._feeds: dict[bytes, _Feed] = {}
        self._channels_changed = asyncio.Event()
        self.closed = False

    async def follow(
        self, owner: str, job_id: str, after: int, found: bool
    ) -> AsyncGenerator[list[Update], None]:
        """The updates after a sequence number, in batches, until the job has ended.

        Unless the job has been `found` already, the first batch comes at once, even if empty, and
        an outage is raised and not waited out.
        """
        if not JOB_ID.fullmatch(job_id):
            raise StoreError(Refusal.NOT_FOUND)
        answered = time.monotonic()
        with self._feed(job_id) as feed:
            if found and feed.watchers == 1:  # the subscription's confirmation will ask for a read
                await _wait(feed.changed, answered + _SUBSCRIBE_SECONDS)
            while not self.closed:
                changed = feed.changed
                try:
                    batch = await self._read(feed, owner, job_id, after)
                except StoreError as error:
                    passing = found and error.refusal is Refusal.UNAVAILABLE
                    if not passing or time.monotonic() - answered > _OUTAGE_SECONDS:
                        raise
                    await asyncio.sleep(_RETRY_SECONDS)
                    continue
                found, answered = True, time.monotonic()
                yield batch.updates
                after = batch.updates[-1].sequence if batch.updates else after
                if not batch.more:
                    if batch.finished:
                        return
                    await _wait(changed, answered + min(batch.time_left, _POLL_SECONDS))
        raise draining()

    def close(self) -> None:
        """Send every watcher to another front end."""
        self.closed = True
        for feed in self._feeds.values():
            feed.wake()

    async def listen(self) -> NoReturn:
        """Wake the watchers of each job that has news, and subscribe anew after an outage."""
        while True:
            news, failovers = self._client.pubsub(), self._store.failovers
            try:
                await news.subscribe(PREFIX)  # so that the connection stays with no job watched
                await until_first_ends(self._hear(news, failovers), self._keep_subscribed(news))
            except (redis.RedisError, OSError) as error:
                log_failure("subscribe", error)
                await asyncio.sleep(_RETRY_SECONDS)
            finally:
                with suppress(redis.RedisError, OSError):
                    await news.aclose()

    async def _hear(self, news: Any, failovers: int) -> NoReturn:
        heard = time.monotonic()
        while time.monotonic() - heard < 2 * _PING_SECONDS:
            if self._store.failovers != failovers:
                raise redis.ConnectionError("the server is no longer the primary")
            if message := await news.get_message(timeout=_PING_SECONDS):
                heard = time.monotonic()
                # A subscription's confirmation wakes too, for whatever came before it.
                if feed := self._feeds.get(message["channel"]):
                    feed.wake()
        raise redis.TimeoutError("the server answers no ping")

    async def _keep_subscribed(self, news: Any) -> NoReturn:
        subscribed: set[bytes] = set()
        while True:
            self._channels_changed.clear()
            before, subscribed = subscribed, set(self._feeds)
            if added := subscribed - before:
                await news.subscribe(*added)
            if dropped := before - subscribed:
                await news.unsubscribe(*dropped)
            await _wait(self._channels_changed, time.monotonic() + _PING_SECONDS)
            if not self._channels_changed.is_set():
                await news.ping()

    @contextmanager
    def _feed(self, job_id: str) -> Iterator[_Feed]:
        channel = channel_of(job_id).encode()
        if channel not in self._feeds:
            self._feeds[channel] = _Feed()
            self._channels_changed.set()
        feed = self._feeds[channel]
        feed.watchers += 1
        try:
            yield feed
        finally:
            feed.watchers -= 1
            if not feed.watchers:
                del self._feeds[channel]
                self._channels_changed.set()

    async def _read(self, feed: _Feed, owner: str, job_id: str, after: int) -> Batch:
        reads, place = feed.reads, (owner, after)
        if feed.watchers == 1:
            return await self._store.read(owner, job_id, after)
        if place not in reads:

            def forget(read: asyncio.Task[Batch]) -> None:
                del reads[place]
                if not read.cancelled():
                    read.exception()  # or asyncio reports it, should every watcher have left

            reads[place] = asyncio.create_task(self._store.read(owner, job_id, after))
            reads[place].add_done_callback(forget)
        return await asyncio.shield(reads[place])


async def _wait(event: asyncio.Event, until: float) -> None:
    with suppress(TimeoutError):
        async with asyncio.timeout(until - time.monotonic()):
            await event.wait()
