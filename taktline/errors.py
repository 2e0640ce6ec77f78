"""The errors that Taktline raises on purpose."""

import re

_LONGEST_SHOWN = 100
_LONGEST_MESSAGE = 4000
_LONG_WORD = re.compile(r"(?<!\S)(\S{100})\S{200,}")


class TaktlineError(Exception):
    """The base of every error whose message is meant for the user."""


class InputError(TaktlineError, ValueError):
    """A malformed problem, option, balance or file.

    Attributes:
        field: The path of the value at fault, such as `line.tasks[3].time`, when there is one.
    """

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(abridged(message))
        self.field = field


def shortened(text: object) -> str:
    """A caller's id or value, cut to a length that a message can show."""
    text = str(text)
    return text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}..."


def abridged(message: str) -> str:
    """A message in which a huge id is cut short. Its start and its end, with the cause, remain."""
    message = _LONG_WORD.sub(r"\1...", message)
    if len(message) <= _LONGEST_MESSAGE:
        return message
    return f"{message[: 3 * _LONGEST_SHOWN]} ... {message[-3 * _LONGEST_SHOWN :]}"
