"""Where a job's latest update lives: in memory for `solve()`, in Redis for the service."""

from typing import Protocol

from taktline import Update


class Home(Protocol):
    """A job's updates, with one atomic operation to add the next.

    What counts as an improvement is decided once, in `Board`. A home only makes sure that two
    lanes cannot both build on the same update.
    """

    def latest(self) -> Update:
        """The newest update. Called after every slice, so it may be some milliseconds old."""

    def publish(self, update: Update) -> bool:
        """Store `update`, with `elapsed` stamped, if it directly follows an unfinished one.

        Whatever the answer, `latest` is fresh afterwards.
        """

    def time_left(self) -> float:
        """Seconds until this lane must stop; zero or less once it must, for whatever reason."""
