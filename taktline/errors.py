"""The errors that Taktline raises on purpose."""

_LONGEST_SHOWN = 100


class TaktlineError(Exception):
    """The base of every error whose message is meant for the user."""


class InputError(TaktlineError, ValueError):
    """A malformed problem, option, balance or file.

    `field` is the path of the value at fault, such as `line.tasks[3].time`, when there is one.
    """

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field


def shortened(text: object) -> str:
    """A caller's id or value, cut to a length that a message can show."""
    text = str(text)
    return text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}..."
