"""The Celery app, whose one message tells a worker to lease a lane.

A message names no job. The worker that gets it leases whichever lane is most urgent then, so the
order of the queue is exact, a duplicate is harmless, and a lost message shows as a count.
"""

import json
from typing import Any

from celery import Celery  # type: ignore[import-untyped]
from kombu.connection import Connection
from kombu.entity import Queue
from kombu.transport import virtual

from taktline_workers.address import RedisAddress
from taktline_workers.store.failures import blocking_script
from taktline_workers.store.scripts import MESSAGES

RUN_LANE = "taktline.run_lane"


def make_app(address: RedisAddress) -> Any:
    """An app that takes JSON alone, keeps no results and leaves recovery to the leases."""
    settings = address.celery_settings()
    settings["broker_transport_options"] |= {
        "ack_emulation": False,
        "priority_steps": [0],
        "max_retries": 0,
    }
    # Declaring a queue is a write, which a Redis that is out of memory refuses.
    queue = Queue(MESSAGES, routing_key=MESSAGES, no_declare=True)  # type: ignore[no-untyped-call]
    app = Celery("taktline", set_as_current=False, fixups=[])
    app.conf.update(
        **settings,
        accept_content=["json"],
        task_serializer="json",
        task_queues=[queue],
        task_default_queue=MESSAGES,
        task_ignore_result=True,
        task_publish_retry=False,
        # Together, these two make a worker take a message only when it has a free process.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        worker_enable_prefetch_count_reduction=False,
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
        worker_redirect_stdouts=False,
        worker_disable_rate_limits=True,
        worker_lost_wait=0.5,
        worker_proc_alive_timeout=30,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,
    )
    return app


class MessageSender:
    """Sends Celery's messages by a script, which a Redis that is out of memory still runs.

    Celery's own write would be refused there, and an accepted job would wait in vain.
    """

    def __init__(self, address: RedisAddress) -> None:
        push = blocking_script(address.connect(), "send")

        class ScriptChannel(virtual.Channel):
            def _put(self, queue: str, message: object, **details: object) -> None:
                push(json.dumps(message))

        class ScriptTransport(virtual.Transport):
            Channel = ScriptChannel

        self._app = make_app(address)
        connection = Connection(transport=ScriptTransport)  # type: ignore[no-untyped-call]
        self._producer = self._app.amqp.Producer(connection, auto_declare=False)

    def send(self) -> None:
        """Send one message."""
        self._app.send_task(RUN_LANE, producer=self._producer, ignore_result=True)
