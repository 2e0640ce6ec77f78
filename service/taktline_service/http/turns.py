"""Shares the child processes, so that no sender's slow work holds up the other senders."""

import asyncio
from collections import Counter
from collections.abc import AsyncIterator, Hashable
from contextlib import asynccontextmanager

from taktline_service.statuses import busy

_MOST_AT_ONCE = 4
_MOST_SLOW = 3
"""One place is left for quick work, such as a drag on the page."""
_MOST_OF_A_SENDER = {False: 2, True: 1}
"""Slow work, and quick work. Together they leave a place for other senders."""
_MOST_WAITING_OF_A_SENDER = 64


class Turns:
    """Lets work begin when there is a place for it."""

    def __init__(self) -> None:
        self._running: Counter[tuple[Hashable, bool]] = Counter()
        self._waiting: Counter[Hashable] = Counter()
        self._freed = asyncio.Event()

    @asynccontextmanager
    async def take(self, sender: Hashable, quick: bool) -> AsyncIterator[None]:
        """Wait for a place, and hold it for as long as the block.

        Raises:
            RefusalError: Too much of the sender's work waits already.
        """
        if self._waiting[sender] >= _MOST_WAITING_OF_A_SENDER:
            raise busy("FRONT_END_BUSY", "this front end has too many of your files to read")
        self._waiting[sender] += 1
        try:
            while not self._has_place(sender, quick):
                await self._freed.wait()
        finally:
            self._waiting -= Counter([sender])  # unlike `-= 1`, this forgets a count of zero
        self._running[sender, quick] += 1
        try:
            yield
        finally:
            self._running -= Counter([(sender, quick)])
            self._freed.set()
            self._freed = asyncio.Event()

    def _has_place(self, sender: Hashable, quick: bool) -> bool:
        running = self._running
        slow = sum(count for (_, is_quick), count in running.items() if not is_quick)
        return (
            running.total() < _MOST_AT_ONCE
            and running[sender, quick] < _MOST_OF_A_SENDER[quick]
            and (quick or slow < _MOST_SLOW)
        )
