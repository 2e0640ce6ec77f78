"""The store's Lua scripts, and the constants that they share with Python."""

import re
from functools import cache
from importlib.resources import files

from taktline.v1 import result_pb2

FORMAT = 1
"""The version of what is stored. Every later release must still open this one."""
PREFIX = "taktline:v1:"
MESSAGES = PREFIX + "calls"
LEASE_SECONDS = 3.0
MICROSECONDS = 1_000_000

_FOLDER = files(__package__) / "lua"
_COMMON = ("common/jobs", "common/updates", "common/opening", "common/lanes")
_OUTSIDE_SCRIPTS = ("BRPOP", "PING", "SUBSCRIBE", "UNSUBSCRIBE")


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
    notice_tag = result_pb2.Update(notices=[""]).SerializeToString()[:-1]
    no_outcome = result_pb2.Update(outcome=result_pb2.OUTCOME_UNKNOWN).SerializeToString()
    return "\n".join(
        (
            "" if name == "submit" else "#!lua flags=allow-oom,no-cluster",
            f"local PREFIX, FORMAT, LEASE = '{PREFIX}', {FORMAT}, {microseconds(LEASE_SECONDS)}",
            f"local NOTICE_TAG, NO_OUTCOME = {_literal(notice_tag)}, {_literal(no_outcome)}",
            f"local COMMANDS = {{ {', '.join(map(repr, _commands()))} }}",
            *map(_text, (*_COMMON, name)),
        )
    )


@cache
def _commands() -> list[str]:
    """The commands whose rights the scripts check: their own, and those of listeners and Celery."""
    names = [path.name.removesuffix(".lua") for path in _FOLDER.iterdir() if path.is_file()]
    used = re.findall(r"redis\.p?call\(\s*'(\w+)'", "".join(map(_text, (*_COMMON, *names))))
    return sorted({*used, *_OUTSIDE_SCRIPTS})


def _text(name: str) -> str:
    return _FOLDER.joinpath(f"{name}.lua").read_text(encoding="utf-8")


def _literal(data: bytes) -> str:
    return "'" + "".join(f"\\{byte}" for byte in data) + "'"
