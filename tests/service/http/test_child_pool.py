import asyncio
import os
import subprocess
import time

import pytest

from taktline_service.http.child import MOST_BYTES
from taktline_service.http.child_pool import ChildPool
from taktline_service.http.turns import Turns
from taktline_service.statuses import RefusalError


def with_pool(seconds, use):
    async def run():
        pool = ChildPool(seconds)
        try:
            await use(pool)
        finally:
            pool.close()

    asyncio.run(run())


def test_work_that_does_not_end_is_killed():
    async def use(pool):
        with pytest.raises(RefusalError, match="max-read-seconds"):
            await pool.run("a", time.sleep, 600)
        assert pool.empty

    with_pool(0.2, use)


def test_slow_or_failed_work_holds_up_no_other():
    async def use(pool):
        slow = asyncio.create_task(pool.run("a", time.sleep, 600))
        await asyncio.sleep(0)
        assert await pool.run("a", bytes, 2) == b"\0\0"
        with pytest.raises(RefusalError, match="MiB of memory"):
            await pool.run("a", bytearray, 2 * MOST_BYTES)
        with pytest.raises(RuntimeError, match="ValueError: negative count"):
            await pool.run("a", bytes, -1)
        variables = await pool.run("a", subprocess.check_output, ["env"])
        assert b"TAKTLINE_" not in variables
        with pytest.raises(RefusalError, match="damaged"):
            await pool.run("a", os._exit, 1)
        assert not slow.done()
        slow.cancel()
        await asyncio.wait([slow])
        assert pool.empty

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TAKTLINE_REDIS", "holds a password")
        with_pool(600, use)


def test_slow_files_leave_room_for_other_senders_and_for_drags():
    async def run():
        turns, started, release = Turns(), [], asyncio.Event()

        async def work(sender):
            async with turns.take(sender, quick=sender == "c"):
                started.append(sender)
                await release.wait()

        calls = asyncio.gather(*map(work, "a" * 67 + "bbc"), return_exceptions=True)
        await asyncio.sleep(0)
        assert started == ["a", "a", "b", "c"]
        release.set()
        assert [each.reason for each in await calls if each] == ["FRONT_END_BUSY"]
        assert len(started) == 69

    asyncio.run(run())
