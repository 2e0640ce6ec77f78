"""Calls workers through Celery, whose blocking client gets a thread of its own."""

import threading

from taktline_workers.address import RedisAddress
from taktline_workers.calls import Caller
from taktline_workers.logs import get_logger

_LOG = get_logger(__name__)
_MOST_PENDING = 200


class Dispatcher:
    """Sends calls without a promise: one that is lost is missed by the next sweep, and made up."""

    def __init__(self, address: RedisAddress) -> None:
        self._caller = Caller(address)
        self._pending = 0
        self._closed = False
        self._changed = threading.Condition()
        threading.Thread(target=self._run, name="dispatcher", daemon=True).start()

    def call(self, count: int) -> None:
        """Call workers for the lanes of a new job."""
        with self._changed:
            self._pending = min(self._pending + count, _MOST_PENDING)
            self._changed.notify()

    def top_up(self, missing: int) -> None:
        """Make up for missing calls. Those that are still to be sent count towards them."""
        with self._changed:
            self.call(max(0, missing - self._pending))

    def close(self) -> None:
        """Stop sending."""
        with self._changed:
            self._closed = True
            self._changed.notify()

    def _run(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._pending or self._closed)
            if self._closed:
                return
            try:
                self._caller.call()
            except Exception as error:
                _LOG.warning("cannot call a worker", cause=str(error))
                with self._changed:
                    self._pending = 0
            else:
                with self._changed:
                    self._pending -= 1
