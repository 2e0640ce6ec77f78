"""A job of the service, as its caller sees it."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from taktline.problem import Objective
from taktline.update import Update


class JobState(StrEnum):
    """How far a job has come."""

    QUEUED = "queued"
    RUNNING = "running"
    FINISHED = "finished"


@dataclass(frozen=True, kw_only=True)
class Job:
    """An accepted request to solve a problem. Its times are in UTC, on the job store's clock."""

    id: str
    state: JobState
    latest: Update
    """In a list of jobs, it has no balance and no evaluation."""
    request_id: str
    name: str
    """The name of the line."""
    objective: Objective | None
    created: datetime
    started: datetime | None
    deadline: datetime
    finished: datetime | None
