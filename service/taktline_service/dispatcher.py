"""Sends messages to workers through Celery, whose blocking client gets a thread of its own."""

import threading

from taktline_workers.address import RedisAddress
from taktline_workers.celery_app import MessageSender
from taktline_workers.logs import get_logger

_LOG = get_logger(__name__)
_MOST_PENDING = 200


class Dispatcher:
    """Delivery is not guaranteed: a later sweep finds a message missing, and replaces it."""

    def __init__(self, address: RedisAddress) -> None:
        self._sender = MessageSender(address)
        self._pending = 0
        self._closed = False
        self._changed = threading.Condition()
        threading.Thread(target=self._run, name="dispatcher", daemon=True).start()

    def send(self, count: int) -> None:
        """Send this many messages."""
        with self._changed:
            self._pending = min(self._pending + count, _MOST_PENDING)
            self._changed.notify()

    def top_up(self, missing: int) -> None:
        """Make up for missing messages. Those that are still to be sent count towards them."""
        with self._changed:
            self.send(max(0, missing - self._pending))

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
                self._sender.send()
            except Exception as error:
                _LOG.warning("cannot send a Celery message", cause=str(error))
                with self._changed:
                    self._pending = 0
            else:
                with self._changed:
                    self._pending -= 1
