"""Endless tasks that end together.

A TaskGroup cancels each task once and then waits for ever. That is not enough around redis-py: a
cancellation is lost if it meets the end of a write (`asyncio.wait_for` in Python 3.11) or an error.
"""

import asyncio
from collections.abc import Coroutine
from contextlib import suppress
from typing import Any

_CANCEL_AGAIN_SECONDS = 0.05


async def until_first_ends(*coroutines: Coroutine[Any, Any, object]) -> None:
    """Run them until one ends, and raise its error if it has one. None outlives this call."""
    tasks = [asyncio.create_task(coroutine) for coroutine in coroutines]
    try:
        ended, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    finally:
        ending = asyncio.gather(*tasks, return_exceptions=True)
        while not ending.done():
            for task in tasks:
                task.cancel()
            with suppress(asyncio.CancelledError):  # an outer group cancels repeatedly too
                await asyncio.wait([ending], timeout=_CANCEL_AGAIN_SECONDS)
    for task in ended:
        task.result()
