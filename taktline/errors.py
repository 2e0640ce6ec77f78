"""The errors that Taktline raises on purpose."""


class TaktlineError(Exception):
    """The base of every error whose message is meant for the user."""


class InputError(TaktlineError, ValueError):
    """A malformed problem, option, balance or file.

    `field` is the path of the value at fault, such as `line.tasks[3].time`, when there is one.
    """

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field
