"""The errors of a call to the service. A malformed request is an `InputError`, as in process."""

from taktline.errors import TaktlineError


class ServiceError(TaktlineError):
    """The service refused a call, or failed. `reason` is its name for the cause, if it gave one."""

    def __init__(self, message: str, reason: str = "") -> None:
        super().__init__(message)
        self.reason = reason


class UnavailableError(ServiceError):
    """The service could not be reached, or could not reach its job store."""


class BusyError(ServiceError):
    """The service has no room for another job. Try again after `retry_after` seconds."""

    def __init__(self, message: str, reason: str = "", retry_after: float = 1.0) -> None:
        super().__init__(message, reason)
        self.retry_after = retry_after


class JobNotFoundError(ServiceError):
    """The job does not exist, has expired, or is another caller's."""
