"""The `jobs` commands, which call a server."""

from datetime import UTC, datetime
from itertools import islice
from typing import Annotated, Any

import click

from taktline import InputError, Job, Update
from taktline.reports.records import to_json, update_record
from taktline.reports.words import number
from taktline_cli.exits import Exit, exit_for
from taktline_cli.flags.connection import Connection
from taktline_cli.flags.declaration import Argument, Flag, Json, command
from taktline_cli.output.progress import progress
from taktline_cli.output.results import show_result
from taktline_cli.output.terminal import note, say, show_table
from taktline_cli.output.terminal import show as show_line

JobId = Annotated[str, Argument("JOB")]


def list_jobs(
    connection: Connection,
    limit: Annotated[int, Flag("limit", "N", "The most jobs to list; 0 for all.")] = 50,
    as_json: Json = False,
) -> None:
    """List your jobs, newest first."""
    if limit < 0:
        raise InputError(f"--limit must be 0 or more, not {limit}")
    with connection.client() as client:
        found = list(islice(client.list(), limit + 1 if limit else None))
    shown = found[: limit or None]
    if as_json:
        for job in shown:
            print(to_json(_record(job)))
    else:
        titles = ("job", "created (UTC)", "state", "outcome", ">best", ">bound", "line")
        show_table(titles, [_row(job) for job in shown])
    if len(found) > len(shown):
        note("there are older jobs; --limit 0 lists them all")


def show(job_id: JobId, connection: Connection, as_json: Json = False) -> Exit:
    """Show a job with its best balance so far."""
    with connection.client() as client:
        return _shown(client.get(job_id), as_json)


def watch(job_id: JobId, connection: Connection, as_json: Json = False) -> Exit:
    """Follow a job to its end. Ctrl-C leaves it running."""
    with connection.client() as client:
        job = client.get(job_id)
        latest: Update = job.latest
        deadline = (job.deadline - job.created).total_seconds()
        age = (datetime.now(UTC) - job.created).total_seconds()
        try:
            with progress(as_json, deadline, age) as show_update:
                for latest in client.watch(job_id):
                    show_update(latest)
        except KeyboardInterrupt:
            say(f"The job goes on; `taktline jobs cancel {job_id}` ends it.")
    if not as_json:
        show_result(latest, job.objective)
    return exit_for(latest)


def cancel(job_id: JobId, connection: Connection, as_json: Json = False) -> Exit:
    """End a job, and show its best balance."""
    with connection.client() as client:
        return _shown(client.cancel(job_id), as_json)


jobs = click.Group(
    "jobs",
    [command(list_jobs, "list"), *map(command, (show, watch, cancel))],
    help="List, show, watch and cancel a server's jobs.",
)


def _shown(job: Job, as_json: bool) -> Exit:
    if as_json:
        print(to_json(_record(job)))
    else:
        show_line(f"Job {job.id}: {job.state}" + (f", {job.name}" if job.name else ""))
        for notice in job.latest.notices:
            note(notice)
        show_result(job.latest, job.objective)
    return exit_for(job.latest)


def _row(job: Job) -> tuple[str, ...]:
    best, bound = number(job.latest.objective), number(job.latest.lower_bound)
    created = f"{job.created:%Y-%m-%d %H:%M:%S}"
    return job.id, created, job.state, job.latest.outcome, best, bound, job.name


def _record(job: Job) -> dict[str, Any]:
    """The latest update's keys are at the top, so that the record reads back as a balance."""
    moments = {name: getattr(job, name) for name in ("created", "started", "deadline", "finished")}
    return {
        **{name: getattr(job, name) for name in ("id", "state", "request_id", "name")},
        "minimize": job.objective,
        **{name: moment and moment.isoformat() for name, moment in moments.items()},
        **update_record(job.latest),
    }
