import asyncio
from contextlib import suppress

import pytest

from taktline_service.task_group import until_first_ends


async def deaf(times):
    for _ in range(times):
        with suppress(asyncio.CancelledError):
            await asyncio.Event().wait()
    await asyncio.Event().wait()


async def failing():
    raise OSError("gone")


def test_tasks_that_miss_cancellations_end_all_the_same():
    async def run():
        await until_first_ends(asyncio.sleep(0.01), deaf(1), until_first_ends(deaf(0), deaf(3)))
        return asyncio.all_tasks() - {asyncio.current_task()}

    assert asyncio.run(run()) == set()


def test_a_failure_ends_the_others_and_is_raised():
    async def run():
        with pytest.raises(OSError, match="gone"):
            await until_first_ends(deaf(1), failing())
        return asyncio.all_tasks() - {asyncio.current_task()}

    assert asyncio.run(run()) == set()
