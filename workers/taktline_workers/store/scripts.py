"""The store's Lua scripts, and the constants that they share with Python."""

from functools import cache
from importlib.resources import files

FORMAT = 1
"""The version of what is stored. Every later release must still open this one."""
PREFIX = "taktline:v1:"
MESSAGES = PREFIX + "calls"
MOST_TRIES = 3
LEASE_SECONDS = 3.0
MICROSECONDS = 1_000_000


def channel_of(job_id: str) -> str:
    """The channel that announces a job's updates."""
    return f"{PREFIX}job:{job_id}"


def microseconds(seconds: float) -> int:
    """A duration as the scripts take it."""
    return round(seconds * MICROSECONDS)


@cache
def source(name: str) -> str:
    """The whole text of a script.

    All but `submit` run in a Redis that is out of memory, so that accepted jobs can still end.
    """
    folder = files(__package__) / "lua"
    return "\n".join(
        (
            "" if name == "submit" else "#!lua flags=allow-oom,no-cluster",
            f"local PREFIX, FORMAT, MOST_TRIES = '{PREFIX}', {FORMAT}, {MOST_TRIES}",
            (folder / "prelude.lua").read_text(),
            (folder / f"{name}.lua").read_text(),
        )
    )
