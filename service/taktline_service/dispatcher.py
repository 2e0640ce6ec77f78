"""Calls workers through Celery, whose blocking client gets a thread of its own."""

import threading

from taktline_workers.address import RedisAddress
from taktline_workers.calls import RUN_LANE, make_app
from taktline_workers.logs import get_logger

_LOG = get_logger(__name__)
_MOST_PENDING = 200


class Dispatcher:
    """Sends calls without a promise: one that is lost is missed by the next sweep, and made up."""

    def __init__(self, address: RedisAddress) -> None:
        self._app = make_app(address)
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
        while not self._closed:
            try:
                with self._app.connection_for_write() as connection:
                    self._send_until_closed(connection)
            except Exception as error:
                _LOG.debug("cannot call a worker", cause=str(error))
                with self._changed:
                    self._pending = 0

    def _send_until_closed(self, connection: object) -> None:
        producer = self._app.amqp.Producer(connection, auto_declare=False)
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._pending or self._closed)
            if self._closed:
                return
            self._app.send_task(RUN_LANE, producer=producer, ignore_result=True)
            with self._changed:
                self._pending -= 1
