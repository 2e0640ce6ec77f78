"""The `serve` and `worker` commands."""

import dataclasses
import os
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from taktline import InputError
from taktline_cli.flags.declaration import Flag
from taktline_cli.flags.http import HttpFlags
from taktline_cli.flags.service import Credentials, LimitFlags, Load, Operation, checked

if TYPE_CHECKING:
    from taktline_service.front_end import Settings
    from taktline_workers.address import RedisAddress

_REDIS = "redis://, rediss://, unix:// or redis+sentinel://."
_SWITCH_SECONDS = 0.001
"""The event loop waits this long for the interpreter each time that admission has it."""
_COLLECTION_THRESHOLDS = (20_000, 2, 2)
"""A request of 1000 tasks makes fewer objects, so the garbage collector rarely looks at them. The
older generations follow sooner than usual, so that garbage does not stay for much longer."""


def serve(
    operation: Operation,
    credentials: Credentials,
    load: Load,
    limits: LimitFlags,
    http_flags: HttpFlags,
    redis: Annotated[
        str | None, Flag("redis", "URL", f"{_REDIS} Without it, an embedded Valkey.")
    ] = None,
    listen: Annotated[
        str, Flag("listen", "HOST:PORT", "Where to take calls: 127.0.0.1:50051 unless given.")
    ] = "127.0.0.1:50051",
    workers: Annotated[
        int | None,
        Flag("workers", "N", "Lanes to run here: one a core unless given; 0 is a front end alone."),
    ] = None,
    worker_metrics: Annotated[
        str | None, Flag("worker-metrics", "HOST:PORT", "As --metrics, for those workers.")
    ] = None,
    data_dir: Annotated[
        Path | None, Flag("data-dir", "FOLDER", "Where the embedded Valkey keeps its jobs.")
    ] = None,
    drain: Annotated[
        float, Flag("drain", "SECONDS", "How long open streams may delay a stop: 15 unless given.")
    ] = 15.0,
) -> None:
    """Run the gRPC service, with workers and a job store unless you bring your own."""
    from taktline_cli.embedded.processes import child_processes
    from taktline_service.access import Access, Security
    from taktline_service.front_end import Settings
    from taktline_service.limits import RequestLimits
    from taktline_workers.address import RedisAddress
    from taktline_workers.probes import Endpoint
    from taktline_workers.store.jobs import Policy

    operation.start_logs(RedisAddress.parse(redis).secrets if redis else ())
    endpoint = Endpoint.parse(listen, "--listen")
    settings = Settings(
        listen=endpoint,
        access=Access(Security(**dataclasses.asdict(credentials)), endpoint),
        metrics=operation.endpoint(),
        limits=RequestLimits(**_given(limits)),
        policy=Policy(**_given(load)),
        drain=checked("drain", drain, least=0),
        http=http_flags.settings(credentials),
    )
    flags = operation.worker_flags()
    if worker_metrics:
        flags += ["--metrics", str(Endpoint.parse(worker_metrics, "--worker-metrics"))]
    slots = _cores() if workers is None else checked("workers", workers, least=0)
    data = None if redis else (data_dir or _usual_data_dir()).absolute()
    with child_processes(redis, data, slots, flags) as url:
        _run_front_end(RedisAddress.parse(url), settings)


def worker(
    operation: Operation,
    redis: Annotated[str | None, Flag("redis", "URL", f"Required: {_REDIS}")] = None,
    concurrency: Annotated[
        int | None, Flag("concurrency", "N", "Lanes to run at once: one a core unless given.")
    ] = None,
) -> int:
    """Run the lanes of the jobs in a Redis. SIGTERM hands them back."""
    from taktline_workers.address import RedisAddress
    from taktline_workers.worker import run_worker

    if not redis:
        raise InputError("a worker needs --redis, with the URL that its front ends have")
    address = RedisAddress.parse(redis)
    start_logs = partial(operation.start_logs, address.secrets)
    start_logs()
    slots = _cores() if concurrency is None else checked("concurrency", concurrency)
    return run_worker(address, slots, operation.lane_bytes(), operation.endpoint(), start_logs)


def _run_front_end(redis: "RedisAddress", settings: "Settings") -> None:
    import asyncio
    import gc
    import signal
    import sys

    import uvloop

    from taktline_service.front_end import FrontEnd

    async def run() -> None:
        front_end = FrontEnd(redis, settings)
        for number in (signal.SIGINT, signal.SIGTERM):
            asyncio.get_running_loop().add_signal_handler(number, front_end.stop)
        await front_end.run(lambda endpoint: gc.freeze())

    sys.setswitchinterval(_SWITCH_SECONDS)
    gc.set_threshold(*_COLLECTION_THRESHOLDS)
    uvloop.run(run())


def _given(flags: Any) -> dict[str, Any]:
    values = dataclasses.asdict(flags)
    return {name: checked(name, value) for name, value in values.items() if value is not None}


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _usual_data_dir() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / "taktline"
