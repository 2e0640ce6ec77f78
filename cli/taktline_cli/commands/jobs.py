"""The `jobs` commands, which call a server."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import click

from taktline import InputError, Job, JobState, Update
from taktline.reports.records import to_json, update_record
from taktline.reports.words import number
from taktline_cli.commands.solve import read_job
from taktline_cli.exits import Exit, exit_for
from taktline_cli.flags.connection import Connection
from taktline_cli.flags.declaration import Argument, Flag, Json, command
from taktline_cli.flags.problem import ProblemFlags
from taktline_cli.flags.search import Search
from taktline_cli.flags.source import Source
from taktline_cli.output.files import check_outputs, write_outputs
from taktline_cli.output.progress import progress
from taktline_cli.output.results import show_result
from taktline_cli.output.terminal import note, say, show_table
from taktline_cli.output.terminal import show as show_line

if TYPE_CHECKING:
    from taktline import Client

Outputs = Annotated[
    list[Path] | None,
    Flag("out", "FILE", "Also write .html, .xlsx, .csv, .json or .svg. Repeatable."),
]


@dataclass(frozen=True)
class JobName:
    """A job's id, or the request id that it was submitted with."""

    job_id: Annotated[str | None, Argument("JOB")] = None
    request_id: Annotated[
        str | None, Flag("request-id", "ID", "In place of JOB: the id it was submitted with.")
    ] = None

    def fetch(self, client: "Client") -> Job:
        """The job."""
        if bool(self.job_id) == bool(self.request_id):
            raise InputError("name the job by its id or by --request-id, but not by both")
        return client.get(self.job_id) if self.job_id else client.find(self.request_id or "")


def submit(
    source: Source,
    problem_flags: ProblemFlags,
    search: Search,
    connection: Connection,
    request_id: Annotated[
        str | None, Flag("request-id", "ID", "Your name for the job. It makes a retry safe.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Start a job and print its id, without waiting for it. The flags are those of `solve`."""
    problem, options, _ = read_job(source, problem_flags, search)
    with connection.client() as client:
        job = client.submit(problem, options, request_id=request_id)
    print(to_json(_record(job)) if as_json else job.id)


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


def show(name: JobName, connection: Connection, out: Outputs = None, as_json: Json = False) -> Exit:
    """Show a job with its best balance so far."""
    check_outputs(out or (), ())
    with connection.client() as client:
        job = name.fetch(client)
        code = _shown(job, as_json)
        written = _write(client, job.id, job.latest, out or ())
    return code or written


def watch(
    name: JobName, connection: Connection, out: Outputs = None, as_json: Json = False
) -> Exit:
    """Follow a job to its end. Ctrl-C leaves it running."""
    check_outputs(out or (), ())
    with connection.client() as client:
        job = name.fetch(client)
        latest: Update = job.latest
        deadline = (job.deadline - job.created).total_seconds()
        age = (datetime.now(UTC) - job.created).total_seconds()
        try:
            with progress(as_json, deadline, age) as show_update:
                for latest in client.watch(job.id):
                    show_update(latest)
        except KeyboardInterrupt:
            say(f"The job goes on; `taktline jobs cancel {job.id}` ends it.")
        if not as_json:
            show_result(latest, job.objective)
        written = _write(client, job.id, latest, out or ())
    return exit_for(latest) or written


def cancel(name: JobName, connection: Connection, as_json: Json = False) -> Exit:
    """End a job, and show its best balance."""
    with connection.client() as client:
        return _shown(client.cancel(name.fetch(client).id), as_json)


def delete(name: JobName, connection: Connection) -> None:
    """Forget a finished job, and free its request id."""
    with connection.client() as client:
        job = name.fetch(client)
        if job.state is not JobState.FINISHED:
            raise InputError(f"the job is {job.state}; `taktline jobs cancel {job.id}` ends it")
        client.delete(job.id)
    say(f"Deleted job {job.id}")


jobs = click.Group(
    "jobs",
    [
        command(list_jobs, "list"),
        command(submit),
        command(delete),
        *map(command, (show, watch)),
        command(cancel),
    ],
    help="Submit, list, show, watch, cancel and delete a server's jobs.",
)


def _write(client: "Client", job_id: str, latest: Update, out: Sequence[Path]) -> Exit:
    """Write the reports of an update, with the job's history up to it."""
    if not out:
        return Exit.BALANCE
    from taktline import Report

    problem, _ = client.problem(job_id)
    history = []
    for update in client.watch(job_id):
        if update.sequence >= latest.sequence:
            break
        history.append(replace(update, balance=None, evaluation=None))
    report = Report(problem, latest, history=[*history, latest])
    return Exit.BALANCE if write_outputs(out, report) else Exit.BAD_INPUT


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
