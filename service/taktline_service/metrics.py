"""A front end's metrics. Every label comes from a fixed set, and none from a caller."""

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector

from taktline import Outcome, StopReason
from taktline_workers.probes import SECONDS_BUCKETS
from taktline_workers.store.jobs import Ending, Sweep

_GAP_BUCKETS = (0, 0.001, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1)
_REASONS = ("QUEUE_FULL", "QUOTA_EXCEEDED", "STORE_FULL", "FRONT_END_BUSY", "STORE_UNAVAILABLE")


class FrontEndMetrics:
    """A job is counted by one front end alone, so sum those; all report the same queue."""

    def __init__(self) -> None:
        self.registry = CollectorRegistry()
        ProcessCollector(registry=self.registry)
        self.rpcs = self._counter("rpcs", "Calls answered", "method", "code")
        self.rpc_seconds = self._seconds("rpc", "Until a call's answer or first batch", "method")
        self.refusals = self._counter("refusals", "Calls refused, by their ErrorInfo", "reason")
        self.streams = self._gauge("open_streams", "Open Solve and WatchJob streams")
        self.store_up = self._gauge("store_up", "1 while this front end reaches Redis")
        self.store_memory = self._gauge("store_memory_ratio", "Redis's memory over its maxmemory")
        self.store_unsafe = self._gauge("store_unsafe_settings", "Redis settings that risk jobs")
        self.contradictions = self._counter(
            "contradictions", "Jobs where a bound exceeded a valid balance"
        )
        self._queue_depth = self._gauge("queue_depth", "Lanes that wait for a worker")
        self._queued_jobs = self._gauge("queued_jobs", "Jobs whose first lane waits")
        self._running_lanes = self._gauge("running_lanes", "Lanes that have a worker")
        self._declined_lanes = self._gauge("declined_lanes", "Lanes that need a newer worker")
        self._lost_lanes = self._counter("lost_lanes", "Lanes whose worker fell silent")
        self._damaged_jobs = self._counter("damaged_jobs", "Jobs of which Redis lost a part")
        self._starved_jobs = self._counter("starved_jobs", "Jobs that ended with little search")
        self._search = self._seconds("search", "The search time that a job had in all")
        self._jobs = self._counter("jobs", "Jobs ended", "outcome", "stop_reason")
        self._first_balance = self._seconds("first_balance", "From acceptance to a first balance")
        self._best_balance = self._seconds("best_balance", "From acceptance to the best objective")
        self._proof = self._seconds("proof", "From acceptance to a proof")
        self._overrun = self._seconds("deadline_overrun", "From a job's deadline to its end")
        self._gap = Histogram(
            "taktline_final_gap", "The gap at the end", buckets=_GAP_BUCKETS, registry=self.registry
        )
        # A series must exist before its first event for a rate to see that event.
        for outcome in Outcome:
            for reason in StopReason:
                self._jobs.labels(outcome.value, reason.value)
        for name in _REASONS:
            self.refusals.labels(name)

    def record_sweep(self, sweep: Sweep) -> None:
        """Take in the state of the queue, and the jobs that have ended."""
        self._queue_depth.set(sweep.waiting_lanes)
        self._queued_jobs.set(sweep.queued_jobs)
        self._running_lanes.set(sweep.running_lanes)
        self._declined_lanes.set(sweep.declined_lanes)
        self._lost_lanes.inc(len(sweep.lost))
        self._damaged_jobs.inc(len(sweep.damaged))
        for ending in sweep.endings:
            self._record_ending(ending)

    def _record_ending(self, ending: Ending) -> None:
        self._jobs.labels(ending.outcome, ending.stop_reason).inc()
        self._starved_jobs.inc(ending.starved)
        for histogram, value in (
            (self._search, ending.search_time),
            (self._first_balance, ending.first_balance),
            (self._best_balance, ending.best_balance),
            (self._gap, ending.gap),
            (self._proof, ending.elapsed if ending.stop_reason == StopReason.PROVEN else None),
            (self._overrun, ending.late if ending.stop_reason == StopReason.DEADLINE else None),
        ):
            if value is not None:
                histogram.observe(value)

    def _counter(self, name: str, summary: str, *labels: str) -> Counter:
        return Counter(f"taktline_{name}", summary, labels, registry=self.registry)

    def _gauge(self, name: str, summary: str) -> Gauge:
        return Gauge(f"taktline_{name}", summary, registry=self.registry)

    def _seconds(self, name: str, summary: str, *labels: str) -> Histogram:
        name = f"taktline_{name}_seconds"
        return Histogram(name, summary, labels, buckets=SECONDS_BUCKETS, registry=self.registry)
