"""A process of the worker's pool, and the Celery task that it runs.

It is forked on Linux and started anew on macOS, so it inherits nothing but its `SlotSettings`,
which travel in the Celery app's configuration.
"""

import mmap
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from celery import current_app, shared_task, signals  # type: ignore[import-untyped]
from celery.app.trace import setup_worker_optimizations  # type: ignore[import-untyped]

from taktline_workers.address import RedisAddress
from taktline_workers.celery_app import RUN_LANE
from taktline_workers.lane import LaneRunner
from taktline_workers.metrics import WorkerMetrics
from taktline_workers.store.leases import Lanes


@dataclass(frozen=True)
class SlotSettings:
    """What every slot of a worker needs. All of it can be pickled."""

    address: RedisAddress
    lane_memory: int
    folder: Path
    """The worker's own: it holds the metrics of each process, and the `StopFlag`."""
    start_logs: Callable[[], None]
    worker_pid: int = field(default_factory=os.getpid)


class StopFlag:
    """One byte that a worker shares with its slots, set when it is to stop."""

    def __init__(self, folder: Path) -> None:
        with (folder / "stop").open("a+b") as file:
            file.truncate(1)
            self._byte = mmap.mmap(file.fileno(), 1)

    def set(self, **details: object) -> None:
        """Tell every slot to hand back its lane. Celery's signals can call this."""
        self._byte[0] = 1

    def is_set(self) -> bool:
        """Whether the worker is to stop."""
        return bool(self._byte[0])


@cache
def _runner() -> LaneRunner:
    settings: SlotSettings = current_app.conf.taktline_slot
    settings.start_logs()
    stop = StopFlag(settings.folder)

    def stopping() -> bool:
        # Only Linux ends a slot whose worker was killed.
        return stop.is_set() or os.getppid() != settings.worker_pid

    metrics = WorkerMetrics(str(settings.folder))
    return LaneRunner(Lanes(settings.address.connect()), metrics, settings.lane_memory, stopping)


def _run_lane() -> None:
    _runner().run_next_lane()


def _start_slot(**details: object) -> None:
    # Celery counts on a fork to inherit this.
    setup_worker_optimizations(current_app._get_current_object())
    _runner()


def _keep_logging(**details: object) -> None:
    """With a receiver for this signal, Celery leaves the logging as it is."""


shared_task(name=RUN_LANE)(_run_lane)
signals.worker_process_init.connect(_start_slot)
signals.setup_logging.connect(_keep_logging)
