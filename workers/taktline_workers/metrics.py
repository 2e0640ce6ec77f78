"""A worker's metrics, summed over its processes."""

import os
from typing import Any

from taktline import Improvement, Update
from taktline_solvers.registry import STRATEGIES
from taktline_workers.probes import SECONDS_BUCKETS
from taktline_workers.store.leases import Result


class WorkerMetrics:
    """Made once in each process, before anything else imports prometheus_client.

    There are only counters and histograms, whose files stay right when a process is killed.
    """

    def __init__(self, folder: str, slots: int = 0) -> None:
        """Each process of the worker keeps its figures in `folder`, which is empty at first."""
        os.environ["PROMETHEUS_MULTIPROC_DIR"] = folder
        from prometheus_client import CollectorRegistry, Counter, Histogram, multiprocess
        from prometheus_client.core import GaugeMetricFamily

        class Slots:
            def collect(self) -> list[Any]:
                summary = "Lanes that this worker can run at once"
                return [GaugeMetricFamily("taktline_worker_slots", summary, slots)]

        self.registry = CollectorRegistry()
        self.registry.register(Slots())
        multiprocess.MultiProcessCollector(self.registry)  # type: ignore[no-untyped-call]
        self.queue_seconds = Histogram(
            "taktline_queue_seconds",
            "How long a lane waited for a worker",
            ["lane"],
            buckets=SECONDS_BUCKETS,
            registry=None,
        )
        self.lanes = Counter(
            "taktline_lanes", "Turns of lanes, by how they ended", ["result"], registry=None
        )
        self._improvements = Counter(
            "taktline_improvements",
            "Updates that bettered a job, by who found them and what they bettered",
            ["strategy", "improved"],
            registry=None,
        )
        self.contradictions = Counter(
            "taktline_contradictions", "Jobs where a bound exceeded a valid balance", registry=None
        )
        # A series must exist before its first event for a rate to see that event.
        for lane in ("first", "extra"):
            self.queue_seconds.labels(lane)
        for result in Result:
            self.lanes.labels(result.value)
        for name in STRATEGIES:
            for improved in (Improvement.OBJECTIVE, Improvement.BOUND) if ":" not in name else ():
                self._improvements.labels(name, improved.value)

    def count_improvement(self, update: Update) -> None:
        """Credit whoever made the update."""
        if update.improved:
            by_bound = update.improved is Improvement.BOUND
            strategy = update.bound_strategy if by_bound else update.strategy
            self._improvements.labels(strategy, update.improved.value).inc()
