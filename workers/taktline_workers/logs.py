"""Structured logs on standard error, for front ends and workers and the libraries in them."""

import logging
import sys
from collections.abc import Sequence
from typing import Any

import structlog

_CONTEXT: list[Any] = [
    structlog.contextvars.merge_contextvars,
    structlog.stdlib.add_log_level,
    structlog.stdlib.add_logger_name,
    structlog.processors.TimeStamper(fmt="iso", key="time"),
]

logging.getLogger("taktline_workers").addHandler(logging.NullHandler())
logging.getLogger("taktline_service").addHandler(logging.NullHandler())


def configure_logs(level: str, as_json: bool, secrets: Sequence[str] = ()) -> None:
    """Write one line an event. Should a library put one of `secrets` in a message, it is masked."""

    def mask(logger: object, method: str, event: Any) -> Any:
        for name, value in event.items():
            if isinstance(value, str):
                for secret in secrets:
                    value = value.replace(secret, "***")
                event[name] = value
        return event

    text = structlog.dev.ConsoleRenderer(
        colors=sys.stderr.isatty(),
        timestamp_key="time",
        exception_formatter=structlog.dev.plain_traceback,
    )
    handler = logging.StreamHandler()
    handler.setFormatter(
        structlog.stdlib.ProcessorFormatter(
            foreign_pre_chain=_CONTEXT,
            processors=[
                structlog.stdlib.ProcessorFormatter.remove_processors_meta,
                structlog.processors.format_exc_info,
                mask,
                structlog.processors.JSONRenderer() if as_json else text,
            ],
        )
    )
    logging.basicConfig(level=level.upper(), handlers=[handler], force=True)
    logging.captureWarnings(True)
    for library in ("celery", "kombu", "grpc", "asyncio"):
        logging.getLogger(library).setLevel(max(logging.WARNING, logging.root.level))


def get_logger(name: str) -> Any:
    """A logger that goes through `logging`, and so is quiet in a program that has not set it up."""
    return structlog.wrap_logger(
        logging.getLogger(name),
        processors=[
            structlog.stdlib.filter_by_level,
            *_CONTEXT,
            structlog.stdlib.ProcessorFormatter.wrap_for_formatter,
        ],
        wrapper_class=structlog.stdlib.BoundLogger,
        cache_logger_on_first_use=True,
    )
